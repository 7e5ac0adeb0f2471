// Cuts a block into segments. Nothing here is part of the format.
#pragma once

#include "base/arena.hpp"
#include "methods/mixing/segment.hpp"

namespace entz::mixing {

struct effort {
  /// Shorter repeats are left to the model, which is slower and codes them in less.
  std::size_t least_copy;
  /// The longest lag to try between numbers.
  std::size_t reach;
};

std::size_t plan_memory(std::size_t size, const effort& care);

/// The segments stay in what this takes from `scratch`.
std::span<const segment> plan_segments(byte_view in, const effort& care, arena& scratch);

}  // namespace entz::mixing
