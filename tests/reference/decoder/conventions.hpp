// "Conventions" in docs/format.md: numbers, bits and the hash.
#pragma once

#include <cstdint>

#include "reference/decoder.hpp"

namespace entz::reference {

inline void must(bool holds, const char* rule) {
  if (!holds) throw refusal(rule);
}

std::uint64_t hash(std::span<const std::byte> data);

class input {
 public:
  explicit input(std::span<const std::byte> data) : rest_(data) {}

  [[nodiscard]] std::span<const std::byte> rest() const { return rest_; }

  std::span<const std::byte> take(std::uint64_t count) {
    must(count <= rest_.size(), "a field must lie within what holds it");
    const auto taken = rest_.first(count);
    rest_ = rest_.subspan(count);
    return taken;
  }

  unsigned u8() { return std::to_integer<unsigned>(take(1)[0]); }

  /// A little-endian number of `size` bytes.
  std::uint64_t number(unsigned size) {
    std::uint64_t value = 0;
    for (unsigned i = 0; i < size; ++i) value |= std::uint64_t{u8()} << (8 * i);
    return value;
  }

  std::uint64_t varint() {
    std::uint64_t value = 0;
    for (unsigned shift = 0;; shift += 7) {
      const std::uint64_t byte = u8();
      must(shift < 63 || byte <= 1, "a varint must fit 64 bits");
      must(shift == 0 || byte != 0, "a varint must have its shortest form");
      value |= (byte & 127) << shift;
      if (byte < 128) return value;
    }
  }

  unsigned bit() {
    if (bits_left_ == 0) {
      bits_ = u8();
      bits_left_ = 8;
    }
    const unsigned lowest = bits_ % 2;
    bits_ /= 2;
    --bits_left_;
    return lowest;
  }

  unsigned field(unsigned width) {
    unsigned value = 0;
    for (unsigned i = 0; i < width; ++i) value |= bit() << i;
    return value;
  }

  void padding() {
    must(bits_ == 0, "padding bits must be zero");
    bits_left_ = 0;
  }

 private:
  std::span<const std::byte> rest_;
  unsigned bits_ = 0;
  unsigned bits_left_ = 0;
};

}  // namespace entz::reference
