#include "reference/generator/transforms.hpp"

#include <algorithm>
#include <array>

#include "reference/decoder/transforms.hpp"
#include "reference/generator/columns.hpp"
#include "reference/generator/records.hpp"

namespace entz::reference {
namespace {

/// Dense with opcodes and with fields at the edges of what a filter converts.
bytes odd_code(dice& random, std::size_t size) {
  constexpr std::array<unsigned char, 16> telling = {0xE8, 0xE8, 0x8B, 0x80, 0xFF, 0xFF,
                                                     0x05, 0x3D, 0x00, 0x07, 0x08, 0xF7,
                                                     0xF8, 0x94, 0x97, 0xF0};
  bytes code(size);
  for (std::byte& each : code)
    each = random.one_in(4) ? random.byte() : std::byte{telling[random.below(telling.size())]};
  return code;
}

template <void (*Filter)(std::span<std::byte>, int)>
odd_region odd_filtered(generator& maker, std::size_t size) {
  const bytes code = odd_code(maker.random, size);
  odd_region made = {code, code, {}};
  Filter(made.left, 1);
  return made;
}

odd_region odd_records(generator& maker, std::size_t size) {
  const bytes data = odd_data(maker.random, size + 1);
  bytes left = data;
  output streams;
  split_records(maker.random, left, streams);
  return {data, left, streams.written};
}

odd_region odd_columns(generator& maker, std::size_t size) {
  output streams;
  const bytes data = write_columns(maker.random, streams, size);
  return {data, bytes(size), streams.written};
}

struct row {
  unsigned id;
  odd_region (*make)(generator& maker, std::size_t size);
};

constexpr std::array rows = {
    row{1, odd_filtered<filter_x86>},
    row{2, odd_filtered<filter_arm64>},
    row{3, odd_records},
    row{4, odd_columns},
};

/// An lz chunk that repeats one byte.
void write_run(generator& maker, output& out, std::byte value, std::size_t size) {
  out.varint(1);
  out.varint(1);
  write_segment(maker, out, {value});
  const std::size_t length = size - 3;
  write_segment(maker, out, {static_cast<std::byte>(8 * std::min<std::size_t>(length, 31) + 1)});
  if (length >= 31)
    write_segment(maker, out, {static_cast<std::byte>(std::min<std::size_t>(length - 31, 255))});
  write_segment(maker, out, {std::byte{0}});
  if (length >= 31 + 255) out.varint(length - 31 - 255);
}

/// Stored, or lz.
bytes input_of(generator& maker, const bytes& data) {
  output out;
  if (data.size() < 4096 && maker.random.one_in(4)) {
    out.u8(0);
    append(out.written, data);
    return out.written;
  }
  out.u8(0x30);
  append(out.written, lz_payload(maker, data));
  return out.written;
}

block assemble(generator& maker, const transformed_fields& fields, const bytes& block_input) {
  output out;
  if (fields.headers.empty()) {
    out.varint(0);
  } else {
    const bytes coded = input_of(maker, fields.headers);
    out.varint(8 + coded.size());
    out.varint(fields.headers.size());
    out.number(header_check(fields.headers, hash(fields.data)), 8);
    append(out.written, coded);
  }
  output list;
  list.varint(fields.regions.size());
  for (const auto& each : fields.regions) {
    list.varint(each.gap);
    list.varint(each.size);
    list.u8(each.id);
  }
  if (!fields.regions.empty()) list.number(hash(list.written), 4);
  append(out.written, list.written);
  out.varint(fields.streams.size());
  if (!fields.streams.empty()) {
    const bytes coded = input_of(maker, fields.streams);
    out.varint(coded.size());
    append(out.written, coded);
  }
  append(out.written, block_input);
  return {0x80 + fields.kind, out.written, fields.data};
}

/// Lays out a block from left to right: regions, entries of the header stream, and plain bytes.
class layout {
 public:
  explicit layout(generator& maker) : maker_(maker) {}

  transformed_fields fields;

  void add_plain(std::size_t size) {
    const bytes plain = maker_.random.one_in(2) ? bytes(size) : odd_data(maker_.random, size);
    append(fields.data, plain);
    append(fields.left, plain);
  }

  void add_region(std::size_t size) {
    const row& chosen = rows[maker_.random.below(rows.size())];
    const odd_region made = chosen.make(maker_, size);
    fields.regions.push_back({fields.data.size() - region_end_, made.data.size(), chosen.id});
    append(fields.data, made.data);
    append(fields.left, made.left);
    append(fields.streams, made.streams);
    region_end_ = fields.data.size();
  }

  void add_entry() {
    dice& random = maker_.random;
    places_.varint(fields.data.size() - entry_end_);
    ++entries_;
    if (random.one_in(3)) {
      const bytes run = odd_data(random, 1 + random.up_to(600));
      places_.varint(run.size() + 1);
      append(others_, run);
      append(fields.data, run);
    } else {
      add_header();
    }
    entry_end_ = fields.data.size();
    fields.left.resize(entry_end_);
  }

  /// Grows the block until every count is within its cap.
  void finish() {
    if (entries_ != 0) {
      output stream;
      for (const output* each : {&places_, &sizes_, &names_}) stream.varint(each->written.size());
      for (const output* each : {&places_, &sizes_, &names_}) append(stream.written, each->written);
      append(stream.written, others_);
      fields.headers = stream.written;
    }
    const auto too_small = [&](std::size_t size) {
      return size == 0 || fields.regions.size() > size / 512 + 1 || entries_ > size / 512 + 2 ||
             fields.headers.size() > size || fields.streams.size() > size + size / 64 + 64;
    };
    std::size_t size = fields.data.size();
    while (too_small(size)) ++size;
    fields.data.resize(size);
    fields.left.resize(size);
  }

 private:
  void add_header() {
    dice& random = maker_.random;
    const bool alike = random.one_in(2);
    places_.varint(alike ? 0 : 1);
    if (!alike) {
      header_fields_ = odd_data(random, 395);
      append(others_, header_fields_);
    }
    const std::size_t dropped = random.up_to(name_.size());
    names_.u8(dropped);
    name_.resize(name_.size() - dropped);
    for (std::size_t added = random.up_to(100 - name_.size()); added > 0; --added) {
      names_.u8(1 + random.below(255));
      name_.push_back(names_.written.back());
    }
    names_.u8(0);
    const std::uint64_t size = random.one_in(8) ? (std::uint64_t{1} << 33) - 1 : random.up_to(1024);
    sizes_.varint(size);
    append(fields.data, tar_header(name_, size, header_fields_));
  }

  generator& maker_;
  output places_, sizes_, names_;
  bytes others_;
  bytes name_;
  bytes header_fields_ = bytes(395);
  std::size_t region_end_ = 0;
  std::size_t entry_end_ = 0;
  std::size_t entries_ = 0;
};

/// A filter takes any bytes, so the level's method may make up its own.
block filtered_block(generator& maker, std::size_t size) {
  const auto method = 3 + static_cast<unsigned>(maker.random.below(2));
  block inner;
  while (inner.kind != 0x30 && inner.kind < 0x43) inner = maker.odd_block(method, size);
  const std::size_t start = maker.random.below(size);
  transformed_fields fields = {
      .kind = inner.kind, .regions = {{start, size - start, 1}}, .data = inner.data};
  filter_x86(std::span(fields.data).subspan(start), -1);
  bytes coded = {static_cast<std::byte>(inner.kind)};
  append(coded, inner.payload);
  return assemble(maker, fields, coded);
}

}  // namespace

bytes lz_payload(generator& maker, const bytes& data) {
  constexpr std::size_t least_run = 32;
  output out;
  for (auto at = data.begin(); at != data.end();) {
    const auto limit = at + std::min<std::ptrdiff_t>(data.end() - at, 1 << 18);
    auto end = std::search_n(at, limit, least_run, std::byte{0});
    if (end == at) {
      end = std::find_if(at, data.end(), [](std::byte each) { return each != std::byte{0}; });
      write_run(maker, out, *at, static_cast<std::size_t>(end - at));
    } else {
      out.varint(0);
      out.varint(static_cast<std::size_t>(end - at));
      write_segment(maker, out, bytes(at, end));
    }
    at = end;
  }
  return out.written;
}

std::set<unsigned> generated_transforms() {
  std::set<unsigned> ids;
  for (const row& each : rows) ids.insert(each.id);
  return ids;
}

block transformed_block(generator& maker, const transformed_fields& fields) {
  return assemble(maker, fields, input_of(maker, fields.left));
}

block odd_transformed(generator& maker, std::size_t size) {
  dice& random = maker.random;
  if (random.one_in(10)) return filtered_block(maker, std::min<std::size_t>(size, 100));
  layout made(maker);
  made.fields.kind = random.one_in(4) ? 0x43 + static_cast<unsigned>(random.below(3)) : 0x30;
  for (std::size_t steps = 1 + random.below(6); steps > 0; --steps) {
    if (random.one_in(2)) made.add_plain(random.up_to(size / 2));
    if (random.one_in(3)) {
      made.add_entry();
    } else {
      made.add_region(1 + random.up_to(size - 1));
    }
  }
  made.finish();
  return transformed_block(maker, made.fields);
}

}  // namespace entz::reference
