#include "transforms/columns/description.hpp"

namespace entz::columns {
namespace {

/// The bytes that one unit of load stands for.
constexpr std::size_t load_unit = sizeof(cell);
static_assert(sizeof(stencil) <= pattern_load * load_unit);
static_assert(sizeof(field) + 3 * arena::alignment + shapes * sizeof(std::uint16_t) +
                  sizeof(std::uint64_t) <=
              field_load * load_unit);

byte_view take_sized(byte_view& in) {
  return take_bytes(in, load<std::uint32_t>(take_bytes(in, sizeof(std::uint32_t)).data()));
}

void charge(std::size_t& spare_load, std::size_t load) {
  if (load > spare_load) throw_corrupt("a table's dictionaries are too large for its size");
  spare_load -= load;
}

template <class T>
T* take_zeros(std::size_t count, arena& scratch) {
  T* const values = scratch.take<T>(count);
  std::fill_n(values, count, 0);
  return values;
}

void take_number_model(byte_view& in, field& next, bool has_left) {
  const std::uint8_t from = take_byte(in);
  if (from > static_cast<unsigned>(has_left ? reference::left : reference::above))
    throw_corrupt("a column's numbers refer to nothing");
  next.from = static_cast<reference>(from);
  next.plane_count = take_byte(in);
  if (next.plane_count == 0 || next.plane_count > max_planes)
    throw_corrupt("a column's numbers have an impossible width");
  next.base = unzigzag(take_varint(in));
  next.step = take_varint(in);
  next.outliers = take_sized(in);
}

}  // namespace

std::size_t description_memory(std::size_t size) {
  return arena::footprint(max_load(size) * load_unit);
}

description take_description(byte_view& streams, std::size_t size, arena& scratch) {
  const std::uint64_t rows = take_varint(streams);
  const std::uint64_t count = take_varint(streams);
  if (count == 0 || count > max_fields) throw_corrupt("a table has too many columns, or none");
  if (rows == 0 || rows > size / count) throw_corrupt("a table has too many rows, or none");
  std::size_t spare_load = max_load(size);
  charge(spare_load, count * field_load);
  const std::span fields(scratch.take<field>(count), count);

  std::size_t row_cells = 0;
  bool has_left = false;
  for (std::size_t index = 0; index < count; ++index) {
    field& next = fields[index] = {};
    const std::uint8_t kind = take_byte(streams);
    if (kind > static_cast<unsigned>(field_kind::keys)) throw_corrupt("an unknown kind of column");
    next.kind = static_cast<field_kind>(kind);
    next.delimiter = take_byte(streams);
    next.first_cell = row_cells++;
    if (next.kind == field_kind::text) continue;
    if (next.kind == field_kind::keys) {
      ++row_cells;
      next.literals = take_sized(streams);
      next.key = take_zeros<std::uint8_t>(2 * max_prefix, scratch);
      continue;
    }

    next.parent = take_varint(streams);
    std::size_t contexts = 1;
    if (next.parent != 0) {
      if (next.parent > index || fields[index - next.parent].kind != field_kind::symbols)
        throw_corrupt("a column's parent is not an earlier column of symbols");
      contexts = fields[index - next.parent].entries;
      charge(spare_load, contexts);
    }
    next.entries = take_varint(streams);
    if (next.entries == 0 || next.entries > std::min<std::size_t>(rows, max_entries))
      throw_corrupt("a column's dictionary has too many entries, or none");
    next.literals = take_sized(streams);
    next.lows = take_sized(streams);
    if (next.kind == field_kind::symbols) {
      charge(spare_load, next.entries);
      next.symbols = scratch.take<cell>(next.entries);
      next.last_id = take_zeros<std::uint16_t>(contexts, scratch);
      continue;
    }
    charge(spare_load, next.entries * pattern_load);
    next.stencils = scratch.take<stencil>(next.entries);
    next.last_id = take_zeros<std::uint16_t>(shapes, scratch);
    next.last_value = take_zeros<std::uint64_t>(contexts, scratch);
    take_number_model(streams, next, has_left);
    has_left = true;
  }

  const byte_view text = take_sized(streams);
  const bool padded = streams.size() >= window_size;
  for (field& each : fields) {
    if (each.kind == field_kind::text) continue;
    each.tokens = take_bytes(streams, rows).data();
    each.planes = take_bytes(streams, rows * each.plane_count).data();
  }
  return {rows, row_cells, fields, text, padded};
}

}  // namespace entz::columns
