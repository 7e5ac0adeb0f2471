// The arithmetic of mixing. A nibble is a path through a tree of 15 binary choices, and one vector
// holds a number for each choice, so a context costs a few instructions a nibble, not a bit.
// Lane 1 is the root, and lane n leads to lanes 2n and 2n + 1. Lane 0 is no node.
#pragma once

#include "entropy/lanes.hpp"

namespace entz::mixing {

inline constexpr unsigned max_inputs = 10;
inline constexpr unsigned max_shared_rows = 3;

/// Keeps every product of two lanes off the one case that CPUs round differently.
inline constexpr std::int16_t least_node = -32760;

/// One context's part in a nibble. In a slot, a node holds log-odds in 4096ths, with a count of its
/// visits in place of the low 3 bits; lane 0 is the slot's tag.
struct input {
  /// What the context knew before this nibble: `source` as mix() found it.
  lanes known;
  const lanes* source;
  /// Where learn() puts what it knows afterwards.
  lanes* slot;
  lanes* weight;
  /// The slot's next tag, after a miss and after a hit.
  std::array<std::int16_t, 2> tags;
};

struct mix_state {
  unsigned input_count, row_count;
  std::array<input, max_inputs> inputs;
  /// An input's weight is the base, plus its own, plus its entry in each of these rows.
  std::array<lanes*, max_shared_rows> rows;
  std::int16_t base_weight;
  /// Log-odds in 2048ths.
  lanes mixed;
};

/// How much a node learns from the mixture's error besides its own, in 32768ths.
inline constexpr int shared_rate = 12000;

using node_rates = std::array<std::int16_t, 8>;

struct lesson {
  unsigned nibble;
  /// The four errors along the path, root first, in 32768ths.
  std::array<std::int16_t, 4> errors;
  /// Eight random bits, with which small steps are rounded up as often as they deserve.
  std::int16_t dither;
  /// Counts below this one, which is at most 7, go up.
  std::int16_t count_limit;
  /// Positive.
  std::int16_t weight_rate;
  /// A node's learning rate, by its count.
  const node_rates* rates;
};

/// The node at `depth`, 0 to 3, on the way to a nibble.
constexpr unsigned node_at(unsigned nibble, unsigned depth) { return (16 + nibble) >> (4 - depth); }
constexpr unsigned bit_at(unsigned nibble, unsigned depth) { return nibble >> (3 - depth) & 1; }

struct mix_kernel {
  void (*mix)(mix_state& state);
  void (*learn)(const mix_state& state, const lesson& seen);
};

extern const mix_kernel portable_mix_kernel;

/// The fastest that needs no more than `level`, for states with this many shared rows.
mix_kernel mix_kernel_for(isa level, unsigned row_count);

}  // namespace entz::mixing
