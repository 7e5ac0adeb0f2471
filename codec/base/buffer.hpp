// Memory that is kept from one block to the next, and never cleared.
#pragma once

#include <memory>

#include "base/bytes.hpp"

namespace entz {

class buffer {
 public:
  /// The first `size` bytes. If the buffer has to grow, only the first `kept` keep their values.
  byte_span first(std::size_t size, std::size_t kept = 0) {
    if (size > capacity_) grow(size, kept);
    return {data_.get() + start_, size};
  }

  [[nodiscard]] std::size_t capacity() const { return capacity_; }

 private:
  void grow(std::size_t size, std::size_t kept);

  std::unique_ptr<std::uint8_t[]> data_;
  /// The bytes before this are skipped, to begin on a huge page.
  std::size_t start_ = 0;
  std::size_t capacity_ = 0;
};

}  // namespace entz
