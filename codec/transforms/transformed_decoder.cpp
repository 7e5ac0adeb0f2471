// Decodes a transformed block straight into its output, and undoes each transform there.
#include <string>

#include "base/checksum.hpp"
#include "transforms/header_prefix.hpp"
#include "transforms/input_kind.hpp"
#include "transforms/transformed.hpp"

namespace entz {
namespace {

/// Takes a region list up to its seal, and calls visit(start, size, id) for each region.
template <class Visit>
void take_regions(byte_view& list, std::size_t block_size, Visit visit) {
  std::uint64_t count = take_varint(list);
  if (count > max_regions(block_size)) throw_corrupt("a block has too many regions");
  for (std::size_t end = 0; count > 0; --count) {
    const std::uint64_t gap = take_varint(list);
    const std::uint64_t size = take_varint(list);
    if (gap > block_size - end || size > block_size - end - gap)
      throw_corrupt("a region lies outside its block");
    if (size == 0) throw_corrupt("a region is empty");
    visit(end + gap, size, take_byte(list));
    end += gap + size;
  }
}

/// Returns a list whose regions all fit and are all known. Only its seal tells a transform of a
/// newer entz from a damaged id.
byte_view take_region_list(byte_view& payload, std::size_t block_size) {
  const std::uint8_t* const start = payload.data();
  bool any = false;
  int unknown = -1;
  take_regions(payload, block_size, [&](std::size_t, std::size_t, std::uint8_t id) {
    any = true;
    if (find_transform(id) == nullptr) unknown = id;
  });
  const byte_view list(start, payload.data());
  if (any && load<std::uint32_t>(take_bytes(payload, sizeof(std::uint32_t)).data()) !=
                 static_cast<std::uint32_t>(checksum(list)))
    throw_corrupt("a region list fails its check");
  if (unknown >= 0) throw error(errc::unsupported, "transform " + std::to_string(unknown));
  return list;
}

void decode_regions(std::uint8_t kind, byte_view payload, byte_span out, arena scratch) {
  byte_view list = take_region_list(payload, out.size());
  const std::uint64_t streams_size = take_varint(payload);
  if (streams_size > max_streams_size(out.size())) throw_corrupt("a block's streams are too long");
  const byte_view stream_code = take_bytes(payload, streams_size != 0 ? take_varint(payload) : 0);
  decode_input(kind, payload, out, scratch);

  const byte_span decoded(scratch.take(streams_size), streams_size);
  if (streams_size != 0) decode_input(kind, stream_code, decoded, scratch);
  byte_view streams = decoded;
  take_regions(list, out.size(), [&](std::size_t start, std::size_t size, std::uint8_t id) {
    const transform_row& row = *find_transform(id);
    if (size > row.max_size) throw_corrupt("a region is too long for its transform");
    row.unit->undo(out.subspan(start, size), start, streams, scratch);
  });
  if (!streams.empty()) throw_corrupt("a block's streams have bytes left over");
}

}  // namespace

std::size_t transformed_decode_memory(std::uint8_t kind, std::size_t size) {
  const std::size_t streams = max_streams_size(size);
  const std::size_t largest_step =
      std::max(input_decode_memory(kind, streams), rows_decode_memory(size));
  return std::max(arena::footprint(streams) + largest_step, prefix_decode_memory(size));
}

void decode_transformed(std::uint8_t kind, std::uint64_t check, byte_view payload, byte_span out,
                        arena scratch) {
  const byte_view prefix = take_prefix(payload);
  decode_regions(kind, payload, out, scratch);
  byte_view headers = decode_prefix(prefix, check, out.size(), scratch);
  if (!headers.empty()) header_row().unit->undo(out, 0, headers, scratch);
}

}  // namespace entz
