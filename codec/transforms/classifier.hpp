// Cuts a block into the regions that the rows of the table recognise.
#pragma once

#include "transforms/table.hpp"

namespace entz {

struct claimed_region : region {
  /// Null once the region is to be left alone.
  const transform_row* row = nullptr;
  /// About how many of its steps lie in long repeats, once count_repeats() has looked.
  std::uint32_t repeats = 0;
};

/// 0 unless it holds records.
inline std::uint32_t stride_of(const claimed_region& found) {
  return found.row->name == region_kind::records ? found.parameter & 0xFFFF : 0;
}

/// Which transforms a block gets.
struct block_plan {
  bool headers = false;
  /// In order, and apart.
  std::span<claimed_region> regions;

  [[nodiscard]] bool empty() const {
    return !headers && std::none_of(regions.begin(), regions.end(),
                                    [](const claimed_region& each) { return each.row != nullptr; });
  }
};

/// The plan's list, of max_regions(), stays taken from `scratch`. It needs rows_encode_memory()
/// too.
block_plan classify_block(byte_view block, arena& scratch);

}  // namespace entz
