#include "reference/decoder/frame.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "reference/decoder/arithmetic.hpp"
#include "reference/decoder/huffman.hpp"
#include "reference/decoder/lz.hpp"
#include "reference/decoder/mixing.hpp"
#include "reference/decoder/parts.hpp"
#include "reference/decoder/repeats.hpp"
#include "reference/decoder/transforms.hpp"

namespace entz::reference {
namespace {

header read_header(input& in) {
  header found;
  const unsigned lead = input(in).u8();
  must(lead >= 0x80 + 9 && lead <= 0x80 + 56, "a header must have 9 to 56 bytes");
  found.length = lead - 0x80;
  const auto sealed = in.take(found.length - 4);
  found.seal = in.number(4);
  must(found.seal == (hash(sealed) & 0xFFFFFFFF), "a header must match its seal");

  input fields(sealed.subspan(1));
  must(fields.u8() == (lead ^ 0x5A), "the mirror must match the lead");
  found.kind = fields.u8();
  found.at.decoded_offset = fields.varint();
  if (found.at.decoded_offset != 0) {
    found.at.frame_offset = fields.varint();
    found.at.link = fields.number(4);
  }
  if (found.kind != end_kind) found.size = fields.varint();
  if (found.kind == repeats_kind) {
    const std::uint64_t window = fields.varint();
    must(window >= 1 << 10 && window <= 1 << 24, "a window must be 1 MiB to 16 GiB");
    found.window = 1024 * window;
    found.kept_kind = fields.u8();
    found.kept_size = fields.varint();
    must(found.kept_size <= found.size, "a block must not keep more than its size");
  }
  found.payload_size = fields.varint();
  if (found.payload_size != 0) found.check = fields.number(8);
  must(fields.rest().empty(), "the fields must fill the header");
  return found;
}

void check_index(input index, const std::vector<position>& blocks, const position& end) {
  position before;
  for (const position& block : listed(blocks, end)) {
    must(index.varint() == block.decoded_offset - before.decoded_offset &&
             index.varint() == block.frame_offset - before.frame_offset &&
             index.number(4) == block.link,
         "the index must follow from the headers");
    before = block;
  }
  must(index.rest().empty(), "the index must have no more entries");
}

void read_frame(input& in, bytes& out) {
  must(in.number(4) == 0x5A544E8E, "a frame must open with the magic");
  const std::uint64_t version = in.number(2);
  must(version == 0xFE01 || version == 0xFD02, "the version must be 1 or 2");
  std::vector<position> blocks;
  repeat_window window;
  for (position expected;;) {
    const std::size_t before = in.rest().size();
    const header record = read_header(in);
    must(record.at == expected, "a record must have its position");
    const auto payload = in.take(record.payload_size);
    if (record.kind == end_kind) {
      must(payload.empty() || hash(payload) == record.check, "the index must match its check");
      check_index(input(payload), blocks, record.at);
      must(in.number(2) == 256 + record.length + payload.size() + 2,
           "the trailer must give the end record's length");
      return;
    }
    must(record.size >= 1 && record.size <= 1 << 26, "a block must have 1 to 2^26 bytes");
    bytes data;
    if (record.kind == parts_kind) {
      data = read_parts(record, in);
    } else if (record.kind == repeats_kind) {
      must(payload.size() <= record.size + 64, "a payload must have at most size + 64 bytes");
      data = read_repeats(record, input(payload), window);
    } else {
      data = read_block(record.kind, payload, record.size, record.check);
    }
    out.insert(out.end(), data.begin(), data.end());
    blocks.push_back(expected);
    expected = {expected.decoded_offset + data.size(),
                expected.frame_offset + before - in.rest().size(),
                record.kind == parts_kind ? closer_seal(data, record.seal) : record.seal};
  }
}

}  // namespace

std::uint64_t hash(std::span<const std::byte> data) {
  return XXH3_64bits(data.data(), data.size());
}

std::vector<position> listed(const std::vector<position>& blocks, const position& end) {
  unsigned b = 12;
  while (end.frame_offset >> (b + 11) != 0) ++b;
  std::vector<position> entries;
  for (std::size_t i = 1; i < blocks.size(); ++i) {
    if (blocks[i].frame_offset >> b != blocks[i - 1].frame_offset >> b)
      entries.push_back(blocks[i]);
  }
  return entries;
}

bytes decode_payload(unsigned kind, std::span<const std::byte> payload, std::size_t size,
                     std::uint64_t check) {
  if (kind == 0xB0 || (kind >= 0xC3 && kind <= 0xC5))
    return read_transformed(input(payload), size, kind - 0x80, check);
  switch (kind) {
    case 0x00:
      must(payload.size() == size, "a stored block's sizes must be equal");
      return {payload.begin(), payload.end()};
    case 0x10:
      return read_huffman(input(payload), size);
    case 0x20:
    case 0x21:
    case 0x22:
    case 0x23:
    case 0x24:
    case 0x25:
      return read_arithmetic(input(payload), size, kind % 16);
    case 0x30:
      return read_lz(input(payload), size);
    case 0x40:
    case 0x41:
    case 0x42:
    case 0x43:
    case 0x44:
    case 0x45:
      return read_mixing(input(payload), size, kind % 16);
    default:
      throw refusal("the method and variant must be known");
  }
}

bytes read_block(unsigned kind, std::span<const std::byte> payload, std::size_t size,
                 std::uint64_t check) {
  must(!payload.empty() && payload.size() <= size, "a payload must have 1 to size bytes");
  bytes data = decode_payload(kind, payload, size, check);
  must(hash(data) == check, "a block must match its check");
  return data;
}

bytes decode(std::span<const std::byte> file) {
  input in(file);
  bytes out;
  do {
    read_frame(in, out);
    while (!in.rest().empty() && input(in).u8() == 0) in.take(1);
  } while (!in.rest().empty());
  return out;
}

}  // namespace entz::reference
