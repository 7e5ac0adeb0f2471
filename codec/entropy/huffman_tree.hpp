// The tree that a set of code lengths defines. Symbols of one length are gathered into leaves of
// 2^width, so the last `width` bits of their codewords are a plain field and need no nodes.
#pragma once

#include "entropy/kernels/kernels.hpp"

namespace entz {

inline constexpr unsigned max_code_length = 15;

/// A code length for each byte value, or 0 where it has no codeword.
using byte_lengths = std::array<std::uint8_t, 256>;

struct tree_node {
  /// The rank of the leftmost symbol below. Ranks number the symbols from left to right.
  std::uint8_t first_rank;
  /// The bits that a symbol takes here: 1 in an inner node, the field's width in a leaf.
  std::uint8_t width;
  /// The index of the left child, which the right one follows. 0 in a leaf.
  std::uint16_t children;
};

struct huffman_tree {
  /// `lengths` is a complete code of two or more symbols.
  explicit huffman_tree(const byte_lengths& lengths);

  /// The root is first, and each level follows the one above.
  std::array<tree_node, 511> nodes;
  /// By rank, with room for a kernel to read on.
  std::array<std::uint8_t, 256 + kernel_step> symbols{};
  unsigned symbol_count = 0;
};

}  // namespace entz
