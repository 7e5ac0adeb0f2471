// A few runs of rows from all over a table.
#pragma once

#include "base/arena.hpp"
#include "transforms/columns/rows.hpp"

namespace entz::columns {

inline constexpr std::size_t most_sample = 4096;

/// The most edges in the sample of a text of `size`. A wide table's sample has fewer rows.
constexpr std::size_t sample_edges(std::size_t size) {
  return std::min<std::size_t>(size, 128 << 10);
}

struct table_sample : grid {
  std::size_t columns;
  /// An estimate of the whole table's.
  std::size_t all_rows;
};

table_sample take_sample(byte_view text, std::uint8_t separator, arena& scratch);

}  // namespace entz::columns
