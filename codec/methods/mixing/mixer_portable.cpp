// The mixer in plain C++, which defines what the vector kernels must give.
#include <algorithm>

#include "methods/mixing/mixer.hpp"

namespace entz::mixing {
namespace {

/// Saturates.
std::int16_t add(int one, int other) {
  return static_cast<std::int16_t>(std::clamp(one + other, -32768, 32767));
}

/// The rounded product of two fractions in 32768ths.
int times(int one, int other) { return (one * other + 16384) >> 15; }

void mix(const strength& power, mix_state& state) {
  const std::int16_t base = base_weight(power);
  lanes mixed{};
  for (unsigned index = 0; index < power.inputs; ++index) {
    input& in = state.inputs[index];
    in.counters = *in.source;
    lanes weight = make_lanes([&](unsigned n) { return add((*in.weight)[n], base); });
    for (unsigned row = 0; row < power.weight_sets; ++row) {
      weight = make_lanes([&](unsigned n) { return add(weight[n], state.rows[row][index][n]); });
    }
    mixed = make_lanes([&](unsigned n) { return add(mixed[n], times(weight[n], in.counters[n])); });
  }
  state.mixed = mixed;
}

// A counter's own probability of a 1, in 32768ths. Half the fourth power of its margin to the end
// of its range stands in for squash, since a vector cannot look up a table that large.
int rough_squash(int counter) {
  const int margin = counter < 0 ? 32768 + counter : 32767 - counter;
  const int square = times(margin, margin);
  const int lesser = square * square >> 16;
  return counter < 0 ? lesser : 32767 - lesser;
}

std::int16_t next_counter(int counter, int own_error, int mixed_error, const feedback& seen) {
  const int count = counter & 7;
  const int step = times(add(own_error, mixed_error), (*seen.rates)[static_cast<unsigned>(count)]);
  const int moved = std::max(add(counter - count, add(step, seen.dither >> 5)), least_counter);
  return static_cast<std::int16_t>((moved & ~7) + count + (count < seen.count_limit ? 1 : 0));
}

void update(const strength& power, const mix_state& state, const feedback& seen) {
  for (unsigned index = 0; index < power.inputs; ++index) {
    const input& in = state.inputs[index];
    *in.slot = in.counters;
    bool hit = true;
    for (unsigned depth = 0; depth < 4; ++depth) {
      const unsigned lane = node_at(seen.nibble, depth);
      const bool one = bit_at(seen.nibble, depth) != 0;
      const int counter = in.counters[lane];
      const int error = static_cast<std::int16_t>(seen.errors >> 16 * depth);
      // The gradient of the coding cost is the input times the error.
      const int change = add(times(counter, times(error, seen.weight_rate)), seen.dither & 31) >> 5;
      (*in.weight)[lane] = add((*in.weight)[lane], change);
      for (unsigned row = 0; row < power.weight_sets; ++row) {
        state.rows[row][index][lane] = add(state.rows[row][index][lane], change);
      }
      const int own_error = (one ? 32767 : 0) - rough_squash(counter);
      (*in.slot)[lane] = next_counter(counter, own_error, times(error, mixed_error_share), seen);
      hit &= (counter >= 0) == one;
    }
    (*in.slot)[0] = in.tags[hit ? 1 : 0];
  }
}

template <unsigned Strength>
constexpr mix_kernel kernel = {
    [](mix_state& state) { mix(strengths[Strength], state); },
    [](const mix_state& state, const feedback& seen) { update(strengths[Strength], state, seen); }};

}  // namespace

mix_kernel portable_mix_kernel(unsigned index) {
  return std::array{kernel<0>, kernel<1>, kernel<2>}[index];
}

}  // namespace entz::mixing
