// A chunk: sequences of literals and a match, with each field in a stream of its own so that the
// Huffman coder can decode it in bulk.
#pragma once

#include "base/bits.hpp"
#include "methods/order0/piece.hpp"

namespace entz::lz {

inline constexpr std::size_t max_literals = 256 << 10;
inline constexpr std::size_t max_sequences = 64 << 10;
/// What our encoder puts in a chunk unless the data compresses well.
inline constexpr std::size_t usual_chunk_size = 128 << 10;

// A token holds a literal length in its low bits and a match length above. The top value of either
// is continued by an extra byte, whose top value is continued by a varint.
inline constexpr unsigned literal_bits = 3;
inline constexpr unsigned literal_escape = 7;
inline constexpr unsigned match_escape = 31;
inline constexpr unsigned extra_escape = 255;
inline constexpr unsigned min_match = 2;

// An offset code below repeat_offsets repeats the offset of code + 1 sequences ago. Any other gives
// the low 3 bits of offset + 7 and the number of its bits that are sent raw.
inline constexpr unsigned repeat_offsets = 16;
inline constexpr unsigned offset_bias = 7;
inline constexpr unsigned max_raw_bits = 23;
inline constexpr unsigned offset_codes = repeat_offsets + 8 * (max_raw_bits + 1);

constexpr unsigned raw_offset_bits(std::uint32_t offset) {
  return floor_log2((offset + offset_bias) / 8);
}

/// The code of an offset that is not a repeat.
constexpr unsigned offset_code(std::uint32_t offset) {
  return repeat_offsets + 8 * raw_offset_bits(offset) + (offset + offset_bias) % 8;
}

/// Literals and matches up to this long take one move each.
inline constexpr std::size_t wide_copy = 32;
static_assert(min_match + match_escape - 1 == wide_copy);

/// Loads before it stores, so the two may overlap.
[[gnu::always_inline]] inline void copy_wide(std::uint8_t* to, const std::uint8_t* from) {
  using wide [[gnu::vector_size(wide_copy)]] = std::uint8_t;
  wide bytes;
  std::memcpy(&bytes, from, wide_copy);
  std::memcpy(to, &bytes, wide_copy);
}

struct sequence {
  std::uint32_t literals;
  std::uint32_t match;
  std::uint32_t offset;
};

/// What write_chunk may touch.
std::size_t chunk_room(std::size_t literals, std::size_t sequences);
std::size_t chunk_encode_memory(std::size_t literals, std::size_t sequences);
std::size_t chunk_decode_memory(std::size_t block_size);

struct chunk_streams {
  /// Literals, tokens, literal extras, match extras and offset codes.
  std::array<byte_view, 5> coded;
  byte_view raw_bits, long_lengths;
};

/// Sorts `bytes`, as `sequences` and then literals, into streams that it takes from `scratch`.
chunk_streams split_chunk(byte_view bytes, std::span<const sequence> sequences, arena& scratch);

/// Writes `bytes` as `sequences` and then literals, and returns the end of its output.
std::uint8_t* write_chunk(byte_view bytes, std::span<const sequence> sequences, code_kind code,
                          std::uint8_t* out, arena scratch);
/// Writes `bytes` as literals alone.
std::uint8_t* write_chunk(byte_view bytes, const plane_choice& planes, code_kind code,
                          std::uint8_t* out, arena scratch);

/// Decodes one chunk into `block` from `done` on, and returns how much of the block is then done.
std::size_t take_chunk(byte_view& in, byte_span block, std::size_t done, arena scratch);

}  // namespace entz::lz
