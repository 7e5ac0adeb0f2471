// The fields of a tar header that follow from others, or that say where the next header is.
#pragma once

#include "base/bytes.hpp"

namespace entz::tar {

/// A tar is made of records, of which a header is one.
inline constexpr std::size_t record_size = 512;

// Offsets and widths. Writers differ in what follows the digits of a number.
inline constexpr std::size_t name_width = 100;
inline constexpr std::size_t size_at = 124;
inline constexpr std::size_t size_digits = 11;
inline constexpr std::size_t checksum_at = 148;
inline constexpr std::size_t checksum_digits = 6;
inline constexpr std::size_t type_at = 156;
inline constexpr std::size_t magic_at = 257;

constexpr std::uint64_t padded(std::uint64_t size) {
  return divide_up(size, record_size) * record_size;
}

// Each of these takes the address of a whole record.

/// Whether its checksum is right, in any form that tar programs accept.
bool is_header(const std::uint8_t* header);

/// What its size field says in octal; below 2^36.
std::uint64_t member_size(const std::uint8_t* header);

/// Writes the digits of `size`, and then those of the checksum.
void put_numbers(std::uint8_t* header, std::uint64_t size);

/// Whether put_numbers() with its own size would leave it as it is.
bool has_usual_numbers(const std::uint8_t* header);

}  // namespace entz::tar
