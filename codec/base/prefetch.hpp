// Asks for memory before it is read, where waiting for it would take longer than the work on it.
#pragma once

#include <algorithm>

#include "base/bytes.hpp"

namespace entz {

/// The address is a number, since it need not lie within any object.
[[gnu::always_inline]] inline void prefetch(std::uintptr_t address) {
  __builtin_prefetch(std::bit_cast<const void*>(address));
}

/// As many of the `size` bytes from `at` on as `bytes` has.
[[gnu::always_inline]] inline void prefetch(byte_view bytes, std::size_t at, std::size_t size) {
  constexpr std::size_t cache_line = 64;
  for (const std::size_t end = std::min(bytes.size(), at + size); at < end; at += cache_line)
    __builtin_prefetch(&bytes[at]);
}

}  // namespace entz
