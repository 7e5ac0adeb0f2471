#include "fuzz/targets/forge.hpp"

#include <utility>

#include "api/stream.hpp"
#include "base/checksum.hpp"
#include "frame/index.hpp"
#include "reference/generator/transforms.hpp"

namespace entz::fuzz {
namespace {

using reference::append;
using reference::block;

/// The steps up to `padding` keep a file sound.
enum class step {
  filler,
  literal,
  repeated,
  coded,
  nest,
  end,
  padding,
  lie,
  false_index,
  false_header,
  abandon,
  junk,
  damage,
  stop
};

constexpr std::size_t most_steps = 48;

const std::vector<block>& coded_blocks() {
  static const std::vector<block> blocks = [] {
    reference::generator maker(1);
    std::vector<block> made;
    while (made.size() < 12) {
      block next = maker.odd_block(1 + made.size() % 4, 30 + maker.random.below(100));
      if (next.payload.size() <= next.data.size()) made.push_back(next);
    }
    // A reader takes tar headers from these without the rest of their block.
    while (made.size() < 16) {
      block next = reference::odd_transformed(maker, 100);
      const bool has_headers = next.payload[0] != std::byte{0};
      if (has_headers && next.payload.size() <= next.data.size()) made.push_back(next);
    }
    return made;
  }();
  return blocks;
}

class file_builder {
 public:
  file_builder(script& in, scripted_file& made) : in_(in), made_(made), out_(made.sound) {}

  void take(step next) {
    if (next > step::padding) made_.honest = false;
    switch (next) {
      case step::filler: {
        static const bytes noise = test::noise(10'000);
        return add_stored(test::slice(noise, made_.blocks.size(), 1 + in_.up_to(9000)));
      }
      case step::literal:
        return add_literal(in_.take(1 + in_.below(64)));
      case step::repeated: {
        const auto value = static_cast<std::byte>(in_.below(256));
        return add_block({0x10, {std::byte{1}, value}, bytes(2 + in_.up_to(3000), value)});
      }
      case step::coded:
        return add_block(coded_blocks()[in_.below(coded_blocks().size())]);
      case step::nest:
        return nest(in_.below(256));
      case step::end:
        open_frame();
        return close_frame();
      case step::padding:
        open_frame();
        close_frame();
        return out_.resize(out_.size() + in_.up_to(2000));
      case step::lie:
        lies_.push_back({in_.below(7), in_.below(3), in_.number()});
        return;
      case step::false_index:
        index_edits_.emplace_back(in_.below(256), in_.take(in_.below(24)));
        return;
      case step::false_header:
        return add_false_header(in_.take(3 + in_.below(max_header_size - 8)));
      case step::abandon:
        open_ = false;
        return;
      default:
        append(out_, in_.take(in_.below(16)));
    }
  }

  void close_frame() {
    if (!std::exchange(open_, false)) return;
    const std::vector<std::uint8_t> sound_end = ledger_.end_record();
    const auto rest = std::as_bytes(std::span(sound_end).subspan(header_size_from(&sound_end[0])));
    bytes index(rest.begin(), rest.end() - trailer_size);
    for (const auto& [place, text] : std::exchange(index_edits_, {})) {
      const std::size_t start = place % (index.size() + 1);
      index.resize(text.empty() ? start : std::max(index.size(), start + text.size()));
      std::ranges::copy(text, index.data() + start);
    }
    const std::size_t start = out_.size();
    const record end = add_record({.at = ledger_.next()}, index, index);
    reference::output trailer;
    trailer.number(trailer_bias + end.length(), trailer_size);
    append(out_, trailer.written);
    made_.frames.push_back({{frame_start_, out_.size() - frame_start_}, {start, end.header_size}});
  }

 private:
  struct lie {
    unsigned field, way;
    std::uint64_t number;

    template <class T>
    void tell(unsigned which, T& value, std::uint64_t most = UINT64_MAX) const {
      const std::array<std::uint64_t, 3> ways = {number, value + number, value - number};
      if (which == field) value = static_cast<T>(ways[way] & most);
    }
  };

  void open_frame() {
    if (std::exchange(open_, true)) return;
    frame_start_ = out_.size();
    ledger_ = {};
    append(out_, std::as_bytes(std::span(frame_header)));
  }

  record add_record(record header, const bytes& payload, const bytes& checked) {
    // Longer sizes would not leave room in a header for the longest offsets.
    constexpr std::uint64_t most_size = (1 << 28) - 1;
    header.payload_size = payload.size();
    header.check = checksum(as_numbers(checked));
    for (const lie& each : std::exchange(lies_, {})) {
      each.tell(0, header.at.decoded);
      each.tell(1, header.at.frame);
      each.tell(2, header.at.link);
      each.tell(3, header.kind);
      each.tell(4, header.size, most_size);
      each.tell(5, header.payload_size, most_size);
      each.tell(6, header.check);
    }
    header_bytes room;
    append(out_, std::as_bytes(seal_header(header, room)));
    append(out_, payload);
    return header;
  }

  void add_block(const block& next) {
    open_frame();
    const std::size_t start = out_.size();
    const record header = {.at = ledger_.next(),
                           .kind = static_cast<std::uint8_t>(next.kind),
                           .size = next.data.size()};
    ledger_.add(add_record(header, next.payload, next.data));
    made_.blocks.push_back({{start, out_.size() - start}, made_.data.size(), next.data.size()});
    append(made_.data, next.data);
  }

  void add_stored(const bytes& data) { add_block({0x00, data, data}); }

  void add_literal(const bytes& data) {
    // By tracing comparisons, the fuzzer can find a seal for a header of its own.
    for (std::size_t i = 0; i < data.size(); ++i) {
      if (is_sealed(as_numbers(data).subspan(i))) made_.honest = false;
    }
    if (!data.empty()) add_stored(data);
  }

  void nest(std::size_t choice) {
    if (made_.frames.empty()) return;
    const byte_range place = made_.frames[choice % made_.frames.size()].place;
    if (place.length > 20'000) return;
    made_.nested = true;
    add_stored(test::slice(out_, place.offset, place.length));
  }

  /// Any bytes as the fields, with the right lead, mirror and seal.
  void add_false_header(const bytes& fields) {
    open_frame();
    const std::size_t lead = 0x80 + lead_size + fields.size() + sizeof(record::seal);
    reference::output header;
    header.u8(lead);
    header.u8(lead ^ 0x5A);
    append(header.written, fields);
    header.number(checksum(as_numbers(header.written)), sizeof(record::seal));
    append(out_, header.written);
  }

  script& in_;
  scripted_file& made_;
  bytes& out_;
  bool open_ = false;
  std::size_t frame_start_ = 0;
  frame_ledger ledger_;
  /// These wait for the next record, and the next index.
  std::vector<lie> lies_;
  std::vector<std::pair<std::size_t, bytes>> index_edits_;
};

/// Places are measured from records, so that damage keeps its aim when the script before it
/// changes.
std::size_t aim(script& in, const scripted_file& made) {
  std::vector<std::size_t> marks = {0};
  for (const written_block& each : made.blocks) marks.push_back(each.place.offset);
  for (const written_frame& each : made.frames) {
    marks.push_back(each.end_header.offset);
    marks.push_back(each.place.offset + each.place.length);
  }
  const std::size_t mark = marks[in.below(marks.size())];
  const std::uint64_t distance = in.number();
  return (distance % 2 == 0 ? mark + distance / 2 : mark - distance / 2) % made.file.size();
}

void damage(script in, scripted_file& made, bool may_move) {
  bytes& file = made.file;
  if (file.empty()) return;
  const unsigned way = in.below(may_move ? 5 : 3);
  const std::size_t start = aim(in, made);
  const std::size_t end = way == 0 || way == 1 ? start : aim(in, made);
  const auto at = [&](std::size_t offset) { return file.begin() + static_cast<long>(offset); };
  const auto [first, last] = std::minmax(start, end);
  if (way == 0) file[start] ^= std::byte{1} << in.below(8);
  if (way == 1) file.resize(start);
  if (way == 2) std::fill(at(first), at(last), in.below(2) == 0 ? std::byte{0} : std::byte{0xFF});
  if (way == 3) file.erase(at(first), at(last));
  if (way == 4) {
    const bytes copy = test::slice(file, first, std::min<std::size_t>(last - first, 20'000));
    file.insert(at(aim(in, made)), copy.begin(), copy.end());
  }
  if (way >= 3) made.honest = false;
}

}  // namespace

bool scripted_file::intact(const byte_range& place) const {
  return place.offset + place.length <= file.size() &&
         std::memcmp(&file[place.offset], &sound[place.offset], place.length) == 0;
}

scripted_file build_file(script& in) {
  scripted_file made;
  file_builder builder(in, made);
  // Most is known about honest files, and nothing in the coverage would lead the search to them.
  const bool may_lie = in.below(2) == 1;
  std::vector<bytes> harms;
  for (std::size_t count = 0; count < most_steps && !in.ended(); ++count) {
    const auto next = static_cast<step>(in.below(static_cast<unsigned>(step::stop) + 1));
    if (next == step::stop) break;
    if (next == step::damage) {
      harms.push_back(in.take(8));
    } else if (may_lie || next <= step::padding) {
      builder.take(next);
    }
  }
  builder.close_frame();
  made.file = made.sound;
  for (const bytes& harm : harms) damage(script(harm), made, may_lie);
  // A frame that is all zeros is padding, and nothing can tell that it was ever there.
  for (const written_frame& each : made.frames) {
    if (made.honest && each.place.offset < made.file.size() &&
        test::is_prefix(test::slice(made.file, each.place.offset, each.place.length),
                        bytes(each.place.length)))
      made.honest = false;
  }
  return made;
}

bytes file_script(unsigned number) {
  constexpr std::array sound_steps = {step::filler, step::filler, step::coded,
                                      step::coded,  step::nest,   step::padding};
  reference::dice random(number);
  reference::output text;
  text.u8(number);
  for (std::size_t count = 1 + random.below(10); count > 0; --count) {
    const step next = sound_steps[random.below(sound_steps.size())];
    text.u8(static_cast<unsigned>(next));
    text.varint(random.up_to(next == step::filler ? 5000 : 100));
  }
  text.u8(static_cast<unsigned>(step::damage));
  return test::join({text.written, test::slice(random_script(number), 0, 8 + random.up_to(40))});
}

}  // namespace entz::fuzz
