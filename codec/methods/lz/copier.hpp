// Carries out sequences: the copy loop of the LZ decoder.
#pragma once

#include "entropy/kernels/kernels.hpp"
#include "methods/lz/chunk.hpp"

namespace entz::lz {

/// A match is prefetched this many sequences early: enough to hide a miss in the last cache.
inline constexpr std::size_t offsets_ahead = 8;

/// A chunk's decoded streams. The extras are as many as the tokens call for.
struct sequence_streams {
  /// Not empty.
  byte_view tokens;
  /// offsets_ahead past these can be read.
  const std::uint32_t* offsets;
  /// kernel_step bytes past these can be read.
  byte_view literal_extras, match_extras;
  /// wide_copy bytes past these can be read.
  byte_view literals;
};

/// Writes the sequences and the literals left after them into `block` from `done` on, taking the
/// varints of long lengths from `in`. Returns how much of the block is then done, or throws.
std::size_t copy_sequences(const sequence_streams& from, byte_view& in, byte_span block,
                           std::size_t done);

}  // namespace entz::lz
