// The rules of Huffman, Fano and Shannon, for the codec's integer counts and the public library's
// real weights alike. Each takes two or more positive weights in rising order.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/arena.hpp"

namespace entz::codes {

/// A code's shape: element i counts its codewords of i bits.
using length_counts = std::span<std::uint32_t>;

constexpr bool lighter(std::uint64_t a, std::uint64_t b) { return a < b; }

/// Sums that differ only by rounding are equal, so probabilities tie where their counts would.
inline constexpr double rounding = 0x1p-48;
constexpr bool lighter(double a, double b) { return a < b * (1 - rounding); }

template <class Weight>
inline constexpr Weight heaviest = std::numeric_limits<Weight>::max();

/// The merges below look two items ahead in either direction, without a test for the end.
inline constexpr std::size_t guards = 2;

template <class Weight>
constexpr std::size_t queue_memory(std::size_t size) {
  return arena::footprint<Weight>(size + 2 * guards);
}

/// Room for `size` weights between guards. The builders' input must come from here.
template <class Weight>
std::span<Weight> take_queue(arena& scratch, std::size_t size) {
  Weight* const first = scratch.take<Weight>(size + 2 * guards) + guards;
  std::fill_n(first - guards, guards, Weight{0});
  std::fill_n(first + size, guards, heaviest<Weight>);
  return {first, size};
}

template <class Weight>
constexpr std::size_t huffman_memory(std::size_t symbols) {
  return queue_memory<Weight>(symbols) + arena::footprint<std::uint32_t>(symbols);
}

/// Fills `counts` from the tree of least variance, or returns false if that is too deep for it.
/// Leaves and merged nodes wait in two sorted queues, and a leaf wins a tie.
template <class Weight>
bool huffman_counts(std::span<const Weight> weights, length_counts counts, arena scratch) {
  const std::size_t merges = weights.size() - 1;
  Weight* const nodes = take_queue<Weight>(scratch, merges).data();
  auto* const first_child = scratch.take<std::uint32_t>(merges + 1);
  std::fill_n(nodes, merges, heaviest<Weight>);

  const Weight* const leaves = weights.data();
  std::size_t leaf = 0;
  std::size_t node = 0;
  for (std::size_t made = 0; made < merges; ++made) {
    // The two lightest of two sorted pairs are the winners of the two crosswise matches.
    const Weight l0 = leaves[leaf], l1 = leaves[leaf + 1], n0 = nodes[node], n1 = nodes[node + 1];
    first_child[made] = static_cast<std::uint32_t>(node);
    nodes[made] = std::min(l0, n1) + std::min(l1, n0);
    const std::size_t taken = std::size_t{lighter(n1, l0)} + std::size_t{lighter(n0, l1)};
    node += taken;
    leaf += 2 - taken;
  }

  // The inner nodes of one depth are neighbours, and so are their inner children.
  std::fill(counts.begin(), counts.end(), 0);
  std::size_t begin = merges - 1;
  std::size_t inner = 1;
  for (std::size_t length = 1; inner > 0; ++length) {
    if (length == counts.size()) return false;
    const std::size_t below = begin - first_child[begin];
    counts[length] = static_cast<std::uint32_t>(2 * inner - below);
    begin -= below;
    inner = below;
  }
  return true;
}

/// One depth of package-merge: the leaves, merged with the pairs of the list one deeper.
struct package_list {
  std::size_t size;
  /// How many of its heaviest pairs can affect the result.
  std::size_t pairs;
  /// Element i counts the leaves that are lighter than its i heaviest pairs.
  std::uint32_t* leaves_below;
};

template <class Weight>
constexpr std::size_t limited_memory(std::size_t symbols, std::size_t limit) {
  return 2 * queue_memory<Weight>(symbols) + arena::footprint<package_list>(limit + 1) +
         limit * arena::footprint<std::uint32_t>(symbols + 1);
}

/// Pairs off `list` from its heavy end. `deeper` and `pairs` point at the heaviest of their kind.
template <class Weight>
void merge_packages(std::span<const Weight> weights, const Weight* deeper, const package_list& list,
                    Weight* pairs) {
  const Weight* const leaves = weights.data() - 1;
  std::size_t leaf = weights.size();
  if (list.size % 2 != 0) {
    const bool odd_one_is_leaf = lighter(*deeper, leaves[leaf]);
    leaf -= odd_one_is_leaf;
    deeper -= !odd_one_is_leaf;
  }
  for (std::size_t i = 0; i < list.pairs; ++i) {
    const Weight l0 = leaves[leaf], l1 = leaves[leaf - 1], p0 = deeper[0], p1 = deeper[-1];
    list.leaves_below[i] = static_cast<std::uint32_t>(leaf);
    *pairs-- = std::max(l0, p1) + std::max(l1, p0);
    const std::size_t taken = std::size_t{lighter(p1, l0)} + std::size_t{lighter(p0, l1)};
    leaf -= taken;
    deeper -= 2 - taken;
  }
  list.leaves_below[list.pairs] = static_cast<std::uint32_t>(leaf);
  std::fill_n(pairs + 1 - guards, guards, Weight{0});
}

/// Fills `counts` with the best code that fits it, which must have room for every symbol.
/// This is package-merge run from the heavy end: at depth d the code leaves out fewer than 2^d
/// items, so the lists near the root are hardly built at all.
template <class Weight>
void limited_counts(std::span<const Weight> weights, length_counts counts, arena scratch) {
  const std::size_t symbols = weights.size();
  const std::size_t limit = counts.size() - 1;
  auto* const lists = scratch.take<package_list>(limit + 1);
  for (std::size_t depth = limit, size = 0; depth > 0; --depth) {
    size = symbols + size / 2;
    lists[depth].size = size;
  }
  for (std::size_t depth = 1, needed = 0; depth <= limit; ++depth) {
    package_list& list = lists[depth];
    list.pairs = std::min(needed, list.size / 2);
    list.leaves_below = scratch.take<std::uint32_t>(list.pairs + 1);
    needed = 2 * list.pairs + list.size % 2;
  }

  Weight* deeper = &take_queue<Weight>(scratch, symbols).back();
  Weight* pairs = &take_queue<Weight>(scratch, symbols).back();
  deeper[0] = deeper[-1] = 0;
  for (std::size_t depth = limit; depth > 0; --depth) {
    merge_packages(weights, deeper, lists[depth], pairs);
    std::swap(deeper, pairs);
  }

  std::size_t chosen = symbols - 1;
  std::size_t reach_above = symbols;
  for (std::size_t depth = 1; depth <= limit; ++depth) {
    const std::size_t reach = lists[depth].leaves_below[lists[depth].size / 2 - chosen];
    counts[depth - 1] = static_cast<std::uint32_t>(reach_above - reach);
    chosen = 2 * chosen - reach;
    reach_above = reach;
  }
  counts[limit] = static_cast<std::uint32_t>(reach_above);
}

/// Calls `found(rank, length)` for each rank from `begin` up to `end`. Element i of `sums` is the
/// weight of the ranks below i. Of two equally good cuts, it takes the one nearer the heavy end.
template <class Weight, class Found>
void fano_split(const Weight* sums, std::size_t begin, std::size_t end, unsigned depth,
                const Found& found) {
  if (end - begin == 1) return found(begin, depth);
  const Weight ends = sums[begin] + sums[end];
  const Weight* const cut =
      std::partition_point(sums + begin + 1, sums + end - 1,
                           [ends](const Weight& sum) { return !lighter(ends, sum + (&sum)[1]); });
  const auto middle = static_cast<std::size_t>(cut - sums);
  fano_split(sums, begin, middle, depth + 1, found);
  fano_split(sums, middle, end, depth + 1, found);
}

template <class Weight, class Found>
void fano_lengths(std::span<const Weight> weights, arena scratch, const Found& found) {
  Weight* const sums = take_queue<Weight>(scratch, weights.size() + 1).data();
  sums[0] = 0;
  for (std::size_t i = 0; i < weights.size(); ++i) sums[i + 1] = sums[i] + weights[i];
  fano_split(sums, 0, weights.size(), 0, found);
}

/// Calls `found(rank, length)` with the least length that makes weight * 2^length reach `total`.
template <class Weight, class Found>
void shannon_lengths(std::span<const Weight> weights, Weight total, const Found& found) {
  unsigned length = 1;
  for (std::size_t rank = weights.size(); rank-- > 0;) {
    if constexpr (std::is_integral_v<Weight>) {
      while ((weights[rank] << length) < total) ++length;
    } else {
      while (lighter(std::ldexp(weights[rank], static_cast<int>(length)), total)) ++length;
    }
    found(rank, length);
  }
}

/// Spends the unused part of the Kraft budget, a bit for each codeword in each round and shortest
/// first, since those gain most. The code must satisfy Kraft and have two or more codewords.
/// `spare` is scratch of the same size as `counts`.
inline void complete_counts(length_counts counts, std::span<std::uint8_t> spare) {
  constexpr std::uint64_t plenty = std::uint64_t{1} << 32;
  for (bool changed = true; changed;) {
    // A depth with an odd number of nodes has a free one: these are the budget's binary digits.
    std::uint64_t nodes = 0;
    for (std::size_t length = counts.size() - 1; length > 0; --length) {
      nodes = counts[length] + (nodes + 1) / 2;
      spare[length] = nodes % 2;
    }
    changed = false;
    std::uint64_t budget = 0;
    for (std::size_t length = 1; length < counts.size(); ++length) {
      budget = std::min(2 * budget + spare[length], plenty);
      const auto moved =
          static_cast<std::uint32_t>(std::min<std::uint64_t>(budget, counts[length]));
      counts[length] -= moved;
      counts[length - 1] += moved;
      budget -= moved;
      changed |= moved > 0;
    }
  }
}

}  // namespace entz::codes
