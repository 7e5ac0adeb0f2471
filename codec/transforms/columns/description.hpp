// Reads and checks a table's description, and sets up the state that decoding each field needs.
#pragma once

#include "base/arena.hpp"
#include "transforms/columns/format.hpp"

namespace entz::columns {

/// `size` bytes, and then `delimiter` if `delimited` is 1.
struct cell {
  const std::uint8_t* bytes;
  std::uint32_t size;
  std::uint8_t delimiter;
  std::uint8_t delimited;
};

/// An entry of a numbers field.
struct stencil {
  /// The pattern with a '0' in each place, and the shuffle that puts a digit there.
  window text, order;
  /// Its bytes are null if it has places.
  cell whole;
};

struct field {
  field_kind kind;
  std::uint8_t delimiter;
  /// Where its cell lies in a row. A key takes two: its prefix and its literal.
  std::size_t first_cell;
  /// How many fields before it its parent is; 0 for none.
  std::size_t parent;

  std::size_t entries;
  /// How many of them are set so far.
  std::size_t known;
  cell* symbols;
  stencil* stencils;
  /// For each context or shape.
  std::uint16_t* last_id;
  byte_view literals, lows;
  const std::uint8_t* tokens;

  /// The start of the key above, with room for max_prefix more bytes.
  std::uint8_t* key;
  std::size_t key_size;

  reference from;
  unsigned plane_count;
  std::uint64_t base, step;
  /// For each context.
  std::uint64_t* last_value;
  byte_view outliers;
  const std::uint8_t* planes;
};

struct description {
  std::size_t rows;
  std::size_t row_cells;
  std::span<field> fields;
  byte_view text;
  /// Whether a window can be loaded from anywhere in a literal.
  bool padded;
};

std::size_t description_memory(std::size_t size);

/// Takes all the streams of a region of `size`, or throws.
description take_description(byte_view& streams, std::size_t size, arena& scratch);

}  // namespace entz::columns
