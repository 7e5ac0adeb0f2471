// The bits of prefix_code's messages and tables, highest first in each byte.
#pragma once

#include <utility>
#include <vector>

#include "codes/canonical.hpp"

namespace entz::codes {

// A number is sent as Elias's gamma code of itself plus 1: a zero for each binary digit after the
// first, and then the digits.

class bit_writer {
 public:
  void put_bits(std::uint64_t value, std::size_t count) {
    const std::size_t start = extend(count);
    for (std::size_t i = 0; i < count; ++i) set(start + i, (value >> (count - 1 - i) & 1) != 0);
  }

  void put_number(std::uint64_t number) {
    const auto digits = static_cast<std::size_t>(std::bit_width(number + 1));
    extend(digits - 1);
    put_bits(number + 1, digits);
  }

  void put_symbol(const canonical_code& code, std::size_t symbol) {
    const std::size_t start = extend(code.lengths()[symbol]);
    code.spell(symbol, [&](std::size_t position, bool bit) { set(start + position, bit); });
  }

  std::vector<std::byte> finish() && {
    bytes_.resize(divide_up(size_, 8));
    return std::move(bytes_);
  }

 private:
  /// Adds `count` zeros, and returns the position of the first.
  std::size_t extend(std::size_t count) {
    if (size_ + count > 8 * bytes_.size()) bytes_.resize(divide_up(size_ + count, 4));
    return std::exchange(size_, size_ + count);
  }

  void set(std::size_t position, bool bit) {
    bytes_[position / 8] |= static_cast<std::byte>(bit) << (7 - position % 8);
  }

  std::vector<std::byte> bytes_;
  std::size_t size_ = 0;
};

class bit_reader {
 public:
  explicit bit_reader(std::span<const std::byte> in) : in_(in) {}

  unsigned take_bit() {
    if (position_ / 8 == in_.size()) throw error(errc::truncated, "the input ends early");
    const std::byte bit = in_[position_ / 8] >> (7 - position_ % 8);
    ++position_;
    return std::to_integer<unsigned>(bit) & 1;
  }

  std::uint64_t take_bits(std::size_t count) {
    std::uint64_t value = 0;
    while (count-- > 0) value = 2 * value + take_bit();
    return value;
  }

  std::uint64_t take_number(std::uint64_t most) {
    std::size_t zeros = 0;
    while (take_bit() == 0) {
      if (++zeros == 64) throw_corrupt("a number is out of range");
    }
    const std::uint64_t number = (std::uint64_t{1} << zeros | take_bits(zeros)) - 1;
    if (number > most) throw_corrupt("a number is out of range");
    return number;
  }

  std::uint32_t take_symbol(const canonical_code& code) {
    return code.read([this] { return take_bit(); });
  }

  /// Stores the count of bytes read in `used`; if that is null, they must be all there are.
  void finish(std::size_t* used) {
    if (take_bits(-position_ % 8) != 0) throw_corrupt("the padding is not zero");
    if (used != nullptr) {
      *used = position_ / 8;
    } else if (position_ / 8 != in_.size()) {
      throw_corrupt("bytes follow the end");
    }
  }

 private:
  std::span<const std::byte> in_;
  std::size_t position_ = 0;
};

}  // namespace entz::codes
