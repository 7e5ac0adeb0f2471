// docs/format/huffman.md: pieces, segments, tables, trees and runs.
#pragma once

#include <array>

#include "reference/decoder/conventions.hpp"

namespace entz::reference {

/// For each byte value; 0 if it has no code.
using code_lengths = std::array<int, 256>;

/// What the table guesses for each length from those before it.
struct length_guesser {
  bool by_rows = false;
  int last = 6;
  int before_last = 6;

  [[nodiscard]] int guess(const code_lengths& lengths, unsigned symbol) const {
    if (by_rows && symbol >= 8 && lengths[symbol - 8] != 0) return lengths[symbol - 8];
    return (last + before_last) / 2;
  }

  void learn(int length) {
    before_last = last;
    last = length;
  }
};

struct node {
  /// A leaf's 2^width symbols; empty for an inner node.
  bytes symbols;
  unsigned width = 0;
  /// The index of an inner node's left child, which the right child follows.
  std::size_t left = 0;
};

/// The nodes of a complete code, level by level; the root is first.
std::vector<node> make_tree(const code_lengths& lengths);

bytes read_segment(input& in, std::size_t size, bool may_be_sparse = true);
bytes read_piece(input& in, std::size_t size);
bytes read_huffman(input in, std::size_t size);

}  // namespace entz::reference
