// The mixer for SSE4, AVX2 and NEON. Highway compiles this file once for each.
#include "methods/mixing/mixer.hpp"

#if defined(__x86_64__) || defined(__aarch64__)

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "methods/mixing/mixer_vector.cpp"
#include "entropy/highway_targets.hpp"
#endif
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#if HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_SSE4 || defined(__aarch64__)
HWY_BEFORE_NAMESPACE();
namespace entz::mixing::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<std::int16_t> i16;
constexpr unsigned width = hn::MaxLanes(i16);
constexpr unsigned parts = lane_count / width;
using vector = hn::Vec<decltype(i16)>;

/// Row r gets on_path(depth, bit) in the lanes that lead to nibble r, and `elsewhere` in the rest.
template <class OnPath>
constexpr auto path_table(int elsewhere, OnPath on_path) {
  return make_lane_table([&](unsigned nibble, unsigned lane) {
    for (unsigned depth = 0; depth < 4; ++depth) {
      if (lane == node_at(nibble, depth)) return on_path(depth, bit_at(nibble, depth));
    }
    return elsewhere;
  });
}

// Shuffle controls pick 16-bit entry n with 0x100 + 0x202 n, and zero with the top bits set.
constexpr auto error_picks = path_table(-1, [](int depth, int) { return 0x100 + 0x202 * depth; });
constexpr auto rate_picks = path_table(0x8080, [](int, int) { return 0x100; });
constexpr auto paths = path_table(0, [](int, int) { return -1; });
constexpr auto goals = path_table(0, [](int, int bit) { return 32767 * bit; });

HWY_INLINE vector all(int value) { return hn::Set(i16, static_cast<std::int16_t>(value)); }
HWY_INLINE vector get(const lanes& from, unsigned part) {
  return hn::Load(i16, from.data() + part * width);
}
HWY_INLINE void put(lanes& to, unsigned part, vector value) {
  hn::Store(value, i16, to.data() + part * width);
}
HWY_INLINE vector add(vector one, vector other) { return hn::SaturatedAdd(one, other); }
HWY_INLINE vector times(vector one, vector other) { return hn::MulFixedPoint15(one, other); }

template <unsigned Variant>
void mix(mix_state& state) {
  constexpr strength power = strengths[Variant];
  const vector base = all(base_weight(power));
  const auto rows = state.rows;
  for (unsigned part = 0; part < parts; ++part) {
    vector mixed = all(0);
    for (unsigned index = 0; index < power.inputs; ++index) {
      input& in = state.inputs[index];
      const vector known = get(*in.source, part);
      vector weight = add(get(*in.weight, part), base);
      for (unsigned row = 0; row < power.shared_rows; ++row)
        weight = add(weight, get(rows[row][index], part));
      mixed = add(mixed, times(weight, known));
      put(in.known, part, known);
    }
    put(state.mixed, part, mixed);
  }
}

/// A lesson, spread over the lanes of one part. Lanes off the path learn nothing.
struct part_lesson {
  vector path, goal, rate_pick, count_limit, weight_error, shared_error;
};

HWY_INLINE part_lesson spread_out(const lesson& seen, unsigned part) {
  constexpr hn::Repartition<std::uint64_t, decltype(i16)> u64;
  const vector four = hn::BitCast(i16, hn::Set(u64, seen.errors));
  const vector error = hn::TableLookupBytesOr0(four, get(error_picks[seen.nibble], part));
  const vector path = get(paths[seen.nibble], part);
  return {path,
          get(goals[seen.nibble], part),
          get(rate_picks[seen.nibble], part),
          path & all(seen.count_limit),
          times(error, all(seen.weight_rate)),
          times(error, all(shared_rate))};
}

template <unsigned Variant>
void learn(const mix_state& state, const lesson& seen) {
  constexpr strength power = strengths[Variant];
  static_assert(parts <= 2);
  const std::array lessons = {spread_out(seen, 0), spread_out(seen, parts - 1)};
  const vector rates = hn::LoadDup128(i16, seen.rates->data());
  const vector weight_dither = all(seen.dither & 31);
  const vector node_dither = all(seen.dither >> 5);
  const auto rows = state.rows;
  for (unsigned index = 0; index < power.inputs; ++index) {
    const input& in = state.inputs[index];
    lanes& slot = *in.slot;
    lanes& weight = *in.weight;
    vector wrong = all(0);
    for (unsigned part = 0; part < parts; ++part) {
      const part_lesson& its = lessons[part];
      const vector node = get(in.known, part);
      const vector change = hn::ShiftRight<5>(add(times(node, its.weight_error), weight_dither));
      put(weight, part, add(get(weight, part), change));
      for (unsigned row = 0; row < power.shared_rows; ++row) {
        put(rows[row][index], part, add(get(rows[row][index], part), change));
      }
      const vector side = hn::AndNot(hn::ShiftRight<15>(node), all(32767));
      const vector doubt = (node & all(32767)) ^ side;
      const vector square = times(doubt, doubt);
      const vector own_error = its.goal - (hn::MulHigh(square, square) ^ side);
      const vector count = node & all(7);
      const vector rate = hn::TableLookupBytesOr0(rates, count * all(0x202) + its.rate_pick);
      const vector step = add(times(add(own_error, its.shared_error), rate), node_dither);
      const vector moved = hn::Max(add(node ^ count, step), all(least_node));
      const vector counted = count - hn::VecFromMask(i16, count < its.count_limit);
      put(slot, part, hn::AndNot(all(7), moved) | counted);
      wrong = wrong | ((side ^ its.goal) & its.path);
    }
    constexpr hn::Repartition<std::uint8_t, decltype(i16)> u8;
    slot[0] = in.tags[hn::AllTrue(u8, hn::BitCast(u8, wrong) == hn::Zero(u8)) ? 1 : 0];
  }
}

constexpr std::array<mix_kernel, strengths.size()> kernels = {
    {{mix<0>, learn<0>}, {mix<1>, learn<1>}, {mix<2>, learn<2>}}};

}  // namespace
}  // namespace entz::mixing::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
#endif

#if !defined(HWY_ONCE) || HWY_ONCE
namespace entz::mixing {

mix_kernel mix_kernel_for([[maybe_unused]] isa level, unsigned variant) {
#if defined(__x86_64__)
  if (level >= isa::avx2) return N_AVX2::kernels[variant];
  if (level >= isa::vector128) return N_SSE4::kernels[variant];
#elif defined(__aarch64__)
  if (level >= isa::vector128) return HWY_NAMESPACE::kernels[variant];
#endif
  return portable_mix_kernel(variant);
}

}  // namespace entz::mixing
#endif
