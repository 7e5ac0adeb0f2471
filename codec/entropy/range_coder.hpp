// The range coder under the arithmetic and mixing methods: a 64-bit interval, moved out in 32-bit
// words. It never divides. A symbol is a bit with a 16-bit probability, or a run of points, where
// the points are the range cut to its top few bits. docs/format/arithmetic.md is its specification.
#pragma once

#include "base/bytes.hpp"

namespace entz {

class coding_range {
 public:
  /// A number of exactly `bits` bits. The range must have as many.
  [[nodiscard]] unsigned points(unsigned bits) const {
    return static_cast<unsigned>(range_ >> point_shift(bits));
  }

 protected:
  static constexpr std::uint64_t least_range = std::uint64_t{1} << 32;

  struct subrange {
    std::uint64_t start, size;
  };

  [[nodiscard]] unsigned point_shift(unsigned bits) const {
    return 64 - bits - static_cast<unsigned>(__builtin_clzll(range_));
  }
  [[nodiscard]] subrange subrange_of_points(unsigned bits, unsigned first, unsigned end) const {
    return {std::uint64_t{first} << point_shift(bits),
            std::uint64_t{end - first} << point_shift(bits)};
  }

  [[nodiscard]] std::uint64_t split_at(unsigned p) const { return (range_ >> 16) * p; }
  /// Below the split for a 1, and above it for a 0. Masks stand in for a branch, which the bits of
  /// a good model would defeat.
  [[nodiscard]] subrange subrange_of_bit(unsigned bit, std::uint64_t split) const {
    const std::uint64_t zero = std::uint64_t{bit} - 1;
    return {split & zero, split + ((range_ - 2 * split) & zero)};
  }

  std::uint64_t range_ = ~std::uint64_t{0};
};

class range_encoder : public coding_range {
 public:
  explicit range_encoder(byte_span out) : out_(out) {}

  /// Call renormalize() before the range runs out of points, and before any other member.
  void put_points(unsigned bits, unsigned first, unsigned end) {
    choose(subrange_of_points(bits, first, end));
  }
  void renormalize() {
    if (range_ < least_range) [[unlikely]]
      shift();
  }

  /// `p` is the probability of a 1, from 1 to 65535.
  void put_bit(unsigned bit, unsigned p) { narrow(subrange_of_bit(bit, split_at(p))); }

  /// Once full, the coder drops what it is given.
  [[nodiscard]] bool full() const { return size_ > out_.size(); }

  /// Returns the code's size, which exceeds the room if it did not fit.
  std::size_t finish() {
    // The interval holds a multiple of 2^32, so the last word is zero and goes unwritten.
    narrow({least_range - 1, 1});
    return size_;
  }

  /// The same, but the last word written ends in as many zero bytes as the interval allows.
  /// Only for a code whose decoder does not call finish().
  std::size_t finish_round() {
    const std::uint64_t step = std::bit_floor(range_);
    narrow({-low_ & (step - 1), 1});
    return size_;
  }

 private:
  void choose(subrange chosen) {
    low_ += chosen.start;
    range_ = chosen.size;
  }
  void narrow(subrange chosen) {
    choose(chosen);
    renormalize();
  }

  // Between two shifts the interval only shrinks, so its start wraps round at most once.
  void shift() {
    size_ += 4;
    if (!full()) {
      std::uint8_t* word = out_.data() + size_ - 4;
      store(word, static_cast<std::uint32_t>(low_ >> 32));
      // The carry runs back through the words of all ones.
      const unsigned carry = low_ < shifted_low_ ? 1 : 0;
      while (word != out_.data()) {
        word -= 4;
        const std::uint32_t sum = load<std::uint32_t>(word) + carry;
        store(word, sum);
        if (sum >= carry) break;
      }
    }
    shifted_low_ = low_ <<= 32;
    range_ <<= 32;
  }

  byte_span out_;
  std::size_t size_ = 0;
  std::uint64_t low_ = 0;
  std::uint64_t shifted_low_ = 0;
};

class range_decoder : public coding_range {
 public:
  explicit range_decoder(byte_view in) : in_(in) {
    code_ = next_word() << 32;
    code_ |= next_word();
    if (code_ >= range_) out_of_range();
  }

  /// For a code made of runs of points. Only the first range has bits below its points, so from
  /// here on the code lies within them.
  range_decoder(byte_view in, unsigned bits) : range_decoder(in) {
    if (point(bits) >= points(bits)) out_of_range();
  }

  /// Below points(). Call take_points() next, with the run that holds it.
  [[nodiscard]] unsigned point(unsigned bits) const {
    return static_cast<unsigned>(code_ >> point_shift(bits));
  }

  /// Renormalize where the encoder did.
  void take_points(unsigned bits, unsigned first, unsigned end) {
    choose(subrange_of_points(bits, first, end));
  }

  void renormalize() {
    if (range_ < least_range) [[unlikely]] {
      code_ = code_ << 32 | next_word();
      range_ <<= 32;
    }
  }

  /// The same without a hard branch, whose miss would stall every interleaved coder. Past the end
  /// it reads zeros, until check_supply() or finish() objects.
  void renormalize_unchecked() {
    std::uint64_t word = 0;
    if (used_ + 4 <= in_.size()) [[likely]]
      word = load<std::uint32_t>(&in_[used_]);
    // 32 if the range is too small. Otherwise 0, and the word falls out altogether.
    const auto shift = static_cast<std::uint64_t>(__builtin_clzll(range_)) & 32;
    code_ = code_ << shift | word << shift >> 32;
    range_ <<= shift;
    used_ += shift / 8;
  }

  void check_supply() const {
    if (used_ > in_.size() + 4) ends_too_soon();
  }

  unsigned take_bit(unsigned p) {
    const std::uint64_t split = split_at(p);
    const unsigned bit = code_ < split ? 1 : 0;
    narrow(subrange_of_bit(bit, split));
    return bit;
  }

  /// Accepts only the ending that the encoder writes.
  void finish() const {
    check_supply();
    if (used_ != in_.size() + 4) throw_corrupt("unused bytes follow an arithmetic code");
    if (code_ >= least_range) throw_corrupt("an arithmetic code has a wrong ending");
  }

 private:
  [[noreturn]] static void out_of_range() { throw_corrupt("an arithmetic code is out of range"); }
  [[noreturn]] static void ends_too_soon() { throw_corrupt("an arithmetic code ends too soon"); }

  void choose(subrange chosen) {
    code_ -= chosen.start;
    range_ = chosen.size;
  }
  void narrow(subrange chosen) {
    choose(chosen);
    renormalize();
  }

  std::uint64_t next_word() {
    used_ += 4;
    if (used_ <= in_.size()) return load<std::uint32_t>(&in_[used_ - 4]);
    if (used_ != in_.size() + 4) ends_too_soon();
    return 0;
  }

  byte_view in_;
  std::size_t used_ = 0;
  std::uint64_t code_ = 0;
};

}  // namespace entz
