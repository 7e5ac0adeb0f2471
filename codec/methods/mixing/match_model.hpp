// The match model: follows an earlier occurrence of the latest bytes, and expects what came after
// it. It stands in for contexts of high order, at one table look-up a byte.
#pragma once

#include "methods/mixing/context.hpp"
#include "methods/mixing/history.hpp"

namespace entz::mixing {

class match_model {
 public:
  static std::size_t memory(unsigned bits) {
    return arena::footprint<std::uint32_t>(std::size_t{1} << bits);
  }

  /// `bits` is at least 1.
  match_model(unsigned bits, arena& scratch)
      : table_(take_zeroed<std::uint32_t>(scratch, std::size_t{1} << bits)), shift_(64 - bits) {}

  /// Call before each modelled byte, with a hash of the bytes before it. A key is looked up one
  /// byte late and its candidate tried after another, which gives each time to arrive from memory.
  /// The table holds positions moved on by as much.
  void predict(const std::uint8_t* history, std::uint32_t at, std::uint64_t key) {
    const std::uint32_t candidate = next_candidate_;
    next_candidate_ = table_[next_entry_];
    table_[next_entry_] = at + 1;
    next_entry_ = key >> shift_;
    __builtin_prefetch(history + next_candidate_ - 4);
    __builtin_prefetch(table_ + next_entry_);
    if (candidate != 0 && length_ < max_verified) {
      const unsigned length = common_length(history + at, history + candidate);
      if (length > length_ && length >= min_length) {
        length_ = length;
        distance_ = at - candidate;
        misses_ = 0;
      }
    }
    expected_ = distance_ != 0 ? 256U + history[at - distance_] : 0;
  }

  /// A match outlives a few misses, since edited text and like records soon agree again.
  void update(unsigned byte) {
    if (distance_ == 0) return;
    const unsigned miss = 256 + byte != expected_ ? 1 : 0;
    length_ = std::min(length_ + 1, 255U) & (miss - 1);  // 0 after a miss
    misses_ += miss;
    if (length_ >= recovery_length) misses_ = 0;
    if (misses_ > max_misses) distance_ = misses_ = 0;
  }

  /// 256 plus the expected byte, or 0.
  [[nodiscard]] unsigned expected() const { return expected_; }

  /// 1 plus the expected nibble, or 0 if there is no match that agrees with the byte so far.
  /// `high` is 0 for a high nibble, and 16 plus that for the low one.
  [[nodiscard]] unsigned nibble(unsigned high) const {
    if (high == 0) return expected_ != 0 ? (expected_ >> 4) - 15 : 0;
    return (1 + (expected_ & 15)) * (expected_ >> 4 == high ? 1 : 0);
  }

  /// The logarithm of the match's length, 0 to 7.
  [[nodiscard]] unsigned length_class() const {
    return static_cast<unsigned>(std::min(bit_length(length_), 7));
  }
  /// The length, exact up to 16, and the recent misses. What each is worth is learned.
  [[nodiscard]] unsigned confidence() const {
    return (std::min(length_, 16U) + length_class()) * 4 + std::min(misses_, 3U);
  }

 private:
  /// Fewer common bytes than a key has are a hash collision.
  static constexpr unsigned min_length = 4;
  /// A match this long is not challenged. More would pick better matches, and compare for longer.
  static constexpr unsigned max_verified = history_margin;
  /// A match is dropped after more misses than this, unless `recovery_length` hits in a row come
  /// between. Patience helps on records, and prolongs dead matches in prose.
  static constexpr unsigned max_misses = 8;
  static constexpr unsigned recovery_length = 8;

  /// How many bytes before the two places agree.
  static unsigned common_length(const std::uint8_t* one, const std::uint8_t* other) {
    for (unsigned length = 0; length < max_verified; length += 8) {
      const std::uint64_t difference =
          load<std::uint64_t>(one - length - 8) ^ load<std::uint64_t>(other - length - 8);
      if (difference != 0) return length + static_cast<unsigned>(std::countl_zero(difference)) / 8;
    }
    return max_verified;
  }

  std::uint32_t* table_;
  unsigned shift_;
  std::size_t next_entry_ = 0;
  std::uint32_t distance_ = 0, next_candidate_ = 0;
  unsigned length_ = 0, misses_ = 0, expected_ = 0;
};

}  // namespace entz::mixing
