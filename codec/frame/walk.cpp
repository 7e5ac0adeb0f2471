#include "frame/walk.hpp"

#include <algorithm>

#include "frame/faults.hpp"
#include "frame/live/part_walk.hpp"

namespace entz {
namespace {

/// Most frames have no padding, so the first look is a short one.
constexpr std::size_t first_look = 16;
using padding_room = std::array<std::uint8_t, 16 << 10>;

bool is_set(std::uint8_t byte) { return byte != 0; }

}  // namespace

byte_view read_at(const source& input, std::uint64_t offset, byte_span room) {
  room =
      room.first(std::min<std::uint64_t>(room.size(), input.size - std::min(offset, input.size)));
  if (!room.empty()) input.read(offset, std::as_writable_bytes(room));
  return room;
}

std::uint64_t skip_zeros(const source& input, std::uint64_t offset) {
  padding_room room;
  for (std::size_t look = first_look; offset < input.size; look = std::min(4 * look, room.size())) {
    const byte_view bytes = read_at(input, offset, {room.data(), look});
    const auto set = std::ranges::find_if(bytes, is_set);
    offset += static_cast<std::uint64_t>(set - bytes.begin());
    if (set != bytes.end()) return offset;
  }
  return input.size;
}

std::uint64_t skip_zeros_back(const source& input, std::uint64_t end) {
  padding_room room;
  for (std::size_t look = first_look; end > 0; look = std::min(4 * look, room.size())) {
    const std::size_t count = std::min<std::uint64_t>(look, end);
    const byte_view bytes = read_at(input, end - count, {room.data(), count});
    const auto set = std::find_if(bytes.rbegin(), bytes.rend(), is_set);
    end -= static_cast<std::uint64_t>(set - bytes.rbegin());
    if (set != bytes.rend()) break;
  }
  return end;
}

void read_frame_header(const source& input, std::uint64_t start) {
  std::array<std::uint8_t, frame_header.size()> room;
  check_frame_header(read_at(input, start, room), start);
}

record read_header(const source& input, std::uint64_t offset) {
  header_bytes room;
  return parse_header(read_at(input, offset, room), offset);
}

record read_whole_header(const source& input, std::uint64_t offset) {
  const record header = read_header(input, offset);
  return header.has_parts() ? live::skip_parts(input, header, offset) : header;
}

record read_record(const source& input, std::uint64_t start, const position& expected) {
  const std::uint64_t offset = start + expected.frame;
  const record header = read_whole_header(input, offset);
  require_position(header.at, expected, offset);
  if (header.length() > input.size - offset) throw_truncated(input.size);
  return header;
}

void walk_frames(const source& input,
                 const std::function<void(std::uint64_t start, const record&)>& visit) {
  std::uint64_t start = 0;
  do {
    read_frame_header(input, start);
    position next;
    for (bool ended = false; !ended;) {
      const record header = read_record(input, start, next);
      visit(start, header);
      next = header.after();
      ended = header.is_end();
    }
    start = skip_zeros(input, start + next.frame);
  } while (start < input.size);
}

std::exception_ptr data_fault_in(const std::function<void()>& action) {
  try {
    action();
    return nullptr;
  } catch (const error& failure) {
    const errc code = failure.code();
    if (code != errc::corrupt && code != errc::truncated && code != errc::not_entz) throw;
    return std::current_exception();
  }
}

}  // namespace entz
