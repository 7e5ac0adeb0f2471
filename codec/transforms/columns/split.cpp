// Moves a table into streams: plans its fields, finds the edges of their cells, and writes each.
#include "transforms/columns/columns.hpp"
#include "transforms/columns/field_writer.hpp"

namespace entz::columns {
namespace {

/// The arrays with an element for each row or cell may take this many times the table's size, which
/// admits fields of two bytes. A table that needs more is left alone.
constexpr std::size_t row_memory_share = 4;

constexpr std::size_t most_streams(std::size_t fields) {
  return fields * field_writer::most_streams + 1;
}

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

std::size_t split_memory(std::size_t size) {
  const std::size_t writing = arena::footprint(row_memory_share * size + sizeof(std::uint32_t)) +
                              arena::footprint<std::uint32_t>(max_fields + 1) +
                              arena::footprint(streams_room(size)) +
                              2 * arena::footprint<extent>(most_streams(most_fields(size))) +
                              field_writer::fixed_memory(size);
  return arena::footprint<field_plan>(most_fields(size)) + std::max(plan_memory(size), writing);
}

bool split_table(byte_span bytes, std::size_t /*position*/, std::uint32_t separator,
                 stream_writer& streams, arena scratch) {
  // A digit would be taken for part of a number, and a zero for what lies past the text.
  const auto between = static_cast<std::uint8_t>(separator);
  if (between == 0 || (between >= '0' && between <= '9')) return false;
  auto* const plans = scratch.take<field_plan>(most_fields(bytes.size()));
  const std::span<const field_plan> fields = plan_fields(bytes, between, plans, scratch);
  if (fields.empty() || fields.size() * (field_load + pattern_load) > max_load(bytes.size()))
    return false;
  const std::size_t row_memory =
      fields.size() * sizeof(std::uint32_t) + field_writer::row_memory(fields);
  // This also keeps the cells fewer than the bytes, as the format requires.
  static_assert(row_memory_share <= sizeof(std::uint32_t));
  const grid table =
      cut_cells(bytes, between, fields, row_memory_share * bytes.size() / row_memory, scratch);
  if (table.rows == 0) return false;

  const byte_span room =
      streams.room().first(std::min(streams.room().size(), streams_room(bytes.size())));
  output head(room, scratch.take<extent>(most_streams(fields.size())));
  output planes({scratch.take(room.size()), room.size()},
                scratch.take<extent>(most_streams(fields.size())));
  head.put_number(table.rows);
  head.put_number(fields.size());
  field_writer writer(table, fields, between, head, planes, scratch);
  for (std::size_t index = 0; index < fields.size(); ++index) writer.write_field(index);
  writer.write_text();
  head.put(planes.bytes());
  if (head.overflowed() || planes.overflowed()) return false;

  for (const output* part : {&head, &planes}) {
    for (const extent stream : part->streams()) streams.add(stream.size, stream.kind);
  }
  std::fill(bytes.begin(), bytes.end(), 0);
  return true;
}

}  // namespace entz::columns
