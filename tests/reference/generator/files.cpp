// Blocks of any method, and the frames and files around them.
#include <algorithm>
#include <bit>

#include "reference/decoder/frame.hpp"
#include "reference/generator/writers.hpp"

namespace entz::reference {
namespace {

constexpr unsigned methods = 5;

/// Returns the seal. `checked` is the block's data, or the index.
std::uint64_t write_record(output& out, unsigned kind, const position& at, const bytes& payload,
                           const bytes& checked) {
  output header{bytes(2)};
  header.u8(kind);
  header.varint(at.decoded_offset);
  if (at.decoded_offset != 0) {
    header.varint(at.frame_offset);
    header.number(at.link, 4);
  }
  if (kind != end_kind) header.varint(checked.size());
  header.varint(payload.size());
  if (!payload.empty()) header.number(hash(checked), 8);
  header.written[0] = static_cast<std::byte>(0x80 + header.written.size() + 4);
  header.written[1] = header.written[0] ^ std::byte{0x5A};
  const std::uint64_t seal = hash(header.written) & 0xFFFFFFFF;
  header.number(seal, 4);
  append(out.written, header.written);
  append(out.written, payload);
  return seal;
}

}  // namespace

std::size_t dice::up_to(std::size_t most) {
  if (one_in(8)) return most;
  const std::size_t scale = std::size_t{1} << below(std::bit_width(most) + 1U);
  return below(std::min(scale, most + 1));
}

sample_file frame_of(const std::vector<block>& blocks) {
  output out;
  bytes data;
  out.number(0xFE015A544E8E, 6);
  std::vector<position> places;
  position next;
  for (const block& each : blocks) {
    places.push_back(next);
    append(data, each.data);
    const std::uint64_t seal = write_record(out, each.kind, next, each.payload, each.data);
    next = {data.size(), out.written.size(), seal};
  }
  output index;
  position last;
  for (const position& entry : listed(places, next)) {
    index.varint(entry.decoded_offset - last.decoded_offset);
    index.varint(entry.frame_offset - last.frame_offset);
    index.number(entry.link, 4);
    last = entry;
  }
  write_record(out, end_kind, next, index.written, index.written);
  out.number(256 + out.written.size() + 2 - next.frame_offset, 2);
  return {std::move(out.written), std::move(data)};
}

block generator::odd_block(unsigned method, std::size_t size) {
  output out;
  bytes data;
  const auto variant = static_cast<unsigned>(method == 2 || method == 4 ? random.below(6) : 0);
  switch (method) {
    case 1:
      data = write_huffman(*this, out, size);
      break;
    case 2:
      data = write_arithmetic(random, out, size, variant);
      break;
    case 3:
      data = write_lz(*this, out, size);
      break;
    case 4:
      data = write_mixing(*this, out, size, variant);
      break;
    default:
      out.written = data = odd_data(random, size);
  }
  return {16 * method + variant, std::move(out.written), std::move(data)};
}

sample_file generator::odd_file(std::size_t largest) {
  sample_file all;
  do {
    std::vector<block> blocks;
    for (const std::size_t count = random.up_to(20); blocks.size() < count;) {
      const auto method = static_cast<unsigned>(random.below(methods));
      block next = odd_block(method, 1 + random.up_to(largest - 1));
      if (next.payload.size() > next.data.size()) continue;
      used.kinds.insert(next.kind);
      blocks.push_back(std::move(next));
    }
    const sample_file frame = frame_of(blocks);
    append(all.data, frame.data);
    append(all.file, frame.file);
    all.file.resize(all.file.size() + random.up_to(600));
  } while (random.one_in(2));
  return all;
}

}  // namespace entz::reference
