#include "transforms/columns/prediction.hpp"

#include <numeric>
#include <utility>

namespace entz::columns {
namespace {

/// The first rows of a run only warm up the predictions. Those of the first run may be titles.
constexpr std::size_t warm_up = 3;

/// Visits an eighth of the rows, within limits that trade time against sampling error. `visit` gets
/// the row, its run counted from 1, and whether to count it.
template <class Visit>
void sample_rows(std::size_t rows, Visit visit) {
  const std::size_t count = std::clamp<std::size_t>(rows / 8, 256, max_sample_size);
  const std::size_t pitch = rows / sample_runs;
  const std::size_t length = std::min(count / sample_runs, pitch);
  for (std::size_t run = 0; run < sample_runs; ++run) {
    for (std::size_t i = 0; i < length; ++i)
      visit(run * pitch + i, static_cast<std::uint8_t>(run + 1), i >= warm_up);
  }
}

/// Of a few of the signed `values`, which is near enough.
std::uint64_t median(std::span<const std::uint64_t> values) {
  std::array<std::int64_t, 15> picks{};
  for (std::size_t i = 0; i < picks.size(); ++i)
    picks[i] = static_cast<std::int64_t>(values[i * values.size() / picks.size()]);
  std::nth_element(picks.begin(), &picks[picks.size() / 2], picks.end());
  return static_cast<std::uint64_t>(picks[picks.size() / 2]);
}

}  // namespace

std::uint64_t code_cost(id_column entries, std::size_t rows, const id_column* contexts,
                        arena scratch) {
  entry_predictor predictor(contexts != nullptr ? *contexts : id_column{}, scratch);
  const unsigned direct = direct_tokens(entries.entries);
  std::array<std::uint16_t, 256> tokens{};
  std::size_t seen = 0;
  std::size_t low_bytes = 0;
  std::size_t count = 0;
  sample_rows(rows, [&](std::size_t row, std::uint8_t /*run*/, bool counted) {
    const entry_id id = entries.ids[row];
    const bool hit = predictor.predicts(row, id) & (contexts != nullptr);
    const unsigned code = id >= seen ? new_code : (id + first_id_code) * (hit ? 0 : 1);
    seen = std::max<std::size_t>(seen, id + 1U);
    if (!counted) return;
    ++count;
    ++tokens[code < direct ? code : direct + (code - direct) / 256];
    low_bytes += code < direct ? 0 : 1;
  });
  return (sample_cost(tokens) + low_bytes * 8 * cost_scale) / std::max<std::size_t>(count, 1);
}

number_model fit_numbers(number_sources numbers, reference from, id_column contexts,
                         arena scratch) {
  auto* const differences = scratch.take<std::uint64_t>(max_sample_size);
  auto* const last = scratch.take<std::uint64_t>(contexts.entries);
  std::fill_n(last, contexts.entries, 0);
  // A run's first number in each context has none above it, unlike nearly all in the whole table.
  auto* const last_run = scratch.take<std::uint8_t>(contexts.entries);
  std::fill_n(last_run, contexts.entries, 0);
  std::size_t count = 0;
  std::size_t rows = 0;
  std::size_t cold = 0;
  sample_rows(numbers.rows, [&](std::size_t row, std::uint8_t run, bool counted) {
    const std::uint64_t value = numbers.values[row];
    if (value == absent) {
      rows += counted ? 1 : 0;
      return;
    }
    const std::size_t context = contexts[row];
    const std::uint64_t above = std::exchange(last[context], value);
    const bool warm = std::exchange(last_run[context], run) == run || from != reference::above;
    differences[count] = value - (from == reference::above  ? above
                                  : from == reference::left ? numbers.left[row]
                                                            : 0);
    count += counted && warm ? 1 : 0;
    cold += counted && !warm ? 1 : 0;
  });
  // Mostly cold contexts may be as cold in the whole table.
  if (cold > 3 * count) return {.from = from, .cost = 64 * cost_scale};
  if (count == 0) return {.from = from};
  rows += count;

  const std::span sample(differences, count);
  number_model model{from, median(sample), 0};
  for (std::size_t i = 0; i < count && model.step != 1; ++i) {
    const std::uint64_t distance = magnitude(sample[i] - model.base);
    if (model.step == 0 || distance % model.step != 0) model.step = std::gcd(model.step, distance);
  }
  model.step = std::max<std::uint64_t>(model.step, 1);

  // As if each residual's length were entropy coded, and its other bits sent raw.
  std::array<std::uint16_t, 65> lengths{};
  for (const std::uint64_t difference : sample) {
    const std::uint64_t distance = magnitude(difference - model.base);
    ++lengths[static_cast<std::size_t>(
        std::bit_width(model.step == 1 ? distance : distance / model.step))];
  }
  for (std::size_t length = 0; length < lengths.size(); ++length) {
    if (lengths[length] == 0) continue;
    model.cost +=
        lengths[length] * (length * cost_scale + log2_cost(static_cast<std::uint32_t>(count)) -
                           log2_cost(lengths[length]));
  }
  model.cost /= rows;
  return model;
}

number_model fit_numbers(number_sources numbers, arena scratch) {
  number_model best = fit_numbers(numbers, reference::none, {}, scratch);
  for (const reference from : {reference::above, reference::left}) {
    if (from == reference::left && numbers.left == nullptr) break;
    const number_model rival = fit_numbers(numbers, from, {}, scratch);
    if (rival.cost < best.cost) best = rival;
  }
  return best;
}

std::size_t prediction_memory(std::size_t contexts) {
  return arena::footprint<std::uint64_t>(max_sample_size) + arena::footprint(contexts) +
         arena::footprint<std::uint64_t>(std::max<std::size_t>(contexts, shapes));
}

}  // namespace entz::columns
