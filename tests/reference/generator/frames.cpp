#include "reference/generator/frames.hpp"

#include <algorithm>
#include <array>
#include <string_view>

#include "reference/decoder/parts.hpp"
#include "reference/generator/range_writer.hpp"
#include "reference/generator/transforms.hpp"

namespace entz::reference {
namespace {

/// Of any method or transformed, with about `size` bytes at most.
block fitting_block(generator& maker, std::size_t size) {
  constexpr unsigned mixing = 4;
  for (;;) {
    const auto method = static_cast<unsigned>(maker.random.below(mixing + 2));
    // Few transformed or mixing payloads are short enough, and mixing is slow.
    for (unsigned tries = method < mixing ? 1 : 6; tries > 0; --tries) {
      block next = method > mixing    ? odd_transformed(maker, size)
                   : method == mixing ? maker.odd_block(method, std::min<std::size_t>(size, 100))
                                      : maker.odd_block(method, size);
      if (next.payload.size() <= next.data.size() && next.data.size() <= 2 * size) return next;
    }
  }
}

/// Lines that differ a little from those before, as a log's do.
bytes odd_lines(dice& random, std::size_t size) {
  constexpr std::string_view alphabet = "aZ09- ,\n\xC3";
  const std::size_t period = 1 + random.below(70);
  bytes data;
  while (data.size() < size) {
    data.push_back(data.size() >= period && !random.one_in(12)
                       ? data[data.size() - period]
                       : static_cast<std::byte>(alphabet[random.below(alphabet.size())]));
  }
  return data;
}

}  // namespace

frame_writer::frame_writer(unsigned version) {
  out_.number(0x5A544E8E, 4);
  out_.u8(version);
  out_.u8(255 - version);
}

std::uint64_t frame_writer::put_header(const header& record) {
  output fields{bytes(2)};
  fields.u8(record.kind);
  fields.varint(next_.decoded_offset);
  if (next_.decoded_offset != 0) {
    fields.varint(next_.frame_offset);
    fields.number(next_.link, 4);
  }
  if (record.kind != end_kind) fields.varint(record.size);
  if (record.kind == repeats_kind) {
    fields.varint(record.window / 1024);
    fields.u8(record.kept_kind);
    fields.varint(record.kept_size);
  }
  fields.varint(record.payload_size);
  if (record.payload_size != 0) fields.number(record.check, 8);
  fields.written[0] = static_cast<std::byte>(0x80 + fields.written.size() + 4);
  fields.written[1] = fields.written[0] ^ std::byte{0x5A};
  const std::uint64_t seal = hash(fields.written) & 0xFFFFFFFF;
  fields.number(seal, 4);
  append(out_.written, fields.written);
  return seal;
}

void frame_writer::put_payload(const bytes& payload, const bytes& data, std::uint64_t seal) {
  places_.push_back(next_);
  append(out_.written, payload);
  append(data_, data);
  next_ = {data_.size(), out_.written.size(), seal};
}

void frame_writer::put_block(const block& plain) {
  const header record = {.kind = plain.kind,
                         .size = plain.data.size(),
                         .payload_size = plain.payload.size(),
                         .check = hash(plain.data)};
  put_payload(plain.payload, plain.data, put_header(record));
}

sample_file frame_writer::finish() {
  output index;
  position last;
  for (const position& entry : listed(places_, next_)) {
    index.varint(entry.decoded_offset - last.decoded_offset);
    index.varint(entry.frame_offset - last.frame_offset);
    index.number(entry.link, 4);
    last = entry;
  }
  put_header(
      {.kind = end_kind, .payload_size = index.written.size(), .check = hash(index.written)});
  append(out_.written, index.written);
  out_.number(256 + out_.written.size() + 2 - next_.frame_offset, 2);
  return {std::move(out_.written), std::move(data_)};
}

void put_repeats(generator& maker, frame_writer& frame, repeat_window& window, std::size_t size,
                 const tamperer& tamper) {
  dice& random = maker.random;
  const block kept = random.one_in(6) ? block{} : fitting_block(maker, 1 + random.up_to(size - 1));
  output list;
  list.number(hash(kept.data), 8);
  std::vector<std::span<const std::byte>> sources(1 + (window.empty() ? 0 : random.up_to(64)));
  list.varint(sources.size() - 1);
  for (auto source = sources.begin() + 1; source != sources.end(); ++source) {
    const kept_block& earlier = window[random.one_in(3) ? 0 : random.below(window.size())];
    *source = earlier.data;
    list.varint(frame.next().decoded_offset - earlier.decoded_offset);
    list.number(hash(earlier.data), 4);
  }

  std::array<output, 4> columns;
  std::vector<std::pair<std::size_t, std::size_t>> source_and_end;
  bytes data;
  for (std::size_t tries = random.up_to(size / 12); tries > 0 && data.size() < 2 * size; --tries) {
    const std::size_t used = sources[0].size();
    const std::size_t gap = random.up_to((kept.data.size() - used) / 2);
    const std::size_t back = random.below(8);
    const bool relative = back < source_and_end.size() && !random.one_in(3);
    const auto [source, end] = relative ? source_and_end.rbegin()[static_cast<std::ptrdiff_t>(back)]
                                        : std::pair(random.below(sources.size()), std::size_t{0});
    if (sources[source].size() + (source == 0 ? gap : 0) < 12) continue;
    sources[0] = std::span(kept.data).first(used + gap);
    const std::size_t length = 12 + random.up_to(sources[source].size() - 12);
    const std::size_t offset = random.up_to(sources[source].size() - length);
    append(data, sources[0].last(gap));
    append(data, sources[source].subspan(offset, length));
    columns[0].varint(gap);
    columns[1].varint(length - 12);
    columns[2].varint(relative ? back : 8 + source);
    columns[3].varint(!relative       ? offset
                      : offset >= end ? 2 * (offset - end)
                                      : 2 * (end - offset) - 1);
    source_and_end.emplace_back(source, offset + length);
  }
  append(data, std::span(kept.data).subspan(sources[0].size()));
  list.varint(source_and_end.size());
  if (!source_and_end.empty()) {
    bytes table;
    for (const output& column : columns) append(table, column.written);
    tamper(table);
    list.varint(table.size());
    const bytes coded = table.empty() ? table : lz_payload(maker, table);
    append(list.written, coded.size() < table.size() ? coded : table);
  }
  tamper(list.written);

  output payload;
  payload.varint(list.written.size());
  append(payload.written, list.written);
  append(payload.written, kept.payload);
  if (data.empty() || payload.written.size() > data.size() + 64) return;
  const header record = {.kind = repeats_kind,
                         .size = data.size(),
                         .window = (1024 + random.up_to(3)) * 1024,
                         .kept_kind = kept.kind,
                         .kept_size = kept.data.size(),
                         .payload_size = payload.written.size(),
                         .check = hash(list.written)};
  add_to_window(window, {frame.next().decoded_offset, kept.data}, record.window);
  frame.put_payload(payload.written, data, frame.put_header(record));
}

void put_parts(generator& maker, frame_writer& frame, std::size_t size, const tamperer& tamper) {
  dice& random = maker.random;
  size = 1 + random.up_to(size - 1);
  const bytes data = random.one_in(4) ? odd_data(random, size) : odd_lines(random, size);
  const std::size_t capacity = size + random.up_to((1 << 20) - size);
  const std::uint64_t seal = frame.put_header({.kind = parts_kind, .size = capacity});
  part_model model(capacity);
  output payload;
  std::uint64_t chain = seal;
  for (input rest(data); !rest.rest().empty();) {
    // Even the worst of predictions leaves the code of this many bytes within its limit.
    const auto taken =
        rest.take(1 + random.up_to(std::min<std::size_t>(rest.rest().size(), 1200) - 1));
    const bytes part(taken.begin(), taken.end());
    range_writer bits;
    model.part([&](unsigned p, unsigned wanted) { return bits.bit(p, wanted); }, part,
               part.back() == std::byte{10} && !random.one_in(4));
    bytes code = bits.finish();
    tamper(code);
    chain = next_chain(chain, part, code);
    payload.varint(code.size());
    append(payload.written, code);
    payload.number(chain, 4);
  }
  payload.u8(0);
  payload.number(size, 4);
  payload.number(hash(data), 8);
  payload.number(closer_seal(data, seal), 4);
  frame.put_payload(payload.written, data, closer_seal(data, seal));
}

sample_file linked_frame(generator& maker, unsigned kind, std::size_t count, std::size_t size,
                         const tamperer& tamper) {
  frame_writer frame(2);
  repeat_window window;
  while (count-- > 0) {
    if (maker.random.one_in(8)) {
      frame.put_block(fitting_block(maker, 1 + maker.random.up_to(size - 1)));
    } else if ((kind == parts_kind) != maker.random.one_in(8)) {
      put_parts(maker, frame, size, tamper);
    } else {
      put_repeats(maker, frame, window, size, tamper);
    }
  }
  return frame.finish();
}

}  // namespace entz::reference
