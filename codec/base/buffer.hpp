// Memory that is kept from one block to the next, and never cleared.
#pragma once

#include <memory>
#include <utility>

#include "base/bytes.hpp"

namespace entz {

class buffer {
 public:
  buffer() = default;
  /// Uses `lent`, which must outlive it, until it needs more.
  explicit buffer(byte_span lent) : start_(lent.data()), capacity_(lent.size()) {}
  buffer(buffer&& other) noexcept { *this = std::move(other); }
  buffer& operator=(buffer&& other) noexcept {
    owned_ = std::move(other.owned_);
    start_ = std::exchange(other.start_, nullptr);
    capacity_ = std::exchange(other.capacity_, 0);
    return *this;
  }
  ~buffer() = default;

  /// The first `size` bytes. If the buffer has to grow, only the first `kept` keep their values.
  byte_span first(std::size_t size, std::size_t kept = 0) {
    if (size > capacity_) grow(size, kept);
    return {start_, size};
  }

  [[nodiscard]] std::size_t capacity() const { return capacity_; }

 private:
  void grow(std::size_t size, std::size_t kept);

  std::unique_ptr<std::uint8_t[]> owned_;
  /// It may skip some of what is owned, to begin on a huge page.
  std::uint8_t* start_ = nullptr;
  std::size_t capacity_ = 0;
};

}  // namespace entz
