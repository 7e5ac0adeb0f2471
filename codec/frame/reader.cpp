// Random access. Frames are found from the end of the input, through their trailers, and blocks
// through the index. Where either is lost, headers are walked from the front.
#include <entz/reader.hpp>

#include <algorithm>

#include "api/options.hpp"
#include "frame/block_cache.hpp"
#include "frame/faults.hpp"
#include "frame/index.hpp"
#include "frame/walk.hpp"

namespace entz {
namespace {

struct frame_place {
  std::uint64_t start = 0;
  /// The decoded bytes of the frames before.
  std::uint64_t base = 0;
  /// Follows the last whole block.
  position end;
};

/// The frames that hold data.
struct frame_map {
  std::vector<frame_place> frames;
  std::uint64_t size = 0;
  /// Why nothing is known past `size`; null if that is the end.
  std::exception_ptr fault;

  void add(const frame_place& frame, std::uint64_t memory_limit) {
    // A vector that grows holds its old and its new room at once.
    require_memory("a list of the frames", 3 * sizeof frame * frames.size(), memory_limit);
    frames.push_back(frame);
  }
};

/// The frame whose last byte is just before `end`.
frame_place frame_before(const source& input, std::uint64_t end) {
  std::array<std::uint8_t, trailer_size> trailer{};
  if (end >= trailer_size) read_at(input, end - trailer_size, trailer);
  const std::uint64_t length = std::uint64_t{load<std::uint16_t>(trailer.data())} - trailer_bias;
  if (length > end) throw_corrupt("no trailer");
  const record last = read_header(input, end - length);
  if (!last.is_end() || last.length() != length || last.after().frame > end)
    throw_corrupt("no end record");
  const std::uint64_t start = end - last.after().frame;
  read_frame_header(input, start);
  return {.start = start, .end = last.at};
}

frame_map map_from_back(const source& input, std::uint64_t memory_limit) {
  frame_map map;
  std::uint64_t start = input.size;
  do {
    const frame_place frame = frame_before(input, skip_zeros_back(input, start));
    if (frame.end.decoded != 0) map.add(frame, memory_limit);
    start = frame.start;
  } while (start != 0);
  std::ranges::reverse(map.frames);
  for (frame_place& frame : map.frames) {
    frame.base = map.size;
    map.size += frame.end.decoded;
    if (map.size > INT64_MAX) throw_corrupt("the totals overflow");
  }
  return map;
}

frame_map map_from_front(const source& input, std::uint64_t memory_limit) {
  frame_map map;
  map.fault = data_fault_in([&] {
    walk_frames(input, [&](std::uint64_t start, const record& header) {
      if (header.is_end()) return;
      if (header.at.decoded == 0) map.add({start, map.size, {}}, memory_limit);
      map.frames.back().end = header.after();
      map.size += header.size;
    });
  });
  if (map.frames.empty()) return map;
  // A range has no later error to rely on, so blocks that may be another file's are not given.
  const frame_place& last = map.frames.back();
  data_fault_in([&] {
    if (!clashes(read_header(input, last.start + last.end.frame).at, last.end)) return;
    map.size = last.base;
    map.frames.pop_back();
  });
  return map;
}

block_index load_index(const source& input, const frame_place& frame) {
  block_index index;
  const auto read_stored = [&] {
    const record end = read_record(input, frame.start, frame.end);
    if (!end.is_end()) throw_corrupt("no end record");
    std::vector<std::uint8_t> payload(end.payload_size);
    index = parse_index(read_at(input, frame.start + end.at.frame + end.header_size, payload), end);
  };
  if (!data_fault_in(read_stored)) return index;

  // Damage stops this early, and is met again by a read that has to pass it.
  frame_ledger ledger;
  data_fault_in([&] {
    while (ledger.next().frame < frame.end.frame)
      ledger.add(read_record(input, frame.start, ledger.next()));
  });
  return ledger.index();
}

/// Requires that the headers from `from` lead to `to`, which shows that their blocks belong to this
/// frame. A header that cannot be read shows nothing either way, so the blocks before it stand.
void check_links(const source& input, std::uint64_t start, position from, const position& to) {
  while (from.frame < to.frame) {
    record header;
    if (data_fault_in([&] { header = read_whole_header(input, start + from.frame); })) return;
    require_position(header.at, from, start + from.frame);
    if (header.is_end()) throw_damaged(start + from.frame, "an end record stands among the blocks");
    from = header.after();
  }
  require_position(from, to, start + to.frame);
}

}  // namespace

struct reader::state {
  source input;
  decode_options settings;
  block_cache cache{input, settings.memory_limit, std::bind_front(&state::locate, this)};
  std::optional<frame_map> frames{};

  // Each of these lies within the one before.
  const frame_place* frame = nullptr;
  block_index index{};
  /// A stretch between two entries of the index whose links are checked, and a place within it.
  position from{}, to{}, cursor{};
  /// The decoded bytes of the cache's selected block.
  byte_range block{};

  const frame_map& map() {
    if (!frames && data_fault_in([&] { frames = map_from_back(input, settings.memory_limit); })) {
      frames = map_from_front(input, settings.memory_limit);
    }
    return *frames;
  }

  void choose_frame(std::uint64_t offset) {
    const frame_place& holder =
        *(std::ranges::upper_bound(map().frames, offset, {}, &frame_place::base) - 1);
    if (frame == &holder) return;
    index = load_index(input, holder);
    frame = &holder;
    from = to = {};
  }

  void choose_stretch(std::uint64_t within) {
    if (within >= from.decoded && within < to.decoded) return;
    const auto after = std::ranges::upper_bound(index, within, {}, &position::decoded);
    const position first = after != index.begin() ? *(after - 1) : position{};
    const position last = after != index.end() ? *after : frame->end;
    check_links(input, frame->start, first, last);
    cursor = from = first;
    to = last;
  }

  placed_block locate(std::uint64_t within) {
    choose_stretch(within);
    if (cursor.decoded > within) cursor = from;
    record header = read_record(input, frame->start, cursor);
    while (header.after().decoded <= within) {
      cursor = header.after();
      header = read_record(input, frame->start, cursor);
    }
    return {header, frame->start + header.at.frame};
  }

  void select_block(std::uint64_t offset) {
    block = {};
    choose_frame(offset);
    const placed_block found = locate(offset - frame->base);
    const byte_range range = {frame->base + found.header.at.decoded, found.header.size};
    require_output(range.offset + range.length, settings.output_limit);
    cache.select(found);
    block = range;
  }

  std::uint64_t size() {
    if (map().fault) std::rethrow_exception(map().fault);
    return map().size;
  }

  byte_view view(std::uint64_t offset, decoding effort) {
    if (offset >= map().size && offset >= size()) return {};
    if (offset - block.offset >= block.length) select_block(offset);
    return cache.view(offset - block.offset, effort);
  }
};

reader::reader(source input, const decode_options& settings)
    : state_(new state{std::move(input), known(settings)}) {}
reader::reader(reader&&) noexcept = default;
reader& reader::operator=(reader&&) noexcept = default;
reader::~reader() = default;

std::uint64_t reader::size() { return state_->size(); }

std::span<const std::byte> reader::view(std::uint64_t offset) {
  return std::as_bytes(state_->view(offset, decoding::whole_blocks));
}

std::span<const std::byte> reader::peek(std::uint64_t offset) {
  return std::as_bytes(state_->view(offset, decoding::headers_only));
}

std::size_t reader::read(std::uint64_t offset, std::span<std::byte> out) {
  std::size_t done = 0;
  while (done < out.size()) {
    const auto bytes = view(offset + done);
    if (bytes.empty()) break;
    const std::size_t count = std::min(bytes.size(), out.size() - done);
    std::copy_n(bytes.begin(), count, &out[done]);
    done += count;
  }
  return done;
}

}  // namespace entz
