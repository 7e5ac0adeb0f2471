// Byte counts, and the coded size that they predict.
#pragma once

#include "entropy/kernels/kernels.hpp"

namespace entz {

/// Exact for short input. For long input the counts are scaled up from a sample, since counting
/// would otherwise take longer than coding; a byte value's count is still 0 only if it is absent.
byte_counts count_bytes(byte_view bytes, const huffman_kernels& kernels);

/// Whether a value is so common that its one-bit codeword would be mostly waste.
constexpr bool dominant(std::size_t count, std::size_t total) { return count * 16 >= total * 13; }

/// Costs are in these parts of a bit.
inline constexpr unsigned cost_scale = 256;

/// log2(count) in cost units, for a count that is not 0.
unsigned log2_cost(std::uint32_t count);

/// The most bytes that sample_cost takes counts of.
inline constexpr unsigned max_sample_size = 4096;

/// What the sampled bytes would cost in a segment of the data they were taken from.
unsigned sample_cost(std::span<const std::uint16_t, 256> counts);

}  // namespace entz
