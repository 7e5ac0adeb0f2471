// The Huffman coder. Its bits are ordered by tree node, not by symbol: each inner node has a bitmap
// that sends its symbols left or right, so that vectors can split and merge many at a time.
#pragma once

#include "base/arena.hpp"
#include "entropy/huffman_tree.hpp"

namespace entz {

/// The tree is walked once for each run of this many symbols, which keeps the work in the cache.
inline constexpr std::size_t run_size = 32 << 10;

/// What huffman_encode may touch past `limit`.
inline constexpr std::size_t huffman_slack = 2 * kernel_step;

/// Scratch bytes for coding `size` symbols.
std::size_t huffman_encode_memory(std::size_t size);
std::size_t huffman_decode_memory(std::size_t size);

/// Every byte of `in` has a codeword. Returns the end of the output, or null if that passes
/// `limit`.
std::uint8_t* huffman_encode(byte_view in, const huffman_tree& tree, std::uint8_t* out,
                             const std::uint8_t* limit, const huffman_kernels& kernels,
                             arena scratch);

/// Fills `out` from the front of `in`, or throws. `cold` is memory that the caller is about to
/// write; what gets prefetched along the way is removed from its front.
void huffman_decode(byte_view& in, const huffman_tree& tree, byte_span out, byte_view& cold,
                    const huffman_kernels& kernels, arena scratch);

}  // namespace entz
