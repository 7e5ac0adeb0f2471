// Says what each stretch of an input holds, for a method that has a model for each kind of data.
#pragma once

#include "base/arena.hpp"
#include "methods/extent.hpp"

namespace entz {

/// Scratch bytes for an input of `size` with up to `known` extents.
std::size_t detection_memory(std::size_t size, std::size_t known);

/// Extents for all of `in`, which stay in what this takes from `scratch`. Code keeps the kind that
/// `known` gives it, and no window crosses an edge of `known`. A higher `level` searches further.
extent_list detect_contents(byte_view in, extent_list known, int level, arena& scratch);

}  // namespace entz
