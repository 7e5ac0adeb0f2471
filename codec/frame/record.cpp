#include "frame/record.hpp"

#include <algorithm>
#include <string>

#include "base/checksum.hpp"
#include "frame/faults.hpp"
#include "frame/repeats/window.hpp"

namespace entz {
namespace {

constexpr std::size_t magic_size = 4;
constexpr unsigned size_mark = 0x80;
constexpr unsigned mirror = 0x5A;
constexpr std::size_t seal_size = sizeof(record::seal);
/// The end record of an empty frame.
constexpr std::size_t min_header_size = 9;
/// So that a host can keep any offset in a signed number.
constexpr std::uint64_t max_offset = INT64_MAX;

std::uint32_t seal_of(byte_view fields) { return static_cast<std::uint32_t>(checksum(fields)); }

template <class T>
std::uint8_t* put_fixed(std::uint8_t* to, T value) {
  store(to, value);
  return to + sizeof value;
}

template <class T>
T take_fixed(byte_view& in) {
  return load<T>(take_bytes(in, sizeof(T)).data());
}

kept_fields take_kept_fields(byte_view& in) {
  const std::uint64_t units = take_varint(in);
  if (units < repeats::min_window / repeats::window_unit ||
      units > repeats::max_window / repeats::window_unit)
    throw_corrupt("a header's window is out of range");
  return {units * repeats::window_unit, take_byte(in), take_varint(in)};
}

bool sizes_fit(const record& header) {
  if (header.is_end()) return header.payload_size <= UINT16_MAX;
  if (header.has_parts()) return header.size - 1 < max_parts_block_size && header.payload_size == 0;
  if (header.kept.size == 0 && header.kept.kind != 0) return false;
  return header.size - 1 < max_block_size && header.kept.size <= header.size &&
         header.payload_size - 1 < header.size + (header.has_repeats() ? list_allowance : 0);
}

record take_fields(byte_view in) {
  record header;
  header.kind = take_byte(in);
  header.at.decoded = take_varint(in);
  if (header.at.decoded != 0) {
    header.at.frame = take_varint(in);
    header.at.link = take_fixed<std::uint32_t>(in);
  }
  if (!header.is_end()) header.size = take_varint(in);
  if (header.has_repeats()) header.kept = take_kept_fields(in);
  header.payload_size = take_varint(in);
  if (header.payload_size != 0) header.check = take_fixed<std::uint64_t>(in);
  if (!in.empty()) throw_corrupt("a header has bytes left over");

  if (std::max(header.at.decoded, header.at.frame) > max_offset ||
      header.at.frame < frame_header.size() ||
      header.at.decoded / max_expansion > header.at.frame) {
    throw_corrupt("a header's offsets are out of range");
  }
  if (!sizes_fit(header)) throw_corrupt("a header's sizes are out of range");
  return header;
}

}  // namespace

void check_frame_header(byte_view bytes, std::uint64_t offset) {
  const byte_view magic = bytes.first(std::min(bytes.size(), magic_size));
  if (!std::equal(magic.begin(), magic.end(), frame_header.begin())) {
    if (offset == 0) throw_foreign(bytes);
    throw_damaged(offset, "trailing data after a frame is neither zeros nor another frame");
  }
  if (bytes.size() < frame_header.size()) throw_truncated(offset + bytes.size());
  const unsigned version = bytes[magic_size];
  if (version + bytes[magic_size + 1] != 0xFF)
    throw_damaged(offset, "a frame header fails its check");
  if (version - 1 >= frame_header[magic_size])
    throw_newer(offset, "format version " + std::to_string(version));
}

byte_view seal_header(record& header, header_bytes& room) {
  std::uint8_t* next = &room[lead_size];
  *next++ = header.kind;
  next = put_varint(next, header.at.decoded);
  if (header.at.decoded != 0) next = put_fixed(put_varint(next, header.at.frame), header.at.link);
  if (!header.is_end()) next = put_varint(next, header.size);
  if (header.has_repeats()) {
    next = put_varint(next, header.kept.window / repeats::window_unit);
    *next++ = header.kept.kind;
    next = put_varint(next, header.kept.size);
  }
  next = put_varint(next, header.payload_size);
  if (header.payload_size != 0) next = put_fixed(next, header.check);

  header.header_size = static_cast<std::size_t>(next - room.data()) + seal_size;
  room[0] = static_cast<std::uint8_t>(size_mark + header.header_size);
  room[1] = static_cast<std::uint8_t>(room[0] ^ mirror);
  header.seal = seal_of({room.data(), next});
  return {room.data(), put_fixed(next, header.seal)};
}

std::size_t header_size_from(const std::uint8_t* lead) {
  const std::size_t size = lead[0] ^ size_mark;
  return (lead[0] ^ lead[1]) == mirror && size >= min_header_size && size <= max_header_size ? size
                                                                                             : 0;
}

bool is_sealed(byte_view bytes) {
  const std::size_t size = bytes.size() >= lead_size ? header_size_from(bytes.data()) : 0;
  return size != 0 && size <= bytes.size() &&
         seal_of(bytes.first(size - seal_size)) == load<std::uint32_t>(&bytes[size - seal_size]);
}

record parse_header(byte_view bytes, std::uint64_t offset) {
  const std::size_t size = bytes.size() >= lead_size ? header_size_from(bytes.data()) : lead_size;
  if (size > bytes.size()) throw_truncated(offset + bytes.size());
  if (!is_sealed(bytes)) throw_damaged(offset, "a header fails its check");
  record header = located(
      offset, [&] { return take_fields(bytes.subspan(lead_size, size - lead_size - seal_size)); });
  header.header_size = size;
  header.seal = load<std::uint32_t>(&bytes[size - seal_size]);
  return header;
}

void require_position(const position& found, const position& expected, std::uint64_t offset) {
  if (found != expected) {
    throw_damaged(offset, "a block is missing, repeated, out of order or from another file");
  }
}

}  // namespace entz
