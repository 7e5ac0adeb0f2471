// Keeps the levels in order. No model suits all data, so a block at a slow level is also coded at
// lower ones, each with its own transforms, and the smallest payload is kept.
#pragma once

#include "transforms/block_codec.hpp"

namespace entz {

/// Codes a block at just the level that it is given. Both are as in block_codec.hpp.
struct level_coder {
  std::size_t (*memory)(std::size_t size, const options& settings);
  coded_payload (*encode)(byte_view in, std::uint64_t check, byte_span out, const options& settings,
                          arena scratch);
};

std::size_t smallest_payload_memory(const level_coder& coder, std::size_t size,
                                    const options& settings);

/// Options that name a method get that method.
coded_payload encode_smallest(const level_coder& coder, byte_view in, std::uint64_t check,
                              byte_span out, const options& settings, arena scratch);

}  // namespace entz
