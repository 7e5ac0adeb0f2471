// A piece: a known number of bytes, dealt into 1, 2, 4 or 8 planes with a segment for each.
#pragma once

#include "methods/order0/plane_choice.hpp"
#include "methods/order0/segment.hpp"

namespace entz {

/// What write_piece may touch beyond the size of its input.
inline constexpr std::size_t piece_slack = 1 + max_stride + segment_slack;

std::size_t piece_encode_memory(std::size_t size);
std::size_t piece_decode_memory(std::size_t size);

/// Returns the end of what it wrote; an empty piece takes no bytes.
std::uint8_t* write_piece(byte_view bytes, const plane_choice& choice, code_kind code,
                          std::uint8_t* out, arena scratch);

/// Fills `out` from the front of `in`, or throws. `cold` is as for huffman_decode.
void take_piece(byte_view& in, byte_span out, byte_view& cold, arena scratch);

}  // namespace entz
