// Rebuilds a run from the leaves up, merging each node's children under its bitmap.
#include "base/bits.hpp"
#include "entropy/huffman_coder.hpp"

namespace entz {
namespace {

/// A node's symbols start at any byte, and kernels round their count up and then read a step on.
std::size_t list_size(std::size_t size) { return std::min(size, run_size) + 2 * kernel_step; }

struct run_decoder {
  const huffman_tree& tree;
  const huffman_kernels& kernels;
  byte_view in;
  byte_view& cold;
  std::uint8_t* tail_copy;
  std::uintptr_t payload_end = reinterpret_cast<std::uintptr_t>(in.data() + in.size());
  bool in_tail_copy = false;

  /// Merges are all arithmetic, so they hide the wait for main memory: those below the root fetch
  /// what is cold, and the rest fetch the next run's bits.
  std::uintptr_t to_prefetch(const tree_node& node, std::size_t count) {
    if (cold.empty() || &node == tree.nodes.data()) return payload_end - in.size();
    return reinterpret_cast<std::uintptr_t>(take_up_to(cold, count).data());
  }

  /// The next `count` bits, in memory that a kernel may read past. Near the end of the payload that
  /// takes a copy, which then serves all later nodes.
  const std::uint8_t* take_padded(std::size_t count) {
    if (!in_tail_copy && in.size() < count / 8 + 2 * kernel_step) [[unlikely]] {
      std::copy(in.begin(), in.end(), tail_copy);
      std::memset(tail_copy + in.size(), 0, 2 * kernel_step);
      in = {tail_copy, in.size()};
      in_tail_copy = true;
    }
    return take_bits(in, count).data();
  }

  /// Writes whole_steps(count) bytes at `out`. Children go to the list `below`, theirs to `beside`,
  /// and so on in turn. Work moves left to right, so what spills over lands on nothing needed.
  void decode(const tree_node& node, std::size_t count, std::uint8_t* out, std::uint8_t* below,
              std::uint8_t* beside) {
    if (count == 0) return;
    if (node.width == 0) {
      std::memset(out, tree.symbols[node.first_rank], whole_steps(count));
      return;
    }
    const std::uint8_t* const bits = take_padded(count * node.width);
    if (node.children == 0) {
      kernels.unpack(bits, whole_steps(count), &tree.symbols[node.first_rank], node.width, out);
      return;
    }
    // The children's sizes come from the bitmap itself, so the merge cannot run off either.
    const std::size_t whole = count - count % 64;
    const auto last = load<std::uint64_t>(bits + whole / 8) & low_bits(count % 64);
    const std::size_t lefts =
        count - kernels.count_ones(bits, whole) - static_cast<std::size_t>(std::popcount(last));
    decode(tree.nodes[node.children], lefts, below, beside, below);
    decode(tree.nodes[node.children + 1], count - lefts, below + lefts, beside, below + lefts);
    kernels.merge(bits, whole_steps(count), below, below + lefts, out, to_prefetch(node, count));
  }
};

}  // namespace

std::size_t huffman_decode_memory(std::size_t size) {
  return 2 * arena::footprint(list_size(size)) +
         arena::footprint(list_size(size) + 2 * kernel_step);
}

void huffman_decode(byte_view& in, const huffman_tree& tree, byte_span out, byte_view& cold,
                    const huffman_kernels& kernels, arena scratch) {
  const std::size_t room = list_size(out.size());
  std::uint8_t* const even = scratch.take(room);
  std::uint8_t* const odd = scratch.take(room);
  run_decoder decoder{tree, kernels, in, cold, scratch.take(room + 2 * kernel_step)};
  for (std::size_t done = 0; done < out.size(); done += run_size) {
    const std::size_t count = std::min(out.size() - done, run_size);
    const bool spills = count % kernel_step != 0;
    decoder.decode(tree.nodes[0], count, spills ? even : &out[done], odd, even);
    if (spills) std::memcpy(&out[done], even, count);
  }
  in = in.last(decoder.in.size());
}

}  // namespace entz
