// The encoder's look at the data: which kind each piece is, and how its numbers are laid out.
// Nothing here is part of the format.
#pragma once

#include "base/arena.hpp"
#include "methods/mixing/segment.hpp"

namespace entz::mixing {

/// A kind is chosen for each piece of this size.
inline constexpr std::size_t piece_size = 16 << 10;

struct finding {
  layout form;
  /// Numbers start at the block offsets that leave this remainder by their width.
  std::size_t phase = 0;
};

/// Scratch bytes for either function, on a block of `size`.
std::size_t survey_memory(std::size_t size);

/// `piece` starts at a multiple of 8 in its block. Close calls go the way of `before`.
/// For numbers, the exponent only tells floats from integers until measure_numbers has run.
finding classify(byte_view piece, const finding& before, arena scratch);

/// Completes the layout of the whole numbers from `start` to the end of `block`, trying lags up
/// to `reach`.
void measure_numbers(byte_view block, std::size_t start, std::size_t reach, layout& form,
                     arena scratch);

}  // namespace entz::mixing
