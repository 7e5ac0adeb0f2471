#include "transforms/records/records.hpp"

#include <optional>

#include "methods/method.hpp"
#include "transforms/records/columns.hpp"
#include "transforms/records/planner.hpp"
#include "transforms/records/stride.hpp"

namespace entz {
namespace records {
namespace {

/// A plan's costs are too rough to say whether it beats lz on whole rows, so both are tried on this
/// share of the table: enough rows to fill the planes' tables, and few enough bytes to be quick.
constexpr std::size_t trial_share = 32;
constexpr std::size_t min_trial_rows = 512;
constexpr std::size_t min_trial_size = 8 << 10;
constexpr std::size_t max_trial_size = 128 << 10;
constexpr std::size_t trial_strips = 4;
constexpr options trial_options{.level = 2};

std::size_t most_fields(std::size_t size) { return std::min(size, max_stride); }

void add_columns(const layout& form, std::size_t rows, stream_writer& streams) {
  for (const field& each : form.fields) {
    if (!each.number && each.width > 1) {
      streams.add(rows * each.width, content::unknown);
      continue;
    }
    for (unsigned plane = 0; plane < each.width; ++plane) streams.add(rows, content::symbols);
  }
}

std::size_t trial_memory(std::size_t size) {
  const std::size_t sample = std::min(size, max_trial_size);
  return 3 * arena::footprint(sample) + arena::footprint<extent>(most_fields(size)) +
         columns_memory(most_fields(size)) + lz_method.encode_memory(sample, trial_options);
}

/// A few strips of whole rows, spread over the table.
byte_view take_sample(byte_view bytes, const layout& form, arena& scratch) {
  const std::size_t all_rows = form.rows(bytes.size());
  const std::size_t wanted =
      std::max({all_rows / trial_share, min_trial_rows, min_trial_size / form.stride});
  const std::size_t rows =
      std::min({wanted, all_rows, max_trial_size / form.stride}) / trial_strips;
  const std::size_t pitch = all_rows / trial_strips;
  const std::size_t size = rows * form.stride;
  std::uint8_t* const sample = scratch.take(trial_strips * size);
  for (std::size_t strip = 0; strip < trial_strips; ++strip) {
    const std::size_t first = strip * pitch + (pitch - rows) / 2;
    std::memcpy(sample + strip * size, &bytes[form.lead + first * form.stride], size);
  }
  return {sample, trial_strips * size};
}

bool wins_trial(byte_view bytes, const layout& form, arena scratch) {
  const byte_view sample = take_sample(bytes, form, scratch);
  const std::size_t size = sample.size();
  const byte_span out(scratch.take(size), size);
  stream_writer streams({scratch.take(size), size},
                        {scratch.take<extent>(form.stride), form.stride});
  split_rows(form, sample, streams.room(), scratch);
  add_columns(form, size / form.stride, streams);
  const auto coded_size = [&](byte_view in, extent_list extents) {
    const std::size_t coded = lz_method.encode(in, extents, out, trial_options, scratch);
    return coded == 0 ? size : coded;
  };
  const std::size_t whole = coded_size(sample, {});
  const std::size_t split = coded_size(streams.bytes(), streams.extents());
  // The margin is for the far matches that whole rows would find, and a trial cannot.
  return split < whole - whole / 12;
}

std::size_t encode_memory(std::size_t size) {
  return arena::footprint<field>(most_fields(size)) +
         std::max(plan_memory(std::min(size / min_table_rows, max_stride)), trial_memory(size));
}

std::size_t decode_memory(std::size_t size) {
  return arena::footprint<field>(most_fields(size)) + columns_memory(most_fields(size));
}

/// The fields of a table, unless their costs say that it is better left alone.
std::optional<layout> promising_layout(const table& rows, arena& scratch) {
  auto* const room = scratch.take<field>(rows.stride);
  const plan chosen = plan_fields(rows, room, scratch);
  if (chosen.form.fields.empty()) return std::nullopt;
  // lz splits these strides into byte planes by itself, and sooner.
  const bool has_planes = std::has_single_bit(rows.stride) && rows.stride <= max_number_width;
  if (has_planes && chosen.cost >= chosen.planes_cost - chosen.planes_cost / 32)
    return std::nullopt;
  return chosen.form;
}

/// The trial is made here and not in apply(), since any region costs its block a copy.
region find(byte_view bytes, arena scratch) {
  for (std::size_t at = 0;;) {
    region found = find_table(bytes.subspan(at));
    if (found.size == 0) return {};
    found.start += at;
    const table rows{bytes.subspan(found.start, found.size), found.parameter};
    arena rest = scratch;
    const std::optional<layout> form = promising_layout(rows, rest);
    if (form && wins_trial(rows.bytes, *form, rest)) return found;
    at = found.start + found.size;
  }
}

bool apply(byte_span bytes, std::size_t /*position*/, std::uint32_t stride, stream_writer& streams,
           arena scratch) {
  if (stride < min_stride || stride > max_stride || bytes.size() / stride < min_table_rows)
    return false;
  const std::optional<layout> form = promising_layout({bytes, stride}, scratch);
  return form && move_to_streams(bytes, *form, streams, scratch);
}

void undo(byte_span bytes, std::size_t /*position*/, byte_view& streams, arena scratch) {
  auto* const room = scratch.take<field>(most_fields(bytes.size()));
  const layout form = take_layout(streams, bytes.size(), room);
  const byte_span rows = bytes.subspan(form.lead, form.rows(bytes.size()) * form.stride);
  if (streams.size() < rows.size()) throw_corrupt("the columns of a table are cut short");
  join_rows(form, take_bytes(streams, rows.size()), rows, scratch);
}

}  // namespace

bool move_to_streams(byte_span bytes, const layout& form, stream_writer& streams, arena scratch) {
  const std::size_t count = form.rows(bytes.size());
  const byte_span rows = bytes.subspan(form.lead, count * form.stride);
  if (streams.room().size() < description_room(form.fields.size()) + rows.size()) return false;
  std::uint8_t* const start = streams.room().data();
  streams.add(static_cast<std::size_t>(put_layout(start, form) - start), content::unknown);
  split_rows(form, rows, streams.room().first(rows.size()), scratch);
  add_columns(form, count, streams);
  std::fill(rows.begin(), rows.end(), 0);
  return true;
}

}  // namespace records

const transform records_transform = {records::encode_memory, records::decode_memory, records::find,
                                     records::apply, records::undo};

}  // namespace entz
