// Fields of bits, packed from the lowest bit of each byte up.
#pragma once

#include <algorithm>

#include "base/bytes.hpp"

namespace entz {

constexpr std::uint64_t low_bits(unsigned count) { return (std::uint64_t{1} << count) - 1; }

/// `value` must not be 0.
constexpr unsigned floor_log2(std::uint64_t value) {
  return 63 ^ static_cast<unsigned>(__builtin_clzll(value));
}

/// A 64-bit word less the 7 bits that may be in use at its start.
inline constexpr unsigned max_field_bits = 56;

/// Touches up to 8 bytes past the end of what it writes. Unused bits of the last byte are zero.
class bit_writer {
 public:
  explicit bit_writer(std::uint8_t* to) : next_(to) {}

  void put(std::uint64_t value, unsigned count) {
    pending_ |= value << used_;
    used_ += count;
    store(next_, pending_);
    next_ += used_ / 8;
    pending_ >>= used_ & ~7U;
    used_ %= 8;
  }

  [[nodiscard]] std::uint8_t* end() const { return next_ + (used_ > 0 ? 1 : 0); }

 private:
  std::uint8_t* next_;
  std::uint64_t pending_ = 0;
  unsigned used_ = 0;
};

/// At least max_field_bits bits from bit `position` on. Those past the end read as zero.
inline std::uint64_t peek_bits(byte_view in, std::size_t position) {
  const std::size_t first = position / 8;
  std::uint64_t word = 0;
  if (first + 8 <= in.size()) [[likely]] {
    word = load<std::uint64_t>(&in[first]);
  } else {
    for (std::size_t i = in.size(); i > first; --i) word = word << 8 | in[i - 1];
  }
  return word >> (position % 8);
}

/// Takes the bytes that hold `count` bits, and requires the spare bits of the last to be zero.
inline byte_view take_bits(byte_view& in, std::size_t count) {
  const byte_view taken = take_bytes(in, divide_up(count, 8));
  if (count % 8 != 0 && taken.back() >> (count % 8) != 0) throw_corrupt("padding bits are set");
  return taken;
}

}  // namespace entz
