// The payload of a transformed block, as docs/format/transforms.md specifies it.
#pragma once

#include "methods/method.hpp"
#include "transforms/classifier.hpp"

namespace entz {

inline bool takes_transforms(const method_row& row) {
  return row.name == method::lz || row.name == method::mixing;
}

/// Whether the method is so slow and clever that trials and searches cost little beside it.
inline bool is_thorough(const options& settings) {
  return settings.level >= 7 || choose_method(settings).name == method::mixing;
}

/// The most that the streams of a block's regions hold. No method takes more than 64 MiB.
constexpr std::size_t max_streams_size(std::size_t block_size) {
  return std::min<std::size_t>(streams_room(block_size), 64 << 20);
}

/// Also enough for encode_input() on the block.
std::size_t transformed_encode_memory(std::size_t size, const options& settings);

/// `out` is as long as `in`, and may be `in`. Returns the payload's size, or 0 if no transform took
/// effect or the payload does not fit. A region whose row declines it is left with no row.
std::size_t encode_transformed(byte_view in, std::uint64_t check, const block_plan& plan,
                               byte_span out, const options& settings, arena scratch);

// `kind` is the plain one, without the mark.

std::size_t transformed_decode_memory(std::uint8_t kind, std::size_t size);
void decode_transformed(std::uint8_t kind, std::uint64_t check, byte_view payload, byte_span out,
                        arena scratch);

}  // namespace entz
