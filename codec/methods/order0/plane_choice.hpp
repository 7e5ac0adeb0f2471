// Decides from a sample whether bytes are numbers, and of what width. Planes are counted from the
// start of the bytes, so the numbers' alignment and byte order do not matter.
#pragma once

#include "base/bytes.hpp"

namespace entz {

inline constexpr unsigned max_stride = 8;

struct plane_choice {
  /// 1, 2, 4 or 8.
  unsigned stride = 1;
  /// Bit n is set if plane n is better sent as differences.
  unsigned differences = 0;
  /// The expected cost of a byte (see cost_scale); 0 if the bytes are plainly not numbers.
  unsigned byte_cost = 0;

  [[nodiscard]] bool plain() const { return stride == 1 && differences == 0; }
};

/// With `eager`, differences are weighed on slighter evidence, which costs some text a little time.
plane_choice choose_planes(byte_view bytes, bool eager = false);

/// The expected cost of a byte without planes.
unsigned plain_byte_cost(byte_view bytes);

}  // namespace entz
