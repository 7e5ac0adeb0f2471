// Winnowing: a window of the input is known by one place in it, its minimizer. Content alone picks
// that, so two copies of the same bytes tend to agree on it however their windows fall.
#pragma once

#include "base/bytes.hpp"

namespace entz {

/// The offset in `window` whose eight bytes rank first by their hash. Zeros rank last. Reads up to
/// seven bytes past the window.
template <std::uint32_t Size>
std::size_t minimizer(const std::uint8_t* window) {
  static_assert(std::has_single_bit(Size) && Size >= 4);
  // The offset rides in the low bits of its hash. Each phase is a loop over whole words, which a
  // compiler can vectorise.
  std::uint32_t best = 0;
  for (std::uint32_t phase = 0; phase < 4; ++phase) {
    const std::uint8_t* const words = window + phase;
    for (std::size_t word = 0; word < Size / 4; ++word) {
      const std::uint32_t mixed =
          load<std::uint32_t>(words + 4 * word) + (load<std::uint32_t>(words + 4 * word + 4) << 3);
      best = std::max(best, (mixed * 0x9E3779B1 & ~(Size - 1)) |
                                (4 * static_cast<std::uint32_t>(word) + phase));
    }
  }
  return best % Size;
}

}  // namespace entz
