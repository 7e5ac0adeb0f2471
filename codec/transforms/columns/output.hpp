// The encoder's streams while it may still give up.
#pragma once

#include "transforms/columns/format.hpp"
#include "transforms/transform.hpp"

namespace entz::columns {

/// Once something has not fitted, nothing more is written.
class output {
 public:
  output(byte_span room, extent* streams) : room_(room), streams_(streams) {}

  [[nodiscard]] bool overflowed() const { return overflowed_; }
  [[nodiscard]] byte_view bytes() const { return room_.first(size_); }
  [[nodiscard]] extent_list streams() const { return {streams_, count_}; }

  /// Null if there is no room.
  std::uint8_t* append(std::size_t count) {
    overflowed_ |= count > room_.size() - size_;
    if (overflowed_) return nullptr;
    size_ += count;
    return room_.data() + size_ - count;
  }

  void put(byte_view bytes) {
    if (std::uint8_t* const to = append(bytes.size())) std::memcpy(to, bytes.data(), bytes.size());
  }

  void put_byte(std::uint8_t value) {
    if (std::uint8_t* const to = append(1)) *to = value;
  }

  void put_number(std::uint64_t value) {
    if (std::uint8_t* const to = append(varint_size(value))) put_varint(to, value);
  }

  /// `zeros` is false if the cell is known to hold no zero byte.
  void put_literal(byte_view cell, std::uint8_t delimiter, bool zeros) {
    if (cell.empty() || cell.back() != delimiter || cell.front() == sized_literal ||
        (zeros && std::memchr(cell.data(), 0, cell.size()) != nullptr)) {
      put_byte(sized_literal);
      put_number(cell.size());
      return put(cell);
    }
    put(cell);
    if (!overflowed_) room_[size_ - 1] = 0;
  }

  /// Puts whatever `write` does, after its size.
  template <class Write>
  void put_sized(Write write) {
    std::uint8_t* const field = append(sizeof(std::uint32_t));
    const std::size_t start = size_;
    write();
    if (field != nullptr) store(field, static_cast<std::uint32_t>(size_ - start));
  }

  /// Makes a stream of what was put since the last, if anything was.
  void end_stream(content kind) {
    if (size_ != ended_) streams_[count_++] = {static_cast<std::uint32_t>(size_ - ended_), kind};
    ended_ = size_;
  }

 private:
  byte_span room_;
  extent* streams_;
  std::size_t size_ = 0;
  std::size_t ended_ = 0;
  std::size_t count_ = 0;
  bool overflowed_ = false;
};

}  // namespace entz::columns
