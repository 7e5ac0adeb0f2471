// Builds a payload from parts, whose writers need slack that the output of a block lacks.
#pragma once

#include "base/bytes.hpp"

namespace entz {

class payload_writer {
 public:
  /// `spare` holds the largest part and its slack.
  payload_writer(byte_span out, std::uint8_t* spare) : out_(out), spare_(spare) {}

  /// `write` takes a place with `room` bytes and returns the end of what it put there. False once
  /// the payload is no smaller than the block.
  template <class Write>
  bool add(std::size_t room, Write write) {
    std::uint8_t* const next = out_.data() + size_;
    std::uint8_t* const place = room <= out_.size() - size_ ? next : spare_;
    const auto size = static_cast<std::size_t>(write(place) - place);
    size_ += size;
    if (size_ >= out_.size()) return false;
    if (place != next) std::memcpy(next, place, size);
    return true;
  }

  [[nodiscard]] std::size_t size() const { return size_; }

 private:
  byte_span out_;
  std::uint8_t* spare_;
  std::size_t size_ = 0;
};

inline void require_end(byte_view payload) {
  if (!payload.empty()) throw_corrupt("a payload has bytes left over");
}

}  // namespace entz
