// The mixer in plain C++, which defines what the vector kernels must give.
#include <algorithm>

#include "methods/mixing/mixer.hpp"

namespace entz::mixing {
namespace {

std::int16_t add(int one, int other) {
  return static_cast<std::int16_t>(std::clamp(one + other, -32768, 32767));
}

int times(int one, int other) { return (one * other + 16384) >> 15; }

void mix(const strength& power, mix_state& state) {
  const std::int16_t base = base_weight(power);
  lanes mixed{};
  for (unsigned index = 0; index < power.inputs; ++index) {
    input& in = state.inputs[index];
    in.known = *in.source;
    lanes weight = make_lanes([&](unsigned n) { return add((*in.weight)[n], base); });
    for (unsigned row = 0; row < power.shared_rows; ++row) {
      weight = make_lanes([&](unsigned n) { return add(weight[n], state.rows[row][index][n]); });
    }
    mixed = make_lanes([&](unsigned n) { return add(mixed[n], times(weight[n], in.known[n])); });
  }
  state.mixed = mixed;
}

// A fourth power stands in for the logistic function.
int chance_of_one(int node) {
  const int doubt = node < 0 ? 32768 + node : 32767 - node;
  const int square = times(doubt, doubt);
  const int lesser = square * square >> 16;
  return node < 0 ? lesser : 32767 - lesser;
}

std::int16_t next_node(int node, int own_error, int shared_error, const lesson& seen) {
  const int count = node & 7;
  const int step = times(add(own_error, shared_error), (*seen.rates)[static_cast<unsigned>(count)]);
  const int moved = std::max(add(node - count, add(step, seen.dither >> 5)), least_node);
  return static_cast<std::int16_t>((moved & ~7) + count + (count < seen.count_limit ? 1 : 0));
}

void learn(const strength& power, const mix_state& state, const lesson& seen) {
  for (unsigned index = 0; index < power.inputs; ++index) {
    const input& in = state.inputs[index];
    *in.slot = in.known;
    bool hit = true;
    for (unsigned depth = 0; depth < 4; ++depth) {
      const unsigned lane = node_at(seen.nibble, depth);
      const bool one = bit_at(seen.nibble, depth) != 0;
      const int node = in.known[lane];
      const int error = static_cast<std::int16_t>(seen.errors >> 16 * depth);
      const int change = add(times(node, times(error, seen.weight_rate)), seen.dither & 31) >> 5;
      (*in.weight)[lane] = add((*in.weight)[lane], change);
      for (unsigned row = 0; row < power.shared_rows; ++row) {
        state.rows[row][index][lane] = add(state.rows[row][index][lane], change);
      }
      const int own_error = (one ? 32767 : 0) - chance_of_one(node);
      (*in.slot)[lane] = next_node(node, own_error, times(error, shared_rate), seen);
      hit &= (node >= 0) == one;
    }
    (*in.slot)[0] = in.tags[hit ? 1 : 0];
  }
}

template <unsigned Variant>
constexpr mix_kernel kernel = {
    [](mix_state& state) { mix(strengths[Variant], state); },
    [](const mix_state& state, const lesson& seen) { learn(strengths[Variant], state, seen); }};

}  // namespace

mix_kernel portable_mix_kernel(unsigned variant) {
  return std::array{kernel<0>, kernel<1>, kernel<2>}[variant];
}

}  // namespace entz::mixing
