// Applies a plan to a copy of the block, and codes the result and its streams.
#include <initializer_list>

#include "base/checksum.hpp"
#include "transforms/header_prefix.hpp"
#include "transforms/input_codec.hpp"
#include "transforms/transformed.hpp"

namespace entz {
namespace {

/// At the quick levels, code with less than this between its regions is one extent. Tables for each
/// would save under 1%, and make a tar of small programs a fifth slower to decode.
constexpr std::size_t least_quick_gap = 64 << 10;

/// Streams past this many share their tables.
std::size_t most_streams(std::size_t size) { return size / 256 + 64; }

/// Two sizes and an id for each region, the count, the seal, and the fields before each input.
std::size_t directory_room(std::size_t regions) { return regions * 9 + 32; }

/// Holds either a prefix, or the streams at their largest after a small one.
std::size_t buffer_size(std::size_t size) { return streams_room(size) + prefix_slack; }

/// Returns how many regions took effect.
std::size_t apply_regions(byte_span block, std::span<claimed_region> regions,
                          stream_writer& streams, arena scratch) {
  std::size_t count = 0;
  for (claimed_region& each : regions) {
    if (each.row == nullptr) continue;
    const byte_span bytes = block.subspan(each.start, each.size);
    if (each.row->unit->apply(bytes, each.start, each.parameter, streams, scratch)) {
      ++count;
    } else {
      each.row = nullptr;
    }
  }
  return count;
}

extent_list extents_of(std::span<const claimed_region> regions, const options& settings,
                       arena& scratch) {
  const std::size_t least_gap = is_thorough(settings) ? 0 : least_quick_gap;
  auto* const extents = scratch.take<extent>(2 * regions.size());
  std::size_t count = 0;
  std::size_t end = 0;
  for (const claimed_region& each : regions) {
    if (each.row == nullptr) continue;
    const auto gap = static_cast<std::uint32_t>(each.start - end);
    const auto size = static_cast<std::uint32_t>(each.size);
    if (each.row->is_filter() && gap < least_gap && count != 0 &&
        extents[count - 1].kind == each.row->leaves) {
      extents[count - 1].size += gap + size;
    } else {
      if (gap != 0) extents[count++] = {gap};
      extents[count++] = {size, each.row->leaves};
    }
    end = each.start + each.size;
  }
  return {extents, count};
}

std::uint8_t* put_regions(std::uint8_t* to, std::span<const claimed_region> regions,
                          std::size_t count) {
  std::uint8_t* next = put_varint(to, count);
  if (count == 0) return next;
  std::size_t end = 0;
  for (const claimed_region& each : regions) {
    if (each.row == nullptr) continue;
    next = put_varint(put_varint(next, each.start - end), each.size);
    *next++ = each.row->id;
    end = each.start + each.size;
  }
  store(next, static_cast<std::uint32_t>(checksum({to, next})));
  return next + sizeof(std::uint32_t);
}

}  // namespace

std::size_t transformed_encode_memory(std::size_t size, const options& settings) {
  const std::size_t largest_step = std::max(
      {rows_encode_memory(size), prefix_encode_memory(size, settings),
       input_encode_memory(max_streams_size(size),
                           std::max(most_streams(size), 2 * max_regions(size)), settings)});
  return 2 * arena::footprint(buffer_size(size)) + arena::footprint<extent>(most_streams(size)) +
         arena::footprint<extent>(2 * max_regions(size)) +
         arena::footprint(directory_room(max_regions(size))) + largest_step;
}

std::size_t encode_transformed(byte_view in, std::uint64_t check, const block_plan& plan,
                               byte_span out, const options& settings, arena scratch) {
  if (plan.empty()) return 0;
  // A method needs an output as long as its input, so two buffers take turns. `work` holds the
  // block and at last the coded streams; `side` holds the prefix and then the streams.
  const byte_span work(scratch.take(buffer_size(in.size())), buffer_size(in.size()));
  const byte_span side(scratch.take(work.size()), work.size());
  const std::span stream_extents(scratch.take<extent>(most_streams(in.size())),
                                 most_streams(in.size()));
  const byte_span block = work.first(in.size());
  std::memcpy(block.data(), in.data(), in.size());

  side[0] = 0;
  byte_view prefix = side.first(1);
  stream_writer headers(out, stream_extents);
  const bool has_headers = plan.headers && header_row().unit->apply(block, 0, 0, headers, scratch);
  if (has_headers)
    prefix =
        side.first(put_prefix(headers.bytes(), headers.extents(), check, side, settings, scratch));

  const byte_span room = side.subspan(prefix.size());
  stream_writer streams(room.first(std::min(room.size(), max_streams_size(in.size()))),
                        stream_extents);
  const std::size_t applied = apply_regions(block, plan.regions, streams, scratch);
  if (applied == 0 && !has_headers) return 0;

  std::uint8_t* const directory = scratch.take(directory_room(applied));
  const extent_list block_extents = extents_of(plan.regions, settings, scratch);
  const coded_payload coded_block = encode_input(block, block_extents, out, settings, scratch);
  std::uint8_t* next = put_regions(directory, plan.regions, applied);
  next = put_varint(next, streams.bytes().size());
  byte_view stream_code;
  if (!streams.bytes().empty()) {
    const coded_payload coded = encode_input(streams.bytes(), streams.extents(),
                                             work.first(streams.bytes().size()), settings, scratch);
    next = put_varint(next, 1 + coded.size);
    *next++ = coded.kind;
    stream_code = work.first(coded.size);
  }

  const std::initializer_list<byte_view> front = {
      prefix, {directory, next}, stream_code, {&coded_block.kind, 1}};
  std::size_t front_size = 0;
  for (const byte_view field : front) front_size += field.size();
  if (front_size + coded_block.size >= in.size()) return 0;
  std::memmove(&out[front_size], out.data(), coded_block.size);
  auto to = out.begin();
  for (const byte_view field : front) to = std::copy(field.begin(), field.end(), to);
  return front_size + coded_block.size;
}

}  // namespace entz
