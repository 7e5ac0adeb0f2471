// Turns offset codes and their raw bits into offsets.
#pragma once

#include "methods/lz/chunk.hpp"

namespace entz::lz {

/// Fills offsets[0, codes.size()) and returns the number of raw bits used, which may be more
/// than there are. The repeat_offsets before `offsets` are the history. Every code
/// is below offset_codes, and `family` is at most best_isa().
std::size_t decode_offsets(byte_view codes, byte_view raw_bits, std::uint32_t* offsets, isa family);

}  // namespace entz::lz
