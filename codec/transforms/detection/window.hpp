// Tells what kind of data one window holds.
#pragma once

#include "base/arena.hpp"
#include "methods/extent.hpp"

namespace entz::detection {

/// Smaller windows follow an archive's files more closely, and are judged less surely.
inline constexpr std::size_t window_size = 16 << 10;

struct finding {
  content kind = content::text;
  /// For numbers, this has only the width, the byte order, and an exponent of 1 for floats.
  data_layout layout = {};
  /// Numbers start at the offsets in the window that leave this remainder by their width.
  std::size_t phase = 0;

  bool operator==(const finding&) const = default;
};

/// Scratch bytes for any window of an input of `size`.
std::size_t window_memory(std::size_t size);

/// Close calls go the way of `before`, whose window started a multiple of 8 bytes earlier.
finding classify_window(byte_view window, const finding& before, arena scratch);

}  // namespace entz::detection
