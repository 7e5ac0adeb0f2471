// Estimates how much of each region occurs twice in a block. Plain lz gets such bytes almost free,
// and a transform may make the copies differ.
#pragma once

#include "transforms/classifier.hpp"

namespace entz {

/// Repeats are counted in steps of this many bytes.
inline constexpr std::size_t repeat_sample_step = 1024;

std::size_t count_repeats_memory(std::size_t block_size);

/// A sample that equals an earlier one counts in the `repeats` of both their regions. Two copies
/// share about half their samples or more, however they are aligned.
void count_repeats(byte_view block, std::span<claimed_region> regions, arena scratch);

}  // namespace entz
