// Tar headers as a row of the table: they move to one stream, and leave zeros.
#include "transforms/tar/walk.hpp"
#include "transforms/transform.hpp"

namespace entz {
namespace {

std::size_t encode_memory(std::size_t size) {
  return arena::footprint<tar::run>(tar::max_entries(size));
}

region find(byte_view bytes, arena /*scratch*/) {
  return {0, tar::has_listed(bytes, false) ? bytes.size() : 0};
}

bool apply(byte_span bytes, std::size_t /*position*/, std::uint32_t /*parameter*/,
           stream_writer& streams, arena scratch) {
  const auto runs = tar::find_listed(bytes, scratch.take<tar::run>(tar::max_entries(bytes.size())));
  if (runs.empty() || !tar::put_stream(bytes, runs, streams)) return false;
  for (const tar::run& each : runs) std::memset(&bytes[each.offset], 0, each.size);
  return true;
}

/// Takes all of `streams`. A run must cover only zeros, so that each byte is stored just once.
void undo(byte_span bytes, std::size_t /*position*/, byte_view& streams, arena /*scratch*/) {
  for (tar::stream_reader entries(take_bytes(streams, streams.size()), bytes.size());
       entries.next();) {
    const byte_span hole = bytes.subspan(entries.offset(), entries.bytes().size());
    std::uint8_t any = 0;
    for (const std::uint8_t byte : hole) any |= byte;
    if (any != 0) throw_corrupt("a tar header lies over other data");
    std::memcpy(hole.data(), entries.bytes().data(), hole.size());
  }
}

}  // namespace

extern const transform tar_transform = {encode_memory, no_scratch, find, apply, undo};

}  // namespace entz
