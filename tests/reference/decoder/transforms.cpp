#include "reference/decoder/transforms.hpp"

#include <algorithm>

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

bytes read_part(input in, std::size_t size, unsigned block_kind) {
  const unsigned kind = in.u8();
  must(kind == block_kind || kind == 0 || kind / 16 == 3,
       "a part must have a kind that its block allows");
  return decode_payload(kind, in.rest(), size);
}

bytes read_prefix(input& in, std::size_t size, std::uint64_t check) {
  const std::uint64_t length = in.varint();
  if (length == 0) return {};
  const std::uint64_t stream_size = in.varint();
  must(stream_size >= 1 && stream_size <= size, "the header stream must have 1 to size bytes");
  input prefix(in.take(length));
  const std::uint64_t expected = prefix.number(8);
  bytes stream = read_part(prefix, stream_size, 0x30);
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
      filter_arm64(region, streams.number(2), -1);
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

void put_headers(input stream, bytes& block) {
  std::uint64_t end = 0;
  std::uint64_t implied = 0;
  for (std::size_t entries = 1; !stream.rest().empty(); ++entries) {
    must(entries <= block.size() / 512 + 2, "the entries must not be too many");
    const std::uint64_t gap_code = stream.varint();
    const std::uint64_t gap = gap_code == 0 ? implied : gap_code - 1;
    const std::uint64_t size_code = stream.varint();
    const auto sent = stream.take(size_code == 0 ? 506 : size_code);
    const bytes run = size_code == 0 ? unpack_header(sent) : bytes(sent.begin(), sent.end());
    implied = size_code == 0 ? implied_gap(run) : 0;
    must(gap <= block.size() && end + gap + run.size() <= block.size(),
         "an entry must lie within the block");
    end += gap;
    for (const std::byte each : run) {
      must(block[end] == std::byte{0}, "an entry must cover only zeros");
      block[end++] = each;
    }
  }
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

void filter_arm64(std::span<std::byte> region, std::uint64_t phase, int sign) {
  must(phase < 1024, "the phase must be below 1,024");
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
      const std::uint64_t page = 4 * field(5, 19) + field(29, 2) + times * ((index + phase) / 1024);
      set(29, 2, page);
      set(5, 19, page / 4);
    }
    put_number(region.subspan(4 * index, 4), word);
  }
}

bytes unpack_header(std::span<const std::byte> sent) {
  bytes header(sent.begin(), sent.end());
  header.insert(header.begin() + 148, 6, std::byte{0});
  unsigned sum = 256;
  for (std::size_t at = 0; at < 512; ++at) sum += at < 148 || at > 155 ? byte_at(header, at) : 0;
  for (std::size_t at = 153; at >= 148; --at, sum /= 8)
    header[at] = static_cast<std::byte>('0' + sum % 8);
  return header;
}

std::uint64_t implied_gap(std::span<const std::byte> header) {
  std::size_t at = 124;
  while (at < 136 && byte_at(header, at) == ' ') ++at;
  std::uint64_t size = 0;
  for (; at < 136 && byte_at(header, at) / 8 == '0' / 8; ++at)
    size = 8 * size + byte_at(header, at) % 8;
  return (size + 511) / 512 * 512;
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
  if (streams_size != 0) all_streams = read_part(input(in.take(in.varint())), streams_size, kind);
  bytes block = read_part(in, size, kind);

  input streams(all_streams);
  for (const region& each : regions)
    undo(each.id, std::span(block).subspan(each.start, each.size), streams);
  must(streams.rest().empty(), "the streams must have no bytes left over");
  put_headers(input(headers), block);
  return block;
}

}  // namespace entz::reference
