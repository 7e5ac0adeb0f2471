// Tar headers as a row of the table: they move to one stream, and leave zeros.
#include "transforms/tar/walk.hpp"
#include "transforms/transform.hpp"

namespace entz {
namespace {

region find(byte_view bytes, arena /*scratch*/) {
  return {0, tar::has_listed(bytes, false) ? bytes.size() : 0};
}

bool apply(byte_span bytes, std::size_t /*position*/, std::uint32_t /*parameter*/,
           stream_writer& streams, arena /*scratch*/) {
  tar::stream_packer packer(bytes, streams.room());
  tar::add_listed(bytes, packer);
  const std::size_t size = packer.finish();
  for (tar::stream_reader entries(streams.room().first(size), bytes.size()); !entries.done();) {
    const tar::entry run = entries.take();
    std::memset(&bytes[run.offset], 0, run.size);
  }
  streams.add(size, content::unknown);
  return size != 0;
}

/// Takes all of `streams`. A run must cover only zeros, so that each byte is stored just once.
void undo(byte_span bytes, std::size_t /*position*/, byte_view& streams, arena /*scratch*/) {
  for (tar::stream_reader entries(take_bytes(streams, streams.size()), bytes.size());
       !entries.done();) {
    const tar::entry run = entries.take();
    std::uint8_t any = 0;
    for (const std::uint8_t byte : bytes.subspan(run.offset, run.size)) any |= byte;
    if (any != 0) throw_corrupt("a tar header lies over other data");
    tar::restore(run, &bytes[run.offset]);
  }
}

}  // namespace

extern const transform tar_transform = {no_scratch, no_scratch, find, apply, undo};

}  // namespace entz
