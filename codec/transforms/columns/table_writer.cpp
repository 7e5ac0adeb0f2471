#include "transforms/columns/table_writer.hpp"

#include "transforms/columns/field_writer.hpp"

namespace entz::columns {
namespace {

/// The arrays with an element for each row or cell may take this many times the table's size, which
/// admits fields of two bytes. A table that needs more is left alone.
constexpr std::size_t row_memory_share = 4;

/// A grid with one column for each field; without rows if there are more than `most_rows`.
grid cut_cells(byte_view text, std::uint8_t separator, std::span<const field_plan> fields,
               std::size_t most_rows, arena& scratch) {
  auto* const edges = scratch.take<std::uint32_t>(most_rows * fields.size() + 1);
  auto* const row_edges = scratch.take<std::uint32_t>(max_fields + 1);
  return run_tuned([=] {
    const std::size_t columns = fields.back().end;
    std::uint32_t* next = edges;
    std::size_t rows = 0;
    for (*next = 0; *next < text.size(); ++rows) {
      if (rows == most_rows) return grid{};
      split_row(text, *next, separator, columns, row_edges);
      for (const field_plan& field : fields) *++next = row_edges[field.end];
    }
    return grid{text, edges, fields.size(), rows};
  });
}

}  // namespace

std::size_t most_streams(std::size_t fields) { return fields * field_writer::most_streams + 1; }

std::size_t write_memory(std::size_t size) {
  return arena::footprint(row_memory_share * size + sizeof(std::uint32_t)) +
         arena::footprint<std::uint32_t>(max_fields + 1) + arena::footprint(streams_room(size)) +
         arena::footprint<extent>(most_streams(most_fields(size))) +
         field_writer::fixed_memory(size);
}

std::optional<table_streams> write_table(byte_view text, std::uint8_t separator,
                                         std::span<const field_plan> fields, byte_span room,
                                         extent* extents, arena scratch) {
  if (fields.size() * (field_load + pattern_load) > max_load(text.size())) return std::nullopt;
  const std::size_t row_memory =
      fields.size() * sizeof(std::uint32_t) + field_writer::row_memory(fields);
  // This also keeps the cells fewer than the bytes, as the format requires.
  static_assert(row_memory_share <= sizeof(std::uint32_t));
  const grid table =
      cut_cells(text, separator, fields, row_memory_share * text.size() / row_memory, scratch);
  if (table.rows == 0) return std::nullopt;

  output head(room, extents);
  std::uint8_t* const plane_room = scratch.take(room.size());
  output planes({plane_room, room.size()}, scratch.take<extent>(most_streams(fields.size())));
  head.put_number(table.rows);
  head.put_number(fields.size());
  field_writer writer(table, fields, separator, head, planes, scratch);
  for (std::size_t index = 0; index < fields.size(); ++index) writer.write_field(index);
  writer.write_text();
  if (planes.overflowed()) return std::nullopt;
  byte_view rest = planes.bytes();
  for (const extent plane : planes.streams()) {
    head.put(take_bytes(rest, plane.size));
    head.end_stream(plane.kind);
  }
  if (head.overflowed()) return std::nullopt;
  return table_streams{head.bytes(), head.streams()};
}

}  // namespace entz::columns
