// Turns a caller's options into those that the encoder runs with.
#pragma once

#include <entz/options.hpp>

#include "frame/record.hpp"

namespace entz {

inline constexpr std::size_t min_block_size = 1 << 10;
/// The smallest block whose header and share of the index are within 0.05% of it. No default is
/// smaller.
inline constexpr std::size_t efficient_block_size = 128 << 10;

/// Kept free before each payload, so that it goes out with its headers as one run.
inline constexpr std::size_t header_room = 64;
static_assert(frame_header.size() + max_header_size <= header_room);

/// Returns the options with their block size and thread count settled, or throws.
options settle(options settings);

/// Of a block of parts, under settled options; 0 if flushes always end ordinary blocks.
std::size_t parts_capacity(const options& settings);

}  // namespace entz
