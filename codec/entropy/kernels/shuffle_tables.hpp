// Shuffle controls for the vector kernels. An index with its top bit set selects zero.
#pragma once

#include "entropy/kernels/kernels.hpp"

namespace entz {

using shuffle_row = std::array<std::uint8_t, 16>;

template <std::size_t Rows, class Entry>
constexpr std::array<shuffle_row, Rows> make_rows(Entry entry) {
  std::array<shuffle_row, Rows> rows{};
  for (unsigned row = 0; row < Rows; ++row) {
    for (unsigned lane = 0; lane < 16; ++lane) {
      rows[row][lane] = static_cast<std::uint8_t>(entry(row, lane));
    }
  }
  return rows;
}

constexpr unsigned ones_below(unsigned mask, unsigned lane) {
  return static_cast<unsigned>(std::popcount(mask & ((1U << lane) - 1)));
}

/// For 16 bits of a bitmap, merge_low[first byte] + merge_high[second byte] holds in each lane the
/// index into the right child, or the complement of the index into the left one.
alignas(64) inline constexpr auto merge_low = make_rows<256>([](unsigned mask, unsigned lane) {
  const unsigned ones = ones_below(mask, lane);
  return lane >= 8 || (mask >> lane & 1) != 0 ? ones : ~(lane - ones);
});
alignas(64) inline constexpr auto merge_high = make_rows<256>([](unsigned mask, unsigned lane) {
  if (lane < 8) return 0U;
  const unsigned ones = ones_below(mask, lane - 8);
  return (mask >> (lane - 8) & 1) != 0 ? ones : ~(lane - ones);
});

/// Of 8 bytes, gathers those with a clear bit in the low half, and the others in the high half.
alignas(64) inline constexpr auto split_rows = make_rows<256>([](unsigned mask, unsigned lane) {
  const unsigned chosen = lane < 8 ? ~mask : mask;
  unsigned source = 0;
  while (source < 7 && ones_below(chosen, source + 1) <= lane % 8) ++source;
  return source;
});

/// By field width: puts the two bytes that hold fields 2i and 2i + 1 in 16-bit lane i.
alignas(64) inline constexpr auto pair_bytes = make_rows<max_field_width + 1>([](unsigned width,
                                                                                 unsigned lane) {
  return lane / 2 * 2 * width / 8 + lane % 2;
});

/// By field width: the 16-bit multipliers that move those two fields to the top of their lane.
alignas(64) inline constexpr auto pair_shifts = make_rows<max_field_width + 1>([](unsigned width,
                                                                                  unsigned lane) {
  return 1U << (16 - 2 * width - lane / 2 * 2 * width % 8) >> (lane % 2 * 8);
});

/// By field width: closes up the first `width` bytes of the two 64-bit lanes.
alignas(64) inline constexpr auto close_up = make_rows<max_field_width + 1>([](unsigned width,
                                                                               unsigned lane) {
  return lane < width ? lane : (lane - width + 8) % 16;
});

}  // namespace entz
