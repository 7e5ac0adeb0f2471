// The arithmetic of mixing. A nibble is a path through a tree of 15 binary choices, and one vector
// holds a number for each choice, so a context costs a few instructions a nibble, not a bit.
// Lane 1 is the root, and lane n leads to lanes 2n and 2n + 1. Lane 0 is no node.
#pragma once

#include "entropy/lanes.hpp"

namespace entz::mixing {

/// What a block's variant decides.
struct strength {
  unsigned inputs, shared_rows, matchers;
  /// The slot table has at most 2^line_bits lines of 64 bytes.
  unsigned line_bits;
};

inline constexpr std::array strengths = {strength{3, 1, 1, 18}, strength{6, 2, 2, 20},
                                         strength{10, 3, 2, 22}};
inline constexpr unsigned max_inputs = strengths.back().inputs;
inline constexpr unsigned max_shared_rows = strengths.back().shared_rows;

/// What an input's weight is before any learning.
constexpr std::int16_t base_weight(const strength& power) {
  return static_cast<std::int16_t>(22528 / power.inputs);
}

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
  std::array<input, max_inputs> inputs;
  /// An input's weight is the base, plus its own, plus its entry in each of these rows.
  std::array<lanes*, max_shared_rows> rows;
  /// Log-odds in 2048ths.
  lanes mixed;
};

/// How much a node learns from the mixture's error besides its own, in 32768ths.
inline constexpr int shared_rate = 12000;

using node_rates = std::array<std::int16_t, 8>;

struct lesson {
  unsigned nibble;
  /// The four errors along the path, the root's lowest: 16 signed bits each, in 32768ths.
  std::uint64_t errors;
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

mix_kernel portable_mix_kernel(unsigned variant);

/// The fastest that needs no more than `level`.
mix_kernel mix_kernel_for(isa level, unsigned variant);

}  // namespace entz::mixing
