// The inner loops of the Huffman coder, as one table for each family of CPUs. portable.cpp defines
// what each computes; the others give the same bytes.
#pragma once

#include <array>

#include "base/bytes.hpp"
#include "base/cpu.hpp"

namespace entz {

/// Every `count` below is a multiple of this, so no kernel has a tail. A kernel may read this many
/// bytes past any input but `bytes`, and write as many past `left`, `right` and packed `fields`.
inline constexpr std::size_t kernel_step = 64;

constexpr std::size_t whole_steps(std::size_t count) {
  return divide_up(count, kernel_step) * kernel_step;
}

/// Asks for a line to be brought into the second-level cache. Any address will do.
[[gnu::always_inline]] inline void fetch_line(std::uintptr_t address) {
  __builtin_prefetch(std::bit_cast<const void*>(address), 0, 2);
}

/// The widest field that pack and unpack handle: its 64 symbols fill one AVX-512 register.
inline constexpr unsigned max_field_width = 6;

using byte_counts = std::array<std::uint32_t, 256>;
using byte_map = std::array<std::uint8_t, 256>;

struct huffman_kernels {
  /// Adds to `counts` the bytes whose entry in `wanted` is not zero. Fast when those are rare.
  void (*count_rare)(const std::uint8_t* bytes, std::size_t count, const byte_map& wanted,
                     byte_counts& counts);
  /// out[i] = map[bytes[i]]. No byte is above `highest`.
  void (*translate)(const std::uint8_t* bytes, std::size_t count, const byte_map& map,
                    unsigned highest, std::uint8_t* out);
  /// Moves ranks from `pivot` up to `right` and closes up the rest in `left`, keeping their order.
  /// Sets a bit of `bitmap` for each one moved, and returns their number. `pivot` is not 0.
  std::size_t (*partition)(std::uint8_t* left, std::size_t count, std::uint8_t pivot,
                           std::uint8_t* right, std::uint8_t* bitmap);
  /// Writes each rank less `base` as a field of `width` bits, 1 to max_field_width.
  void (*pack)(const std::uint8_t* ranks, std::size_t count, std::uint8_t base, unsigned width,
               std::uint8_t* fields);

  /// The number of bits set among the first `count`.
  std::size_t (*count_ones)(const std::uint8_t* bitmap, std::size_t count);
  /// out[i] = symbols[field i]. All 64 `symbols` can be read.
  void (*unpack)(const std::uint8_t* fields, std::size_t count, const std::uint8_t* symbols,
                 unsigned width, std::uint8_t* out);
  /// Undoes partition: takes the next byte of `right` for a set bit, else the next of `left`.
  /// Meanwhile it may prefetch `count` bytes from the address `ahead`, which need not be valid.
  void (*merge)(const std::uint8_t* bitmap, std::size_t count, const std::uint8_t* left,
                const std::uint8_t* right, std::uint8_t* out, std::uintptr_t ahead);
  /// out[i] = bytes[0] + ... + bytes[i], modulo 256. It can work in place.
  void (*accumulate)(const std::uint8_t* bytes, std::size_t count, std::uint8_t* out);
};

/// `family` is at most best_isa().
const huffman_kernels& kernels_for(isa family);

inline const huffman_kernels& best_kernels() { return kernels_for(best_isa()); }

extern const huffman_kernels portable_kernels, vector128_kernels, avx2_kernels, avx512_kernels;

}  // namespace entz
