// Finds the repeats in a block, one stretch after another.
#pragma once

#include "methods/lz/chunk.hpp"

namespace entz::lz {

/// No parser gives a shorter match, which bounds the sequences of a stretch.
inline constexpr std::size_t shortest_match = 3;

/// The bytes that a parser loads at each place it searches.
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

/// Tries one earlier place for each hash.
sequence* parse_single(const parse_job& job);
/// Tries one earlier place for a long hash and one for a short hash.
sequence* parse_double(const parse_job& job);
/// Tries up to `depth` of 16 places, and looks up to `patience` bytes on for a better match.
sequence* parse_rows(const parse_job& job, unsigned depth, unsigned patience);

}  // namespace entz::lz
