// Cuts a block into sections. Nothing here is part of the format.
#pragma once

#include "base/arena.hpp"
#include "methods/mixing/section.hpp"

namespace entz::mixing {

struct plan_limits {
  /// Shorter repeats are left to the model, which is slower and codes them in less.
  std::size_t least_copy;
  /// The longest lag to try between numbers.
  std::size_t reach;
};

std::size_t plan_memory(std::size_t size, const plan_limits& limits);

/// The sections stay in what this takes from `scratch`.
std::span<const section> plan_sections(byte_view in, const plan_limits& limits, arena& scratch);

}  // namespace entz::mixing
