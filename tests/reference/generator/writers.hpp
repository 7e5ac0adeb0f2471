// What the generator's files share.
#pragma once

#include "reference/generator.hpp"

namespace entz::reference {

inline void append(bytes& to, std::span<const std::byte> more) {
  to.insert(to.end(), more.begin(), more.end());
}

/// The inverse of `input`.
struct output {
  bytes written;
  /// The free bits of the last byte.
  unsigned room = 0;

  void u8(std::uint64_t value) { written.push_back(static_cast<std::byte>(value)); }
  void number(std::uint64_t value, unsigned size) {
    for (unsigned i = 0; i < size; ++i) u8(value >> (8 * i));
  }
  void varint(std::uint64_t value) {
    for (; value >= 128; value /= 128) u8(128 + value % 128);
    u8(value);
  }
  void field(std::uint64_t value, unsigned width) {
    for (unsigned i = 0; i < width; ++i, --room) {
      if (room == 0) {
        u8(0);
        room = 8;
      }
      written.back() |= static_cast<std::byte>((value >> i & 1) << (8 - room));
    }
  }
  void padding() { room = 0; }
};

/// Bytes in a shape that suits some kind of segment.
bytes odd_data(dice& random, std::size_t size);

void write_segment(generator& maker, output& out, const bytes& data, bool may_be_sparse = true);

// These make up their data, and return it.

bytes write_piece(generator& maker, output& out, std::size_t size);
bytes write_huffman(generator& maker, output& out, std::size_t size);
bytes write_lz(generator& maker, output& out, std::size_t size);
bytes write_arithmetic(dice& random, output& out, std::size_t size, unsigned variant);
bytes write_mixing(generator& maker, output& out, std::size_t size, unsigned variant);

}  // namespace entz::reference
