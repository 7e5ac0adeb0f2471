// Codes one input of a block with the method that the options select.
#pragma once

#include "transforms/block_codec.hpp"

namespace entz {

/// Scratch bytes for an input of `size` with up to `extents` extents; never less for more of
/// either.
std::size_t input_encode_memory(std::size_t size, std::size_t extents, const options& settings);

/// `in` is not empty, and `out` is as long. The input is stored if the method cannot make it
/// smaller.
coded_payload encode_input(byte_view in, extent_list extents, byte_span out,
                           const options& settings, arena scratch);

}  // namespace entz
