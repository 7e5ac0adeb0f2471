// Measures an array of numbers whose type is known: its scale, its noise, and its rows and planes.
#pragma once

#include "base/arena.hpp"
#include "methods/extent.hpp"

namespace entz::detection {

/// Scratch bytes for an input of `size`.
std::size_t numbers_memory(std::size_t size);

/// Completes the layout of the whole numbers from `start` to the end of `in`, of which there is at
/// least one. It tries lags up to `reach`, looking back before `start` for them.
void measure_numbers(byte_view in, std::size_t start, std::size_t reach, data_layout& layout,
                     arena scratch);

}  // namespace entz::detection
