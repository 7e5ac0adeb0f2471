// The fields of a fixed-size row, and their description in a region's first stream.
#pragma once

#include "base/arena.hpp"

namespace entz::records {

inline constexpr std::size_t min_stride = 2;
inline constexpr std::size_t max_stride = 1024;
/// Of the numbers that data holds.
inline constexpr unsigned max_number_width = 8;
/// Of a field's number. A wider one is cut in two, which loses only the carry between the halves.
inline constexpr unsigned max_digits = 4;
inline constexpr unsigned max_order = 2;

/// A group of bytes that stay together, or a number whose residual is split into byte planes.
struct field {
  std::uint16_t offset = 0;
  std::uint16_t width = 1;
  bool number = false;
  bool big_endian = false;
  /// How many times the row above is subtracted.
  std::uint8_t order = 0;
  /// The number that starts this many bytes earlier, its base, is subtracted first. 0 for none.
  std::uint16_t distance = 0;

  /// Whether its base is in the row above. That base is then the end of a range that this number
  /// starts, and has this number as its own base.
  [[nodiscard]] bool starts_range() const { return distance > offset; }
  bool operator==(const field&) const = default;
};

struct layout {
  std::size_t stride = 0;
  /// The bytes before the first row, which stay where they are, like those after the last.
  std::size_t lead = 0;
  /// They fill a row, in order.
  std::span<const field> fields;

  [[nodiscard]] std::size_t rows(std::size_t region_size) const {
    return (region_size - lead) / stride;
  }
};

/// Two bytes each for the stride and the lead, and at most three for a field.
constexpr std::size_t description_room(std::size_t fields) { return 4 + 3 * fields; }

/// Returns the end of what it wrote.
std::uint8_t* put_layout(std::uint8_t* to, const layout& form);

/// Takes a hostile description, or throws errc::corrupt. The result has at least one row. `room`
/// holds a field for each byte of the region, or max_stride of them.
layout take_layout(byte_view& in, std::size_t region_size, field* room);

}  // namespace entz::records
