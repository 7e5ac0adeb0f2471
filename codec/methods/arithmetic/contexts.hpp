// Where a context's CDFs lie in the table: one for the high nibble, and then 16 for the low one.
#pragma once

#include <algorithm>

#include "entropy/nibble_cdf.hpp"

namespace entz::arithmetic {

struct order_row {
  unsigned context_mask;
  /// Contexts are this far apart. Order 2 has too many for the table, so this scatters them.
  unsigned spacing;
  /// More places for a context to start mean fewer collisions, and more cache misses.
  std::size_t most_starts;
};

inline constexpr std::array orders = {
    order_row{0, 17, 1},
    order_row{0xFF, 17, 1 << 13},
    order_row{0xFFFF, 40503, 1 << 18},
};

/// The table shrinks with the block, so that a small block does not fill a large table.
inline std::size_t table_entries(std::size_t size, unsigned order) {
  return std::min(orders[order].most_starts, std::bit_ceil(8 * size)) + lane_count;
}

/// `before` holds the bytes before this one, the latest lowest.
constexpr unsigned first_entry(const order_row& order, std::size_t entries, unsigned before) {
  const unsigned start_mask = static_cast<unsigned>(entries) - lane_count - 1;
  return (before & order.context_mask) * order.spacing & start_mask;
}

/// Steps by 2^16 over the golden ratio, which spreads any run of dithers evenly.
constexpr std::uint16_t next_dither(std::uint16_t dither) {
  return static_cast<std::uint16_t>(dither + 40503);
}

}  // namespace entz::arithmetic
