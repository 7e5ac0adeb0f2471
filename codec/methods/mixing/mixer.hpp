// Logistic mixing: a prediction is squash(sum of weight * stretch(p)) over the inputs, where
// stretch(p) = ln(p / (1 - p)) and squash is its inverse. Weights follow the gradient of the coding
// cost. Counters hold their probabilities stretched already, so nothing here takes a logarithm.
//
// A nibble is a path through a tree of 15 binary decisions, the nodes, and one vector holds a
// number for each node. So an input costs a few instructions a nibble, not a bit. Lane 1 is the
// root, and lane n leads to lanes 2n and 2n + 1. Lane 0 is no node.
//
// The constants here and in the models are part of the format: retuning one takes a new variant.
#pragma once

#include "entropy/lanes.hpp"

namespace entz::mixing {

/// What a block's variant decides. Time grows with the first three, and memory with the last.
struct strength {
  unsigned inputs, weight_sets, match_models;
  /// The context table has at most 2^bucket_bits buckets of 64 bytes.
  unsigned bucket_bits;
};

inline constexpr std::array strengths = {strength{3, 1, 1, 18}, strength{6, 2, 2, 20},
                                         strength{10, 3, 2, 22}};
inline constexpr unsigned max_inputs = strengths.back().inputs;
inline constexpr unsigned max_weight_sets = strengths.back().weight_sets;

/// An input's weight before any learning, in 16384ths. They add up to 11/8, since inputs that agree
/// make a bit likelier than any one of them says.
constexpr std::int16_t base_weight(const strength& power) {
  return static_cast<std::int16_t>(22528 / power.inputs);
}

/// Keeps every product of two lanes off the one case that CPUs round differently, -32768 squared.
inline constexpr std::int16_t least_counter = -32760;

/// One context's share in a nibble. A slot has a counter for each node: stretch(p) in 4096ths, with
/// a count of its visits in place of the low 3 bits. Lane 0 is the slot's tag.
struct input {
  /// The counters before this nibble: `source` as mix() found it.
  lanes counters;
  const lanes* source;
  /// Where update() puts them afterwards.
  lanes* slot;
  /// The weights that the slot's confidence selects.
  lanes* weight;
  /// The slot's next tag, after a miss and after a hit.
  std::array<std::int16_t, 2> tags;
};

struct mix_state {
  std::array<input, max_inputs> inputs;
  /// The row selected from each weight set. An input's weight is the base, plus its own, plus its
  /// entry in each row: one layer does what a mixer for each selector and a second layer would.
  std::array<lanes*, max_weight_sets> rows;
  /// The stretched prediction for each node, in 2048ths.
  lanes mixed;
};

/// A counter learns from its own error plus this share of the mixture's, in 32768ths. More makes it
/// correct the other inputs, and worse on its own.
inline constexpr int mixed_error_share = 12000;

/// A counter's learning rate for each count, in 32768ths.
using counter_rates = std::array<std::int16_t, 8>;

/// What a coded nibble teaches.
struct feedback {
  unsigned nibble;
  /// The four errors along the path, the root's lowest: 16 signed bits each, in 32768ths.
  std::uint64_t errors;
  /// Eight random bits for stochastic rounding, without which small steps would be lost. Weights
  /// take the low five, and counters the rest.
  std::int16_t dither;
  /// Counts below this one, which is at most 7, go up.
  std::int16_t count_limit;
  /// The weights' learning rate. Positive.
  std::int16_t weight_rate;
  const counter_rates* rates;
};

/// The node at `depth`, 0 to 3, on the way to a nibble.
constexpr unsigned node_at(unsigned nibble, unsigned depth) { return (16 + nibble) >> (4 - depth); }
constexpr unsigned bit_at(unsigned nibble, unsigned depth) { return nibble >> (3 - depth) & 1; }

struct mix_kernel {
  void (*mix)(mix_state& state);
  /// Changes the weights and counters on the nibble's path, and the slots' tags.
  void (*update)(const mix_state& state, const feedback& seen);
};

/// `index` is into `strengths`.
mix_kernel portable_mix_kernel(unsigned index);

/// The fastest that needs no more than `level`.
mix_kernel mix_kernel_for(isa level, unsigned index);

}  // namespace entz::mixing
