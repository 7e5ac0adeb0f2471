#include "reference/decoder/transforms.hpp"

#include <algorithm>
#include <array>

#include "reference/decoder/columns.hpp"
#include "reference/decoder/records.hpp"

namespace entz::reference {
namespace {

struct region {
  std::uint64_t start = 0;
  std::uint64_t size = 0;
  unsigned id = 0;
};

unsigned byte_at(std::span<const std::byte> data, std::size_t at) {
  return std::to_integer<unsigned>(data[at]);
}

void put_number(std::span<std::byte> to, std::uint64_t value) {
  for (std::byte& each : to) {
    each = static_cast<std::byte>(value);
    value >>= 8;
  }
}

bytes read_input(input in, std::size_t size, unsigned block_kind) {
  const unsigned kind = in.u8();
  must(kind == block_kind || kind == 0 || kind / 16 == 3,
       "an input must have a kind that its block allows");
  return decode_payload(kind, in.rest(), size);
}

bytes read_prefix(input& in, std::size_t size, std::uint64_t check) {
  const std::uint64_t length = in.varint();
  if (length == 0) return {};
  const std::uint64_t stream_size = in.varint();
  must(stream_size >= 1 && stream_size <= size, "the header stream must have 1 to size bytes");
  input prefix(in.take(length));
  const std::uint64_t expected = prefix.number(8);
  bytes stream = read_input(prefix, stream_size, 0x30);
  must(header_check(stream, check) == expected, "the header stream must match its check");
  return stream;
}

std::vector<region> read_regions(input& in, std::size_t size) {
  const auto list = in.rest();
  const std::uint64_t count = in.varint();
  must(count <= size / 512 + 1, "the regions must not be too many");
  std::vector<region> regions;
  for (std::uint64_t end = 0; regions.size() < count;) {
    const std::uint64_t gap = in.varint();
    const std::uint64_t length = in.varint();
    must(gap <= size && length >= 1 && length <= size && end + gap + length <= size,
         "a region must lie within the block");
    regions.push_back({end + gap, length, in.u8()});
    end += gap + length;
  }
  const std::uint64_t seal = hash(list.first(list.size() - in.rest().size())) & 0xFFFFFFFF;
  must(count == 0 || in.number(4) == seal, "the region list must match its seal");
  return regions;
}

/// Each transform takes its streams from the front of `streams`.
void undo(unsigned id, std::span<std::byte> region, input& streams) {
  must(id <= 2 || region.size() <= 1 << 23, "a table must have at most 2^23 bytes");
  switch (id) {
    case 1:
      filter_x86(region, -1);
      break;
    case 2:
      filter_arm64(region, -1);
      break;
    case 3:
      rebuild_records(region, streams);
      break;
    case 4:
      undo_columns(region, streams);
      break;
    default:
      throw refusal("the transform must be known");
  }
}

void put_octal(bytes& header, std::size_t at, std::size_t digits, std::uint64_t value) {
  for (; digits > 0; value /= 8) header[at + --digits] = static_cast<std::byte>('0' + value % 8);
}

void read_name(input& names, bytes& name) {
  const std::size_t dropped = names.u8();
  must(dropped <= name.size(), "a name must have the bytes that are dropped");
  name.resize(name.size() - dropped);
  while (const unsigned next = names.u8()) name.push_back(static_cast<std::byte>(next));
  must(name.size() <= 100, "a name must have at most 100 bytes");
}

void put_headers(input stream, bytes& block) {
  if (stream.rest().empty()) return;
  const std::array lengths = {stream.varint(), stream.varint(), stream.varint()};
  input places(stream.take(lengths[0]));
  input sizes(stream.take(lengths[1]));
  input names(stream.take(lengths[2]));
  bytes name;
  bytes fields(395);
  std::uint64_t end = 0;
  for (std::size_t entries = 1; !places.rest().empty(); ++entries) {
    must(entries <= block.size() / 512 + 2, "the entries must not be too many");
    const std::uint64_t gap = places.varint();
    const std::uint64_t form = places.varint();
    const auto sent = stream.take(form == 0 ? 0 : form == 1 ? 395 : form - 1);
    bytes run(sent.begin(), sent.end());
    if (form <= 1) {
      if (form == 1) fields = run;
      read_name(names, name);
      const std::uint64_t size = sizes.varint();
      must(size < std::uint64_t{1} << 33, "a member's size must be below 2^33");
      run = tar_header(name, size, fields);
    }
    must(gap <= block.size() && end + gap + run.size() <= block.size(),
         "an entry must lie within the block");
    end += gap;
    for (const std::byte each : run) {
      must(block[end] == std::byte{0}, "an entry must cover only zeros");
      block[end++] = each;
    }
  }
  must(sizes.rest().empty() && names.rest().empty() && stream.rest().empty(),
       "no section may have bytes left over");
}

}  // namespace

void filter_x86(std::span<std::byte> region, int sign) {
  constexpr std::int64_t half = 1 << 27;
  for (std::size_t at = 0; at + 1 < region.size();) {
    const unsigned opcode = byte_at(region, at);
    const bool operand =
        (opcode / 16 == 8 || opcode == 0xFF) && (byte_at(region, at + 1) & 0xC7) == 5;
    const std::size_t field = at + (operand ? 2 : 1);
    at = field;
    if (opcode != 0xE8 && !operand) continue;
    if (field + 4 > region.size()) return;
    at += 4;
    const std::int64_t value = static_cast<std::int32_t>(input(region.subspan(field)).number(4));
    if (value < -half || value >= half) continue;
    const std::int64_t sum = value + sign * static_cast<std::int64_t>(field);
    put_number(region.subspan(field, 4),
               static_cast<std::uint64_t>((sum + 3 * half) % (2 * half) - half));
  }
}

void filter_arm64(std::span<std::byte> region, int sign) {
  const auto times = static_cast<std::uint64_t>(sign);
  for (std::size_t index = 0; 4 * index + 4 <= region.size(); ++index) {
    std::uint64_t word = input(region.subspan(4 * index)).number(4);
    const auto field = [&](unsigned low, unsigned width) { return (word >> low) % (1U << width); };
    const auto set = [&](unsigned low, unsigned width, std::uint64_t value) {
      word += (value % (1U << width) - field(low, width)) << low;
    };
    if (field(26, 6) == 0x25) {
      set(0, 26, field(0, 26) + times * index);
    } else if (field(31, 1) == 1 && field(24, 5) == 0x10) {
      const std::uint64_t page = 4 * field(5, 19) + field(29, 2) + times * (index / 1024);
      set(29, 2, page);
      set(5, 19, page / 4);
    }
    put_number(region.subspan(4 * index, 4), word);
  }
}

bytes tar_header(const bytes& name, std::uint64_t size, const bytes& fields) {
  bytes header = name;
  header.resize(512);
  auto next = fields.begin();
  for (std::size_t at = 100; at < 512; ++at) {
    if (at < 124 || (at > 134 && at < 148) || at > 153) header[at] = *next++;
  }
  put_octal(header, 124, 11, size);
  unsigned sum = 256;
  for (std::size_t at = 0; at < 512; ++at) sum += at < 148 || at > 155 ? byte_at(header, at) : 0;
  put_octal(header, 148, 6, sum);
  return header;
}

std::uint64_t header_check(std::span<const std::byte> stream, std::uint64_t block_check) {
  bytes both(16);
  put_number(std::span(both).first(8), block_check);
  put_number(std::span(both).last(8), hash(stream));
  return hash(both);
}

bytes read_transformed(input in, std::size_t size, unsigned kind, std::uint64_t check) {
  const bytes headers = read_prefix(in, size, check);
  const std::vector<region> regions = read_regions(in, size);
  const std::uint64_t streams_size = in.varint();
  must(streams_size <= std::min<std::uint64_t>(size + size / 64 + 64, 1 << 26),
       "the streams must not be too long");
  bytes all_streams;
  if (streams_size != 0) all_streams = read_input(input(in.take(in.varint())), streams_size, kind);
  bytes block = read_input(in, size, kind);

  input streams(all_streams);
  for (const region& each : regions)
    undo(each.id, std::span(block).subspan(each.start, each.size), streams);
  must(streams.rest().empty(), "the streams must have no bytes left over");
  put_headers(input(headers), block);
  return block;
}

}  // namespace entz::reference
