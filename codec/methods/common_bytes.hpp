// The length of a match, forwards and backwards.
#pragma once

#include "methods/lz/lane_mask.hpp"

namespace entz {

/// How many bytes from `one` and `other` on are equal, up to `most`.
inline std::size_t common_prefix(const std::uint8_t* one, const std::uint8_t* other,
                                 std::size_t most) {
  std::size_t length = 0;
  for (; most - length >= lz::mask_lanes; length += lz::mask_lanes) {
    const std::size_t equal = lz::equal_prefix(one + length, other + length);
    if (equal < lz::mask_lanes) return length + equal;
  }
  while (length != most && one[length] == other[length]) ++length;
  return length;
}

/// The same for the bytes before them.
inline std::size_t common_suffix(const std::uint8_t* one, const std::uint8_t* other,
                                 std::size_t most) {
  std::size_t length = 0;
  for (; most - length >= lz::mask_lanes; length += lz::mask_lanes) {
    const std::size_t equal = lz::equal_suffix(one - length, other - length);
    if (equal < lz::mask_lanes) return length + equal;
  }
  while (length != most && *(one - length - 1) == *(other - length - 1)) ++length;
  return length;
}

}  // namespace entz
