// Hands out parts of a block's scratch memory. Methods allocate in no other way, so their memory is
// known before they run.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <type_traits>

#include "base/bytes.hpp"

namespace entz {

/// A copy gives back what it took when it goes out of scope.
class arena {
 public:
  static constexpr std::size_t alignment = 64;

  /// What take<T>(count) can use up. A method's memory figure is a sum of these.
  template <class T = std::uint8_t>
  static constexpr std::size_t footprint(std::size_t count) {
    return count * sizeof(T) + alignment;
  }

  explicit arena(byte_span memory) : free_(memory) {}

  /// Aligned to a cache line, and not initialised: it holds whatever the last block left.
  template <class T = std::uint8_t>
  T* take(std::size_t count) {
    static_assert(std::is_trivially_copyable_v<T> && alignof(T) <= alignment);
    const std::size_t gap = -reinterpret_cast<std::uintptr_t>(free_.data()) % alignment;
    const std::size_t size = gap + count * sizeof(T);
    if (size > free_.size()) throw std::logic_error("a method understated its memory");
    void* const start = free_.data() + gap;
    free_ = free_.subspan(size);
    return static_cast<T*>(start);
  }

 private:
  byte_span free_;
};

}  // namespace entz
