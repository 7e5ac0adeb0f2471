#include "transforms/planner.hpp"

#include "transforms/input_codec.hpp"
#include "transforms/repeats.hpp"
#include "transforms/tar/walk.hpp"
#include "transforms/transformed.hpp"

namespace entz {
namespace {

/// A region gets a trial if one sample in this many is a repeat. With fewer, losing them costs less
/// than a transform gains. A branch filter only breaks a repeat into pieces, so it can afford more.
constexpr std::size_t table_repeats_share = 6;
constexpr std::size_t code_repeats_share = 2;
/// Smaller regions share so much with their like in plain lz that they are judged together.
constexpr std::size_t small_region = 64 << 10;
constexpr std::size_t small_regions_sample = 256 << 10;
/// A trial codes its sample twice, so it adds an eighth to the time of a large region.
constexpr std::size_t sample_share = 16;
/// Fewer would not pay for the description of their fields.
constexpr std::size_t least_sampled_records = 256;

/// The quickest settings that find repeats anywhere in a block.
constexpr options quick = {.level = 3, .method = method::lz};

struct judge {
  byte_view block;
  byte_span spare;
  arena scratch;

  /// Joins the `chosen` regions, up to `most` bytes, and codes them with and without their
  /// transforms. Unless those win, the regions are all left alone.
  template <class Chosen>
  void try_together(std::span<claimed_region> regions, Chosen chosen, std::size_t most,
                    const options& settings) const {
    arena rest = scratch;
    auto* const joined = rest.take<claimed_region>(regions.size());
    std::size_t count = 0;
    std::size_t size = 0;
    for (const claimed_region& each : regions) {
      if (!chosen(each) || size == most) continue;
      joined[count] = {{size, std::min(each.size, most - size), each.parameter}, each.row};
      std::memcpy(&spare[size], &block[each.start], joined[count].size);
      size += joined[count++].size;
    }
    if (size == 0 || measure_gain(spare.first(size), {false, {joined, count}}, settings, rest) > 0)
      return;
    for (claimed_region& each : regions) each.row = chosen(each) ? nullptr : each.row;
  }
};

void try_row(const judge& trials, std::span<claimed_region> regions, const transform_row& row,
             const options& settings) {
  const std::size_t repeats_share = row.is_filter() ? code_repeats_share : table_repeats_share;
  const auto repeated = [&](const claimed_region& each) {
    return each.row == &row && each.repeats * repeats_share * repeat_sample_step > each.size;
  };
  trials.try_together(regions, repeated, SIZE_MAX, quick);
  // A branch filter has no streams to speak of, and serves every method alike.
  if (row.is_filter()) return;

  const bool thorough = is_thorough(settings);
  const auto small = [&](const claimed_region& each) {
    return each.row == &row && each.size < small_region;
  };
  if (thorough || std::count_if(regions.begin(), regions.end(), small) > 1)
    trials.try_together(regions, small, small_regions_sample, thorough ? settings : quick);
  for (claimed_region& each : regions) {
    if (!thorough || each.row != &row || small(each)) continue;
    const std::size_t sample = std::max(
        {each.size / sample_share, small_region / 2, least_sampled_records * stride_of(each)});
    trials.try_together(
        {&each, 1}, [](const claimed_region&) { return true; }, sample, settings);
  }
}

}  // namespace

std::size_t planned_memory(std::size_t size, const options& settings) {
  return 2 * arena::footprint<claimed_region>(max_regions(size)) +
         std::max({count_repeats_memory(size), transformed_encode_memory(size, quick),
                   transformed_encode_memory(size, settings)});
}

block_plan plan_block(byte_view block, byte_span spare, const options& settings, arena& scratch) {
  if (!takes_transforms(choose_method(settings))) return {};
  block_plan plan = classify_block(block, scratch);
  // At these levels, a listing that had to decode one block would take seconds.
  if (!plan.headers && is_thorough(settings)) plan.headers = tar::has_listed(block, true);
  if (plan.regions.empty()) return plan;
  count_repeats(block, plan.regions, scratch);
  for (const transform_row& row : region_rows())
    try_row({block, spare, scratch}, plan.regions, row, settings);
  return plan;
}

std::optional<std::int64_t> measure_gain(byte_span bytes, const block_plan& plan,
                                         const options& settings, arena scratch) {
  if (plan.empty()) return std::nullopt;
  arena rest = scratch;
  const byte_span out(rest.take(bytes.size()), bytes.size());
  const std::size_t without = encode_input(bytes, {}, out, settings, rest).size;
  const std::size_t with = encode_transformed(bytes, 0, plan, bytes, settings, scratch);
  if (with == 0) return std::nullopt;
  return static_cast<std::int64_t>(without) - static_cast<std::int64_t>(with);
}

}  // namespace entz
