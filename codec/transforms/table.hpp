// The one table of transforms.
#pragma once

#include <entz/regions.hpp>

#include "transforms/transform.hpp"

namespace entz {

struct transform_row {
  /// In region lists, for good.
  std::uint8_t id;
  region_kind name;
  /// What a method is told of a region's bytes once they are transformed.
  content leaves;
  /// The most bytes in one region. A longer run is cut into several.
  std::size_t max_size;
  const transform* unit;

  /// Whether it only rewrites a few bytes where they stand.
  [[nodiscard]] bool is_filter() const { return leaves != content::unknown; }
};

/// Its region is the whole block, under any others, and its stream opens the payload.
const transform_row& header_row();

/// The other rows, in the order in which they get to claim bytes.
std::span<const transform_row> region_rows();

/// One of region_rows(); null for an id that this version does not know.
const transform_row* find_transform(unsigned id);

/// Bounds the time that a block can spend on setting up its regions.
constexpr std::size_t max_regions(std::size_t block_size) { return block_size / 512 + 1; }

/// The most scratch memory that any row needs, in a block of `size`.
std::size_t rows_encode_memory(std::size_t size);
std::size_t rows_decode_memory(std::size_t size);

}  // namespace entz
