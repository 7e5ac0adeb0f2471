// Code lengths for the codec's own tables: in integers, without the heap, in microseconds.
#pragma once

#include <entz/options.hpp>

#include <cstdint>
#include <span>

namespace entz {

/// Gives a complete code of at most `max_length` bits (8 to 15), with length 0 for a count of 0.
/// Huffman's is optimal under the limit; Fano's and Shannon's are cut to it and then completed.
/// Two or more counts must be nonzero, and their sum below 2^31.
void byte_code_lengths(std::span<const std::uint32_t, 256> counts, code_kind kind,
                       unsigned max_length, std::span<std::uint8_t, 256> lengths);

}  // namespace entz
