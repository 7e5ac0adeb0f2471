// Walks the tree from the root, splitting a run's symbols at each node.
#include <algorithm>

#include "entropy/huffman_coder.hpp"

namespace entz {
namespace {

/// Room for a node's ranks: their padding, and what a kernel writes past that.
constexpr std::size_t rank_room(std::size_t count) { return whole_steps(count) + kernel_step; }

/// A list holds the ranks of up to one node for each level, which together are at most a run.
std::size_t list_size(std::size_t size) {
  return rank_room(std::min(size, run_size)) + max_code_length * rank_room(kernel_step);
}

struct run_encoder {
  const huffman_tree& tree;
  const huffman_kernels& kernels;
  std::uint8_t* out;
  const std::uint8_t* limit;

  /// `ranks` and `spare` are in different lists, and nothing above either is still needed.
  bool encode(const tree_node& node, std::uint8_t* ranks, std::size_t count, std::uint8_t* spare) {
    if (count == 0 || node.width == 0) return true;
    std::uint8_t* const bits = out;
    const std::size_t size = divide_up(count * node.width, 8);
    if (static_cast<std::ptrdiff_t>(size) > limit - out) return false;
    out += size;
    // The lowest rank goes left and packs as zero, so the padding bits come out clear.
    std::memset(ranks + count, node.first_rank, kernel_step);
    if (node.children == 0) {
      kernels.pack(ranks, whole_steps(count), node.first_rank, node.width, bits);
      return true;
    }
    const tree_node& left = tree.nodes[node.children];
    const tree_node& right = tree.nodes[node.children + 1];
    const std::size_t moved =
        kernels.partition(ranks, whole_steps(count), right.first_rank, spare, bits);
    // The lefts were closed up in place. Once they are done, their list is the spare one.
    return encode(left, ranks, count - moved, spare + rank_room(moved)) &&
           encode(right, spare, moved, ranks);
  }
};

}  // namespace

std::size_t huffman_encode_memory(std::size_t size) {
  return 2 * arena::footprint(list_size(size));
}

std::uint8_t* huffman_encode(byte_view in, const huffman_tree& tree, std::uint8_t* out,
                             const std::uint8_t* limit, const huffman_kernels& kernels,
                             arena scratch) {
  byte_map rank_of{};
  unsigned highest = 0;
  for (unsigned rank = 0; rank < tree.symbol_count; ++rank) {
    rank_of[tree.symbols[rank]] = static_cast<std::uint8_t>(rank);
    highest = std::max<unsigned>(highest, tree.symbols[rank]);
  }
  std::uint8_t* const ranks = scratch.take(list_size(in.size()));
  std::uint8_t* const spare = scratch.take(list_size(in.size()));
  run_encoder encoder{tree, kernels, out, limit};
  while (!in.empty()) {
    const byte_view run = take_up_to(in, run_size);
    const std::size_t whole = run.size() - run.size() % kernel_step;
    kernels.translate(run.data(), whole, rank_of, highest, ranks);
    for (std::size_t i = whole; i < run.size(); ++i) ranks[i] = rank_of[run[i]];
    if (!encoder.encode(tree.nodes[0], ranks, run.size(), spare)) return nullptr;
  }
  return encoder.out;
}

}  // namespace entz
