// A segment: a known number of bytes or of their differences, sent raw, as one repeated value,
// under one Huffman table, or as the few that differ from a common value.
#pragma once

#include <entz/options.hpp>

#include "base/arena.hpp"
#include "entropy/huffman_coder.hpp"
#include "entropy/huffman_table.hpp"

namespace entz {

/// What write_segment may touch beyond the size of its input. It writes at most one byte more.
inline constexpr std::size_t segment_slack = 1 + table_room + huffman_slack;

std::size_t segment_encode_memory(std::size_t size);
std::size_t segment_decode_memory(std::size_t size);

/// Returns the end of what it wrote; an empty segment takes no bytes. `differences` only marks
/// `bytes` as being such.
std::uint8_t* write_segment(byte_view bytes, bool differences, code_kind code, std::uint8_t* out,
                            arena scratch);

/// Decodes buffer.size() bytes, and returns where they are: in `buffer`, or still within `in`.
/// `cold` is as for huffman_decode.
const std::uint8_t* take_segment(byte_view& in, byte_span buffer, byte_view& cold, arena scratch);

inline void take_segment_into(byte_view& in, byte_span out, byte_view& cold, arena scratch) {
  const std::uint8_t* const bytes = take_segment(in, out, cold, scratch);
  if (bytes != out.data()) std::memcpy(out.data(), bytes, out.size());
}

}  // namespace entz
