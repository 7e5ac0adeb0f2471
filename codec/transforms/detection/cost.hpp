// Estimates of coded size, in integers so that every machine decides alike.
#pragma once

#include <array>

#include "methods/mixing/number_format.hpp"

namespace entz::detection {

/// Costs are in 256ths of a bit.
inline constexpr std::size_t bit = 256;

/// log2(count), for a count above 0. Between powers of two, log2(1 + x) is x + 0.347 x (1 - x) to
/// within 0.008.
inline std::size_t log_cost(std::size_t count) {
  const int whole = mixing::bit_length(count) - 1;
  const std::size_t x = mixing::scaled(count, 8 - whole) - bit;
  return static_cast<std::size_t>(whole) * bit + x + x * (bit - x) * 89 / (bit * bit);
}

using histogram = std::array<std::uint32_t, 256>;

/// Of all `total` symbols, under their own order-0 statistics.
inline std::size_t entropy_cost(const histogram& counts, std::size_t total) {
  std::size_t cost = total * log_cost(total);
  for (const std::size_t count : counts) cost -= count != 0 ? count * log_cost(count) : 0;
  return cost;
}

/// Remembers where each key was last seen, among the first `size` positions.
class last_seen {
 public:
  static constexpr std::size_t size = 1 << 14;
  static constexpr std::size_t memory = arena::footprint<std::uint16_t>(size);

  explicit last_seen(arena scratch) : table_(mixing::take_zeroed<std::uint16_t>(scratch, size)) {}

  /// Returns a candidate, which the caller must verify.
  std::size_t exchange(std::uint64_t key, std::size_t at) {
    std::uint16_t& entry = table_[mixing::hash(key) >> (64 - floor_log2(size))];
    const std::size_t before = entry;
    entry = static_cast<std::uint16_t>(at);
    return before;
  }

 private:
  std::uint16_t* table_;
};

}  // namespace entz::detection
