#include "transforms/records/records.hpp"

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

/// Rows this wide may be lines of text, and their trial is dear.
constexpr std::size_t least_line = 25;

/// Of 24-bit sound.
constexpr std::size_t max_sample_width = 3;

/// By more than the noise of a sample.
bool clearly_less(std::size_t cost, std::size_t other) { return cost < other - other / 32; }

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
  // Where whole rows have matches, they have more than a trial can see, so it takes a margin.
  return whole > size / 2 ? clearly_less(split, whole) : split < whole - whole / 12;
}

std::size_t encode_memory(std::size_t size) {
  return 2 * arena::footprint<field>(most_fields(size)) +
         std::max(plan_memory(std::min(size / min_table_rows, max_stride)), trial_memory(size));
}

std::size_t decode_memory(std::size_t size) {
  return arena::footprint<field>(most_fields(size)) + columns_memory(most_fields(size));
}

plan plan_table(byte_view bytes, std::size_t stride, goal wanted, arena& scratch) {
  auto* const room = scratch.take<field>(stride);
  return plan_fields({bytes, stride}, wanted, room, scratch);
}

/// Whether the plan's own costs leave it a chance.
bool promising(const plan& chosen) {
  // lz splits these strides into byte planes by itself, and sooner.
  const std::size_t stride = chosen.form.stride;
  const bool has_planes = std::has_single_bit(stride) && stride <= max_number_width;
  return !chosen.form.fields.empty() &&
         (!has_planes || clearly_less(chosen.cost, chosen.planes_cost));
}

bool is_worth_claiming(byte_view rows, const plan& chosen, arena scratch) {
  if (!promising(chosen)) return false;
  if (chosen.surely_wins()) return true;
  const unsigned whole = chosen.whole_cost;
  const unsigned most = chosen.form.stride >= least_line ? whole - whole / 16 : whole + whole / 8;
  return (whole == 0 || chosen.cost < most) && wins_trial(rows, chosen.form, scratch);
}

/// Text whose lines have about one length passes for a table again and again, and a trial of wide
/// rows takes as long as coding half a megabyte. So a loss stands for the like of it that follows.
bool resembles(const region& found, const region& loser) {
  return loser.parameter >= least_line && found.parameter + 1 - loser.parameter <= 2 &&
         found.size < 4 * loser.size;
}

/// The trial is made here and not in apply(), since any region costs its block a copy.
region find(byte_view bytes, arena scratch) {
  region loser;
  for (std::size_t at = 0;;) {
    region found = find_table(bytes.subspan(at));
    if (found.size == 0) return {};
    found.start += at;
    at = found.start + found.size;
    if (resembles(found, loser)) continue;
    const byte_view rows = bytes.subspan(found.start, found.size);
    arena rest = scratch;
    plan chosen = plan_table(rows, found.parameter, goal::verdict, rest);
    if (found.parameter <= max_sample_width) {
      // Two channels that are alike pass for one.
      const plan stereo = plan_table(rows, 2 * chosen.form.stride, goal::verdict, rest);
      if (clearly_less(stereo.cost, 2 * chosen.cost)) chosen = stereo;
    }
    if (is_worth_claiming(rows, chosen, rest))
      return {found.start, found.size, static_cast<std::uint32_t>(chosen.form.stride)};
    loser = found;
  }
}

bool apply(byte_span bytes, std::size_t /*position*/, std::uint32_t stride, stream_writer& streams,
           arena scratch) {
  if (stride < min_stride || stride > max_stride || bytes.size() / stride < min_table_rows)
    return false;
  const plan chosen = plan_table(bytes, stride, goal::best_fields, scratch);
  return promising(chosen) && move_to_streams(bytes, chosen.form, streams, scratch);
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
