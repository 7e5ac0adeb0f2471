// Estimates of coded size, in integers so that every machine decides alike.
#pragma once

#include <array>

#include "entropy/histogram.hpp"
#include "methods/mixing/number_format.hpp"

namespace entz::detection {

inline constexpr std::size_t bit = cost_scale;

using histogram = std::array<std::uint32_t, 256>;

/// Of all `total` symbols, under their own order-0 statistics.
inline std::size_t entropy_cost(const histogram& counts, std::size_t total) {
  std::size_t cost = total * log2_cost(static_cast<std::uint32_t>(total));
  for (const std::uint32_t count : counts)
    cost -= count != 0 ? std::size_t{count} * log2_cost(count) : 0;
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
