// The mixer for SSE4, AVX2 and NEON. Highway compiles this file once for each.
// mixer_portable.cpp says what it computes; here all 16 lanes are updated, most of them by zero.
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
/// The vectors that 16 lanes take.
constexpr unsigned slices = lane_count / width;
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
/// Sends each of the four errors to its node.
constexpr auto error_picks = path_table(-1, [](int depth, int) { return 0x100 + 0x202 * depth; });
/// Plus 0x202 times a count, picks its learning rate on the path, and still zero off it.
constexpr auto rate_picks = path_table(0x8080, [](int, int) { return 0x100; });
constexpr auto paths = path_table(0, [](int, int) { return -1; });
/// The probability that would have been right.
constexpr auto targets = path_table(0, [](int, int bit) { return 32767 * bit; });

HWY_INLINE vector all(int value) { return hn::Set(i16, static_cast<std::int16_t>(value)); }
HWY_INLINE vector get(const lanes& from, unsigned slice) {
  return hn::Load(i16, from.data() + slice * width);
}
HWY_INLINE void put(lanes& to, unsigned slice, vector value) {
  hn::Store(value, i16, to.data() + slice * width);
}
HWY_INLINE vector add(vector one, vector other) { return hn::SaturatedAdd(one, other); }
HWY_INLINE vector times(vector one, vector other) { return hn::MulFixedPoint15(one, other); }

template <unsigned Strength>
void mix(mix_state& state) {
  constexpr strength power = strengths[Strength];
  const vector base = all(base_weight(power));
  const auto rows = state.rows;
  // Each lane of `mixed` is the dot product of one node's weights and counters so far.
  for (unsigned slice = 0; slice < slices; ++slice) {
    vector mixed = all(0);
    for (unsigned index = 0; index < power.inputs; ++index) {
      input& in = state.inputs[index];
      const vector counters = get(*in.source, slice);
      vector weight = add(get(*in.weight, slice), base);
      for (unsigned row = 0; row < power.weight_sets; ++row)
        weight = add(weight, get(rows[row][index], slice));
      mixed = add(mixed, times(weight, counters));
      put(in.counters, slice, counters);
    }
    put(state.mixed, slice, mixed);
  }
}

/// Feedback, spread over the lanes of one slice.
struct slice_feedback {
  vector path, target, rate_pick, count_limit, weight_error, mixed_error;
};

HWY_INLINE slice_feedback spread_out(const feedback& seen, unsigned slice) {
  constexpr hn::Repartition<std::uint64_t, decltype(i16)> u64;
  const vector four = hn::BitCast(i16, hn::Set(u64, seen.errors));
  const vector error = hn::TableLookupBytesOr0(four, get(error_picks[seen.nibble], slice));
  const vector path = get(paths[seen.nibble], slice);
  return {path,
          get(targets[seen.nibble], slice),
          get(rate_picks[seen.nibble], slice),
          path & all(seen.count_limit),
          times(error, all(seen.weight_rate)),
          times(error, all(mixed_error_share))};
}

template <unsigned Strength>
void update(const mix_state& state, const feedback& seen) {
  constexpr strength power = strengths[Strength];
  static_assert(slices <= 2);
  const std::array sliced = {spread_out(seen, 0), spread_out(seen, slices - 1)};
  const vector rates = hn::LoadDup128(i16, seen.rates->data());
  const vector weight_dither = all(seen.dither & 31);
  const vector counter_dither = all(seen.dither >> 5);
  const auto rows = state.rows;
  // Off the path, the error, the rate and the count limit are 0, and each dither is less than the
  // unit that it is rounded down to. So those lanes are stored as they were.
  for (unsigned index = 0; index < power.inputs; ++index) {
    const input& in = state.inputs[index];
    lanes& slot = *in.slot;
    lanes& weight = *in.weight;
    vector wrong = all(0);
    for (unsigned slice = 0; slice < slices; ++slice) {
      const slice_feedback& its = sliced[slice];
      const vector counter = get(in.counters, slice);
      const vector change = hn::ShiftRight<5>(add(times(counter, its.weight_error), weight_dither));
      put(weight, slice, add(get(weight, slice), change));
      for (unsigned row = 0; row < power.weight_sets; ++row) {
        put(rows[row][index], slice, add(get(rows[row][index], slice), change));
      }
      // rough_squash without a branch: `side` is 32767 where the counter favours a 1 and else 0,
      // and x ^ 32767 is 32767 - x.
      const vector side = hn::AndNot(hn::ShiftRight<15>(counter), all(32767));
      const vector margin = (counter & all(32767)) ^ side;
      const vector square = times(margin, margin);
      const vector own_error = its.target - (hn::MulHigh(square, square) ^ side);
      const vector count = counter & all(7);
      const vector rate = hn::TableLookupBytesOr0(rates, count * all(0x202) + its.rate_pick);
      const vector step = add(times(add(own_error, its.mixed_error), rate), counter_dither);
      // The XOR takes the count out, and a true mask is -1.
      const vector moved = hn::Max(add(counter ^ count, step), all(least_counter));
      const vector counted = count - hn::VecFromMask(i16, count < its.count_limit);
      put(slot, slice, hn::AndNot(all(7), moved) | counted);
      // Nonzero where a node on the path favoured the other bit.
      wrong = wrong | ((side ^ its.target) & its.path);
    }
    constexpr hn::Repartition<std::uint8_t, decltype(i16)> u8;
    slot[0] = in.tags[hn::AllTrue(u8, hn::BitCast(u8, wrong) == hn::Zero(u8)) ? 1 : 0];
  }
}

constexpr std::array<mix_kernel, strengths.size()> kernels = {
    {{mix<0>, update<0>}, {mix<1>, update<1>}, {mix<2>, update<2>}}};

}  // namespace
}  // namespace entz::mixing::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
#endif

#if !defined(HWY_ONCE) || HWY_ONCE
namespace entz::mixing {

mix_kernel mix_kernel_for([[maybe_unused]] isa level, unsigned index) {
#if defined(__x86_64__)
  if (level >= isa::avx2) return N_AVX2::kernels[index];
  if (level >= isa::vector128) return N_SSE4::kernels[index];
#elif defined(__aarch64__)
  if (level >= isa::vector128) return HWY_NAMESPACE::kernels[index];
#endif
  return portable_mix_kernel(index);
}

}  // namespace entz::mixing
#endif
