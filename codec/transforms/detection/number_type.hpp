// Finds the width, byte order and alignment under which a window looks most like an array of
// numbers.
#pragma once

#include "transforms/detection/window.hpp"

namespace entz::detection {

struct priced_finding {
  finding found;
  /// For a byte, in the unit of cost.hpp.
  std::size_t cost = ~std::size_t{0};
};

/// Tries differences from the number before, and from the one `stride` bytes back.
priced_finding best_number_type(byte_view window, std::size_t stride, const finding& before);

}  // namespace entz::detection
