// Cuts a block into sections: a copy for each long repeat, and around those a model for each
// extent. Nothing here is part of the format.
#pragma once

#include "base/arena.hpp"
#include "methods/mixing/section.hpp"

namespace entz::mixing {

std::size_t plan_memory(std::size_t size, std::size_t least_copy);

/// Repeats of `least_copy` bytes become copies. The sections stay in what this takes from
/// `scratch`.
std::span<const section> plan_sections(byte_view in, extent_list extents, std::size_t least_copy,
                                       arena& scratch);

}  // namespace entz::mixing
