// The fields of a tar header that say where the next one is.
#pragma once

#include "base/bytes.hpp"

namespace entz::tar {

/// A tar is made of records, of which a header is one.
inline constexpr std::size_t record_size = 512;

inline constexpr std::size_t checksum_at = 148;
/// Writers differ in what follows the digits of the checksum.
inline constexpr std::size_t checksum_digits = 6;
inline constexpr std::size_t type_at = 156;
inline constexpr std::size_t magic_at = 257;

// Each of these takes the address of a whole record.

/// Whether its checksum is right, in any form that tar programs accept.
bool is_header(const std::uint8_t* header);

/// Whether put_checksum() would leave it as it is.
bool has_usual_checksum(const std::uint8_t* header);

void put_checksum(std::uint8_t* header);

/// The bytes that its size field gives, rounded up to whole records; at most 2^36.
std::uint64_t padded_size(const std::uint8_t* header);

}  // namespace entz::tar
