// A segment: a known number of bytes, sent raw, as one repeated value, or under one Huffman table;
// as they are, or as differences.
#pragma once

#include <entz/options.hpp>

#include "base/arena.hpp"
#include "entropy/huffman_coder.hpp"
#include "entropy/huffman_table.hpp"

namespace entz {

/// What write_segment may touch beyond the size of its input. It writes at most one byte more.
inline constexpr std::size_t segment_slack = 1 + table_room + huffman_slack;

/// Returns the end of what it wrote; an empty segment takes no bytes. `differences` only marks
/// `bytes` as being such. Scratch is huffman_encode_memory.
std::uint8_t* write_segment(byte_view bytes, bool differences, code_kind code, std::uint8_t* out,
                            arena scratch);

/// Decodes buffer.size() bytes, and returns where they are: in `buffer`, or still within `in`.
/// Scratch is huffman_decode_memory.
const std::uint8_t* take_segment(byte_view& in, byte_span buffer, arena scratch);

}  // namespace entz
