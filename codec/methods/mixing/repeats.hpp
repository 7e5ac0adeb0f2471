// Finds long repeats anywhere in a block, at a speed that does not depend on the data.
#pragma once

#include "base/arena.hpp"

namespace entz::mixing {

struct repeat {
  std::uint32_t start, size, distance;
};

/// Scratch bytes for find_repeats.
std::size_t repeats_memory(std::size_t size);

/// Writes repeats of at least `least` bytes, in order and apart, and returns their end.
repeat* find_repeats(byte_view in, std::size_t least, repeat* found, arena scratch);

}  // namespace entz::mixing
