// The parsers: each turns a block into sequences, one stretch of it after another.
#pragma once

#include "methods/lz/chunk.hpp"

namespace entz::lz {

/// A shorter extent or end of an extent joins its neighbour, since tables of its own would not pay.
inline constexpr std::size_t least_stretch_size = 256;

/// No hashing parser gives a shorter match, which bounds the sequences of a stretch.
inline constexpr std::size_t shortest_match = 3;

/// The bytes that a parser loads at each position it searches.
inline constexpr std::size_t parser_lookahead = 16;

struct parse_job {
  byte_view block;
  /// Zeroed before the block's first stretch.
  std::span<std::uint32_t> table;
  /// Matches start in [start, end); the last may run on.
  std::size_t start, end;
  /// What a literal is expected to cost (see cost_scale). Dearer matches are passed over.
  unsigned literal_cost;
  sequence* out;
};

// Each returns the end of its sequences.

/// Greedy, with one candidate for each hash.
sequence* parse_single_hash(const parse_job& job);
/// Greedy, with double hashing: one candidate from a long hash and one from a short hash.
sequence* parse_double_hash(const parse_job& job);
/// Lazy matching: tries `depth` candidates, and up to `lazy_steps` later positions for a better
/// match.
sequence* parse_lazy(const parse_job& job, unsigned depth, unsigned lazy_steps);

}  // namespace entz::lz
