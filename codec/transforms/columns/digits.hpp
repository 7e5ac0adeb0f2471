// The decimal digits of numbers, a byte each, and the shape that they give a number.
#pragma once

#include "base/bytes.hpp"

namespace entz::columns {

inline constexpr unsigned max_digits = 16;

/// Digits go in groups of eight, which fill a word, the most significant in its first byte.
inline constexpr std::uint32_t group_limit = 100'000'000;

// Numbers are signed, and their arithmetic wraps.
constexpr std::uint64_t magnitude(std::uint64_t value) {
  return value >> 63 != 0 ? 0 - value : value;
}

/// Each step joins neighbouring lanes.
constexpr std::uint64_t group_value(std::uint64_t digits) {
  const std::uint64_t twos = (digits * (10 << 8 | 1)) >> 8 & 0x00FF00FF00FF00FF;
  const std::uint64_t fours = (twos * (100 << 16 | 1)) >> 16 & 0x0000FFFF0000FFFF;
  return (fours * (10000ULL << 32 | 1)) >> 32;
}
static_assert(group_value(0x0807060504030201) == 12345678);

/// Replaces each of `words`, which is below group_limit, by its digits. Each step splits every lane
/// in two, as a loop of its own over narrower lanes that a compiler can vectorise.
inline void spell_groups(std::span<std::uint64_t> words) {
  // Exact for any 32-bit value: the factor is 2^45 / 10000, rounded up.
  for (std::uint64_t& word : words) {
    const std::uint64_t top = (word & 0xFFFFFFFF) * 0xD1B71759 >> 45;
    word = top | (word - top * 10000) << 32;
  }
  auto* const bytes = reinterpret_cast<std::uint8_t*>(words.data());
  // Likewise 2^19 / 100, for values below 10000.
  for (std::size_t i = 0; i < words.size_bytes(); i += 4) {
    const auto four = load<std::uint32_t>(bytes + i);
    const std::uint32_t top = four * 5243 >> 19;
    store(bytes + i, top | (four - top * 100) << 16);
  }
  for (std::size_t i = 0; i < words.size_bytes(); i += 2) {
    const auto two = load<std::uint16_t>(bytes + i);
    store(bytes + i, static_cast<std::uint16_t>(two / 10 | two % 10 << 8));
  }
}

/// A number's shape is its sign, its length and its trailing zeros, which all but fix its pattern.
inline constexpr unsigned shapes = 2 * (max_digits + 1) * 8;

/// `high` and `low` are the two groups of digits of `value`.
constexpr unsigned shape_of(std::uint64_t high, std::uint64_t low, std::uint64_t value) {
  const auto leading =
      static_cast<unsigned>(high != 0 ? std::countr_zero(high) : 64 + std::countr_zero(low));
  const auto trailing = static_cast<unsigned>(std::countl_zero(low | 1));
  return (leading / 8 * 8 + trailing / 8) * 2 + static_cast<unsigned>(value >> 63);
}

}  // namespace entz::columns
