// An input of a transformed payload: the kind of a method, then what that method wrote.
#pragma once

#include "transforms/block_codec.hpp"

namespace entz {

/// The plain kind that the options select.
std::uint8_t plain_kind(const options& settings);

// An input is stored, lz, or of `block_kind`, which is a known plain kind.

std::size_t input_decode_memory(std::uint8_t block_kind, std::size_t size);

/// Fills `out` exactly from a hostile input, or throws errc::corrupt.
void decode_input(std::uint8_t block_kind, byte_view coded, byte_span out, arena scratch);

}  // namespace entz
