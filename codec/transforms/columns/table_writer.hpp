// Writes a table's streams under a given plan, without touching the table.
#pragma once

#include <optional>

#include "methods/extent.hpp"
#include "transforms/columns/plan.hpp"

namespace entz::columns {

struct table_streams {
  byte_view bytes;
  extent_list extents;
};

/// The most extents of a table with `fields`.
std::size_t most_streams(std::size_t fields);
/// Scratch bytes for a text of up to `size`, with up to most_fields(size).
std::size_t write_memory(std::size_t size);

/// `separator` is neither zero nor a digit. The streams go to the start of `room`, which is at most
/// streams_room() of the text. Nothing if they do not fit, or if the text has too many cells for
/// its size.
std::optional<table_streams> write_table(byte_view text, std::uint8_t separator,
                                         std::span<const field_plan> fields, byte_span room,
                                         extent* extents, arena scratch);

}  // namespace entz::columns
