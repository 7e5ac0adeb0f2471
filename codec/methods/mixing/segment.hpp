// A mixing block is a list of segments, each of one kind of data. This is their header.
#pragma once

#include "base/bytes.hpp"

namespace entz::mixing {

/// The first five are modelled.
enum class kind : std::uint8_t { text, records, x86, reads, numbers, stored, copy };

/// How the bytes of a modelled segment are read. Fields that a kind does not have keep these
/// values.
struct layout {
  mixing::kind kind = kind::text;
  /// Bytes in a number: 1, 2, 4 or 8.
  std::uint8_t width = 1;
  bool little_endian = false;
  /// Low nibbles of each number that bypass the model.
  std::uint8_t noise = 0;
  /// For floats, the biased exponent of the largest ordinary values; 0 for integers.
  std::uint16_t exponent = 0;
  /// How far back the like values lie: in bytes for records, in numbers for numbers.
  std::uint32_t row = 1;
  std::uint32_t plane = 1;

  bool operator==(const layout&) const = default;
};

struct segment {
  std::uint32_t size = 0;
  /// For a copy.
  std::uint32_t distance = 0;
  mixing::layout layout;

  [[nodiscard]] bool modelled() const { return layout.kind < kind::stored; }
};

inline constexpr std::uint32_t max_lag = 1 << 24;
inline constexpr std::size_t max_header_size = 24;

// `last` is the layout of the latest modelled segment, which a header can name in short.

/// Returns the end of what it wrote.
std::uint8_t* put_header(std::uint8_t* to, const segment& part, layout& last);
/// For a segment that starts at `at` in a block of `block_size`, which it is checked to fit.
segment take_header(byte_view& in, std::size_t at, std::size_t block_size, layout& last);

}  // namespace entz::mixing
