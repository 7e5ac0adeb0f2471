// Numbers of any layout as plain integers, and back. Floats become fixed-point.
#pragma once

#include <algorithm>

#include "methods/extent.hpp"
#include "methods/mixing/context.hpp"

namespace entz::mixing {

constexpr std::uint64_t magnitude(std::int64_t value) {
  return value < 0 ? -static_cast<std::uint64_t>(value) : static_cast<std::uint64_t>(value);
}

/// Keeps the linear predictor's sums of products within 64 bits.
constexpr std::int64_t limited(std::int64_t value) {
  return std::clamp<std::int64_t>(value, -(1 << 26), 1 << 26);
}

/// value * 2^count, rounded down and cut to 64 bits, for any count.
constexpr std::uint64_t scaled(std::uint64_t value, int count) {
  if (count <= -64 || count >= 64) return 0;
  return count < 0 ? value >> -count : value << count;
}

/// The bits of the number whose bytes start at `from`.
inline std::uint64_t read_number(const std::uint8_t* from, unsigned width, bool little_endian) {
  if (width == 1) return *from;
  const std::uint64_t bits = width == 2   ? load<std::uint16_t>(from)
                             : width == 4 ? load<std::uint32_t>(from)
                                          : load<std::uint64_t>(from);
  return little_endian ? bits : __builtin_bswap64(bits) >> (64 - 8 * width);
}

class number_format {
 public:
  explicit number_format(const data_layout& layout)
      : bits_(8 * layout.width),
        fraction_(fraction_bits(layout.width)),
        top_(layout.top_exponent),
        unused_(is_float() || bits_ == 8 ? 0 : 64 - bits_) {}

  /// For bfloat16, binary32 and binary64.
  static int fraction_bits(int width) { return width == 8 ? 52 : 8 * width - 9; }

  [[nodiscard]] bool is_float() const { return top_ != 0; }

  [[nodiscard]] int exponent_of(std::uint64_t bits) const {
    return static_cast<int>((bits & ~sign_bit()) >> fraction_);
  }

  [[nodiscard]] std::uint64_t value_of(std::uint64_t bits) const {
    if (!is_float()) return bits;
    const std::uint64_t significand = (bits & (one() - 1)) | one();
    const std::uint64_t size = scaled(significand, -step_of(std::min(exponent_of(bits), top_ + 2)));
    const std::uint64_t negative = -(bits >> (bits_ - 1));
    return (size ^ negative) - negative;  // -size if negative is all ones
  }

  /// One value less another, held to the limit. Wide integers wrap, so may be signed or unsigned.
  [[nodiscard]] std::int64_t difference(std::uint64_t value, std::uint64_t origin) const {
    return limited(static_cast<std::int64_t>((value - origin) << unused_) >> unused_);
  }

  /// The bits of the number that is `change` above a value.
  [[nodiscard]] std::uint64_t bits_of(std::uint64_t origin, std::int64_t change) const {
    const std::uint64_t sum = origin + static_cast<std::uint64_t>(change);
    const auto value = static_cast<std::int64_t>(sum);
    if (bits_ == 8) return static_cast<std::uint64_t>(std::clamp<std::int64_t>(value, 0, 255));
    if (!is_float()) return sum & (sign_bit() * 2 - 1);
    const std::uint64_t size = magnitude(value);
    const int exponent = bit_length(size) - 1 - point + top_;
    if (size == 0 || exponent < 0) return 0;
    const std::uint64_t bits = (static_cast<std::uint64_t>(exponent) << fraction_) +
                               scaled(size, step_of(exponent)) - one();
    return std::min(bits, sign_bit() - 1) | (sum >> 63 << (bits_ - 1));
  }

  /// Near these bits, a change of 1 in the value is a change of 2^step in the bits.
  [[nodiscard]] int step_at(std::uint64_t bits) const {
    return is_float() ? step_of(exponent_of(bits)) : 0;
  }

 private:
  /// A float with the layout's top exponent has its leading 1 at this bit of its value.
  static constexpr int point = 22;

  [[nodiscard]] std::uint64_t sign_bit() const { return std::uint64_t{1} << (bits_ - 1); }
  [[nodiscard]] std::uint64_t one() const { return std::uint64_t{1} << fraction_; }
  [[nodiscard]] int step_of(int exponent) const { return fraction_ - point + top_ - exponent; }

  int bits_, fraction_, top_, unused_;
};

}  // namespace entz::mixing
