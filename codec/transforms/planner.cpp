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
/// At the quick levels, small regions that make up less of their block than one part in this many
/// are left alone. They take ten times as long as other bytes, and would save a fraction of a
/// percent.
constexpr std::size_t least_small_share = 32;
/// Enough of several regions to hold a few whole ones.
constexpr std::size_t joint_sample = 256 << 10;
/// A trial codes its sample twice, so it adds an eighth to the time of a large region.
constexpr std::size_t sample_share = 16;
constexpr std::size_t longest_sample = 1 << 20;
/// Fewer would not pay for the description of their fields.
constexpr std::size_t least_sampled_records = 256;

/// The quickest settings that find repeats anywhere in a block.
constexpr options quick = {.level = 3, .method = method::lz};

/// Some regions, which are judged together.
template <class Chosen>
struct group {
  byte_view block;
  byte_span spare;
  arena scratch;
  std::span<claimed_region> regions;
  Chosen chosen;

  [[nodiscard]] std::size_t size() const {
    std::size_t sum = 0;
    for (const claimed_region& each : regions) sum += chosen(each) ? each.size : 0;
    return sum;
  }

  /// Joins their first `most` bytes, and codes those both ways.
  [[nodiscard]] trial sample(std::size_t most, const options& settings) const {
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
    return run_trial(spare.first(size), {false, {joined, count}}, settings, rest);
  }

  void leave_alone() const {
    for (claimed_region& each : regions) each.row = chosen(each) ? nullptr : each.row;
  }
};

template <class Chosen>
group(byte_view, byte_span, arena, std::span<claimed_region>, Chosen) -> group<Chosen>;

/// More bytes bring more repeats, which favour plain lz, so a loss on a sample settles it. So does
/// a slight gain on a minor part of the block, unless `patient`, since a full trial codes it twice
/// more.
void judge_repeated(const auto& doubted, bool patient) {
  const std::size_t size = doubted.size();
  const bool minor = !patient && size < doubted.block.size() / 4;
  const auto worth_a_full_trial = [&](const trial& found) {
    return found.wins() && (!minor || found.plain - found.transformed > joint_sample / 16);
  };
  if ((size > 2 * joint_sample && !worth_a_full_trial(doubted.sample(joint_sample, quick))) ||
      !doubted.sample(size, quick).wins())
    doubted.leave_alone();
}

/// A transform's descriptions and tables weigh more in a short sample, so a win there settles it,
/// and a narrow loss gets a longer one.
void judge_large(const auto& table, const options& settings) {
  const std::size_t size = table.size();
  const std::size_t first = std::max(
      {size / sample_share, small_region / 2, least_sampled_records * stride_of(table.regions[0])});
  const trial found = table.sample(first, settings);
  if (found.wins()) return;
  const bool narrow = found.transformed < found.plain + found.plain / 2;
  if (!narrow || first >= std::min(size, longest_sample) ||
      !table.sample(longest_sample, settings).wins())
    table.leave_alone();
}

void judge_row(const transform_row& row, std::span<claimed_region> regions, byte_view block,
               byte_span spare, const options& settings, arena scratch) {
  const std::size_t repeats_share = row.is_filter() ? code_repeats_share : table_repeats_share;
  const auto repeated = [&](const claimed_region& each) {
    return each.row == &row && each.repeats * repeats_share * repeat_sample_step > each.size;
  };
  const bool thorough = is_thorough(settings);
  // A filter gains less than a sixteenth even on code that suits it.
  judge_repeated(group{block, spare, scratch, regions, repeated}, thorough || row.is_filter());
  // A branch filter has no streams to speak of, and serves every method alike.
  if (row.is_filter()) return;

  const auto small = [&](const claimed_region& each) {
    return each.row == &row && each.size < small_region;
  };
  const group smalls{block, spare, scratch, regions, small};
  const bool negligible = !thorough && smalls.size() * least_small_share < block.size();
  const bool doubted = thorough || std::ranges::count_if(regions, small) > 1;
  if (negligible || (doubted && !smalls.sample(joint_sample, thorough ? settings : quick).wins()))
    smalls.leave_alone();
  const auto any = [](const claimed_region& /*each*/) { return true; };
  // A row may cut one table into several regions, and one verdict serves them all.
  const auto goes_on = [&](const claimed_region& before, const claimed_region& next) {
    return next.row == &row && next.start == before.start + before.size &&
           next.parameter == before.parameter;
  };
  for (std::size_t first = 0, end = 1; thorough && first < regions.size(); first = end++) {
    if (regions[first].row != &row || small(regions[first])) continue;
    while (end < regions.size() && goes_on(regions[end - 1], regions[end])) ++end;
    judge_large(group{block, spare, scratch, regions.subspan(first, end - first), any}, settings);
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
  // The bytes that far repeats leave have their headers at any alignment.
  if (!plan.headers && (is_thorough(settings) || settings.long_window != 0))
    plan.headers = tar::has_listed(block, true);
  if (plan.regions.empty()) return plan;
  count_repeats(block, plan.regions, scratch);
  for (const transform_row& row : region_rows())
    judge_row(row, plan.regions, block, spare, settings, scratch);
  return plan;
}

trial run_trial(byte_span bytes, const block_plan& plan, const options& settings, arena scratch) {
  if (plan.empty()) return {};
  arena rest = scratch;
  const byte_span out(rest.take(bytes.size()), bytes.size());
  const std::size_t plain = encode_input(bytes, {}, out, settings, rest).size;
  return {plain, encode_transformed(bytes, 0, plan, bytes, settings, scratch)};
}

}  // namespace entz
