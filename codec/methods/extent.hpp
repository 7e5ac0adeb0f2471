// What the layer above tells a method about its input. Nothing here is part of the format, and a
// method that ignores it is still correct.
#pragma once

#include <cstdint>
#include <span>

namespace entz {

enum class content : std::uint8_t {
  unknown,
  x86_code,    ///< Its branch targets are absolute already.
  arm64_code,  ///< Likewise.
  symbols,     ///< One field of many rows: a byte's frequency tells more than its neighbours do.
};

/// A run of input with statistics of its own, so a method should start new tables there.
struct extent {
  std::uint32_t size = 0;
  content kind = content::unknown;
};

/// In order from the start of the input, none empty. Any input after the last is unknown.
using extent_list = std::span<const extent>;

}  // namespace entz
