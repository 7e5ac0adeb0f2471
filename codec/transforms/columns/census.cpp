#include "transforms/columns/census.hpp"

#include "entropy/histogram.hpp"

namespace entz::columns {
namespace {

/// Chao's estimator is exact for entries that are equally common, and low for a long tail. This
/// limits the correction for that, which rests on few counts.
constexpr std::size_t most_tail_factor = 2;

/// No count exceeds the rows of a region.
std::uint64_t log_of(std::size_t count) { return log2_cost(static_cast<std::uint32_t>(count)); }

/// The entropy of a sample's codes, given their counts one by one.
class tally {
 public:
  explicit tally(std::size_t rows) : rows_(rows) {}

  void add(std::size_t count) {
    top_ = std::max(top_, count);
    if (count > 1) logs_ += count * log_of(count);
    once += count == 1 ? 1 : 0;
    twice += count == 2 ? 1 : 0;
    thrice += count == 3 ? 1 : 0;
  }

  /// How many entries the sample lacks (Chao). Without a tail, 3 * once * thrice = 2 * twice^2.
  [[nodiscard]] std::size_t unseen() const {
    const std::size_t even = once * once / (2 * twice + 1);
    // So many may be chance.
    const std::size_t surely_thrice = thrice - std::min<std::size_t>(thrice, 2);
    return std::clamp(even * 3 * once * surely_thrice / (2 * twice * twice + 1), even,
                      most_tail_factor * even);
  }

  /// The entries seen once share their probability with the `missed` ones (Good and Turing).
  [[nodiscard]] std::uint64_t cost(std::size_t missed) const {
    std::uint64_t total = rows_ * log_of(rows_) - logs_;
    if (once != 0) total += once * (log_of(once + missed) - log_of(once));
    // A prefix code spends a bit on even the commonest code.
    return std::max<std::uint64_t>(total / rows_, dominant(top_, rows_) ? 0 : cost_scale);
  }

  std::size_t once = 0;
  std::size_t twice = 0;
  std::size_t thrice = 0;

 private:
  std::size_t rows_;
  std::size_t top_ = 0;
  std::uint64_t logs_ = 0;
};

std::size_t pair_slots(std::size_t rows) { return std::bit_ceil(4 * rows); }

}  // namespace

census take_census(id_column sample, std::size_t rows, std::size_t all_rows, arena scratch) {
  // The low half counts all of an entry's rows, and the high half those that start a run.
  const std::span counts(scratch.take<std::uint32_t>(sample.entries), sample.entries);
  std::fill(counts.begin(), counts.end(), 0);
  std::size_t repeats = 0;
  for (std::size_t row = 0, above = sample.entries; row < rows; above = sample.ids[row++]) {
    const std::uint32_t starts = sample.ids[row] != above ? 1 : 0;
    repeats += 1 - starts;
    counts[sample.ids[row]] += 1 + (starts << 16);
  }
  tally plain(rows);
  tally runs(rows);
  for (const std::uint32_t count : counts) {
    plain.add(count & 0xFFFF);
    runs.add(count >> 16);
  }
  // A run is one sighting. New entries can come no faster than they did in the sample.
  const std::size_t missed = std::min(runs.unseen(), runs.once * (all_rows - rows) / rows);
  runs.add(repeats);
  const std::uint64_t cost = std::min(plain.cost(missed), runs.cost(missed));
  // An entry's first use names no id.
  const std::size_t distinct = counts.size() + missed;
  return {distinct, cost - std::min(cost, distinct * log_of(distinct) / all_rows)};
}

id_column pair_ids(id_column first, id_column second, std::size_t rows, entry_id* ids,
                   arena scratch) {
  const std::size_t mask = pair_slots(rows) - 1;
  auto* const pairs = scratch.take<std::uint32_t>(rows + 1);
  // A slot holds an id plus one, and at most a quarter are in use.
  auto* const slots = scratch.take<entry_id>(mask + 1);
  std::fill_n(slots, mask + 1, 0);
  entry_id count = 0;
  for (std::size_t row = 0; row < rows; ++row) {
    const std::uint32_t pair = std::uint32_t{first.ids[row]} << 16 | second.ids[row];
    // A free slot leads to pairs[0], so it ends the search as a match does.
    pairs[0] = pairs[count + 1] = pair;
    std::size_t slot = pair * 0x9E3779B185EBCA87 >> 48 & mask;
    while (pairs[slots[slot]] != pair) slot = (slot + 1) & mask;
    const unsigned fresh = slots[slot] == 0 ? 1 : 0;
    count = static_cast<entry_id>(count + fresh);
    slots[slot] = static_cast<entry_id>(slots[slot] + fresh * count);
    ids[row] = slots[slot] - 1;
  }
  return {ids, count, count};
}

std::size_t census_memory(std::size_t rows) {
  return arena::footprint<std::uint32_t>(rows + 1) + arena::footprint<entry_id>(pair_slots(rows));
}

}  // namespace entz::columns
