#include "frame/repeats/copy_list.hpp"

#include <array>

#include "base/checksum.hpp"
#include "base/zigzag.hpp"
#include "methods/method.hpp"

namespace entz::repeats {
namespace {

/// A copy may start near the end of one of this many before it. An edited file alternates between
/// its old version and each later set of edits, and every one of those moves steadily on.
constexpr unsigned recent_copies = 8;

/// The copies' fields are sent in this many columns, so that each has its own statistics.
constexpr std::size_t columns = 4;
/// Three numbers below 2^28 and a selector.
constexpr std::size_t max_copy_bytes = 3 * 4 + 1;
/// The list's size, the kept bytes' check, two counts and the table's size.
constexpr std::size_t fixed_bytes = 3 + 8 + 1 + 3 + 3;
constexpr std::size_t max_source_bytes = max_varint_size + sizeof(block_name::check);

/// Tables are small and their repeats are short, so the optimal parser earns its time.
constexpr options table_settings = {.level = 7, .method = method::lz};

constexpr std::size_t most_copies(std::size_t size) {
  return std::min(size / min_copy, max_copies);
}
constexpr std::size_t most_table(std::size_t size) { return most_copies(size) * max_copy_bytes; }

struct address {
  unsigned selector;
  std::uint64_t number;
};

address address_of(std::span<const copy> copies, std::size_t index) {
  const copy& next = copies[index];
  address best = {recent_copies + next.source, next.offset};
  for (unsigned back = 0; back < std::min<std::size_t>(recent_copies, index); ++back) {
    const copy& earlier = copies[index - 1 - back];
    const std::uint64_t step = zigzag(std::uint64_t{next.offset} - earlier.offset - earlier.size);
    if (earlier.source == next.source && step < best.number) best = {back, step};
  }
  return best;
}

/// Returns the table's size, and sets the size of each column.
std::size_t write_table(std::span<const copy> copies, std::uint8_t* table,
                        std::array<extent, columns>& extents) {
  std::uint8_t* next = table;
  for (std::size_t column = 0; column < columns; ++column) {
    const std::uint8_t* const start = next;
    for (std::size_t index = 0; index < copies.size(); ++index) {
      const address from = column >= 2 ? address_of(copies, index) : address{};
      const std::array<std::uint64_t, columns> fields = {
          copies[index].gap, copies[index].size - min_copy, from.selector, from.number};
      next = put_varint(next, fields[column]);
    }
    extents[column].size = static_cast<std::uint32_t>(next - start);
  }
  return static_cast<std::size_t>(next - table);
}

std::uint32_t take_at_most(byte_view& in, std::uint64_t most, const char* cause) {
  const std::uint64_t value = take_varint(in);
  if (value > most) throw_corrupt(cause);
  return static_cast<std::uint32_t>(value);
}

constexpr const char* past_block = "a far repeat runs past its block";

void read_table(byte_view table, std::size_t sources, std::span<copy> copies) {
  for (copy& each : copies) each.gap = take_at_most(table, max_block_size, past_block);
  for (copy& each : copies) each.size = min_copy + take_at_most(table, max_block_size, past_block);
  for (copy& each : copies)
    each.source = take_at_most(table, recent_copies + sources, "a far repeat has no source");
  for (std::size_t index = 0; index < copies.size(); ++index) {
    copy& each = copies[index];
    std::uint64_t offset = take_varint(table);
    if (each.source >= recent_copies) {
      each.source -= recent_copies;
    } else {
      if (each.source >= index) throw_corrupt("a far repeat has no source");
      const copy& earlier = copies[index - 1 - each.source];
      each.source = earlier.source;
      offset = earlier.offset + earlier.size + unzigzag(offset);
    }
    if (offset > max_block_size) throw_corrupt(not_kept);
    each.offset = static_cast<std::uint32_t>(offset);
  }
  if (!table.empty()) throw_corrupt("a table of far repeats has bytes left over");
}

std::vector<run> runs_of(std::span<const copy> copies, const record& block) {
  std::vector<run> runs;
  runs.reserve(2 * copies.size() + 1);
  std::size_t end = 0;
  std::size_t kept = 0;
  const auto add = [&](std::size_t size, std::uint32_t source, std::size_t offset) {
    if (size > block.size - end) throw_corrupt(past_block);
    end += size;
    if (size != 0)
      runs.push_back({static_cast<std::uint32_t>(end), source, static_cast<std::uint32_t>(offset)});
  };
  for (const copy& each : copies) {
    add(each.gap, 0, kept);
    kept += each.gap;
    if (each.source == 0 && each.offset + each.size > kept)
      throw_corrupt("a far repeat refers forward");
    add(each.size, each.source, each.offset);
  }
  if (kept + block.size - end != block.kept.size)
    throw_corrupt("a block's far repeats and kept bytes do not add up");
  add(block.size - end, 0, kept);
  return runs;
}

std::vector<block_name> take_sources(byte_view& in, std::uint64_t decoded) {
  std::vector<block_name> sources(take_at_most(in, max_sources, "a block has too many sources"));
  for (block_name& each : sources) {
    const std::uint64_t distance = take_varint(in);
    if (distance - 1 >= decoded) throw_corrupt("a far repeat's source is not an earlier block");
    each = {decoded - distance, load<std::uint32_t>(take_bytes(in, sizeof each.check).data())};
  }
  return sources;
}

}  // namespace

std::size_t list_memory(std::size_t size) {
  // An encoder's vector of copies can be twice their size, and its table comes on top.
  return (most_copies(size) + 1) * (2 * sizeof(copy) + max_copy_bytes) +
         max_sources * (sizeof(block_name) + max_source_bytes) + fixed_bytes;
}

std::size_t list_encode_memory(std::size_t size) {
  return arena::footprint(most_table(size)) +
         lz_method.encode_memory(most_table(size), table_settings);
}

std::size_t list_decode_memory(std::size_t size) {
  return arena::footprint<copy>(most_copies(size)) + arena::footprint(most_table(size)) +
         lz_method.decode_memory(most_table(size), 0);
}

std::size_t list_room(const copy_list& list) {
  return fixed_bytes + list.sources.size() * max_source_bytes + list.copies.size() * max_copy_bytes;
}

written_list write_list(const copy_list& list, std::uint64_t decoded, byte_span out,
                        arena scratch) {
  std::uint8_t* const start = &out[3];
  store(start, list.kept_check);
  std::uint8_t* next = put_varint(start + sizeof list.kept_check, list.sources.size());
  for (const block_name& each : list.sources) {
    next = put_varint(next, decoded - each.decoded);
    store(next, each.check);
    next += sizeof each.check;
  }
  next = put_varint(next, list.copies.size());
  if (!list.copies.empty()) {
    std::uint8_t* const table = scratch.take(list.copies.size() * max_copy_bytes);
    std::array<extent, columns> extents;
    const std::size_t size = write_table(list.copies, table, extents);
    next = put_varint(next, size);
    const std::size_t coded =
        lz_method.encode({table, size}, extents, {next, size}, table_settings, scratch);
    next = coded != 0 ? next + coded : std::copy_n(table, size, next);
  }
  const byte_view fields(start, next);
  const std::uint64_t check = checksum(fields);
  std::uint8_t* const place = put_varint(out.data(), fields.size());
  std::memmove(place, start, fields.size());
  return {varint_size(fields.size()) + fields.size(), check};
}

std::size_t list_size(byte_view start, const record& block) {
  const std::uint64_t size = take_varint(start);
  if (size > block.payload_size - varint_size(size))
    throw_corrupt("a list of far repeats runs past its payload");
  return varint_size(size) + size;
}

run_list read_list(const record& block, byte_view payload, arena scratch) {
  const std::size_t size = list_size(payload, block);
  byte_view in = payload.first(size);
  take_varint(in);
  if (checksum(in) != block.check) throw_corrupt("a list of far repeats fails its checksum");

  run_list list;
  list.kept = {.at = block.at,
               .kind = block.kept.kind,
               .size = block.kept.size,
               .payload_size = block.payload_size - size,
               .check = load<std::uint64_t>(take_bytes(in, sizeof block.check).data()),
               .header_size = block.header_size + size};
  if (list.kept.payload_size > list.kept.size ||
      (list.kept.payload_size == 0 && list.kept.size != 0))
    throw_corrupt("the size of a block's kept bytes is out of range");
  list.sources = take_sources(in, block.at.decoded);

  const std::size_t count = take_at_most(in, most_copies(block.size), "too many far repeats");
  const std::span copies(scratch.take<copy>(count), count);
  byte_view table = in;
  if (count != 0) {
    const std::size_t table_size =
        take_at_most(in, count * max_copy_bytes, "a table of far repeats is too long");
    table = in;
    if (in.size() < table_size) {
      const byte_span room(scratch.take(table_size), table_size);
      lz_method.decode(in, room, 0, scratch);
      table = room;
    }
    if (table.size() != table_size) throw_corrupt("a table of far repeats is too long");
  }
  read_table(table, list.sources.size(), copies);
  list.runs = runs_of(copies, block);
  return list;
}

}  // namespace entz::repeats
