// The CDF kernels for SSE2, AVX2 and NEON. Each is a few instructions, and must be inlined into the
// coder's loop, so they are intrinsics rather than files that Highway compiles.
#pragma once

#include "entropy/nibble_cdf.hpp"

#if defined(__aarch64__)
#include <arm_neon.h>
#endif

namespace entz {

/// Added to the scaled CDF with saturation: a point for each value so far, and in the rate's lane
/// enough to pass every point.
inline constexpr lanes least_ends =
    make_lanes([](unsigned lane) { return lane == rate_lane ? 32767 : lane + 1; });

/// Where each nibble's points end, after a 0 for where the first one's start.
struct share_bounds {
  lanes before;
  lanes ends;

  /// Call once `ends` holds the scaled CDF.
  ENTZ_INLINE nibble_share share(std::size_t nibble, unsigned points) {
    before.back() = 0;
    ends.back() = static_cast<std::int16_t>(points);
    const auto* const end =
        reinterpret_cast<const std::uint8_t*>(this) + sizeof before + 2 * nibble;
    return {nibble, load<std::uint16_t>(end - 2), load<std::uint16_t>(end)};
  }
};

#if defined(__x86_64__)

struct avx2_cdf {
  ENTZ_AVX2 static nibble_share share_of(const lanes& cdf, std::size_t nibble, unsigned points) {
    share_bounds bounds;
    scale(cdf, points, bounds);
    return bounds.share(nibble, points);
  }

  ENTZ_AVX2 static nibble_share find(const lanes& cdf, unsigned point, unsigned points) {
    share_bounds bounds;
    // The first lane that ends after the point; each has two bits in the mask.
    const __m256i after = _mm256_cmpgt_epi16(scale(cdf, points, bounds), spread(point));
    return bounds.share(_tzcnt_u64(static_cast<unsigned>(_mm256_movemask_epi8(after))) / 2, points);
  }

  ENTZ_AVX2 static void update(lanes& cdf, std::size_t nibble, unsigned dither) {
    const __m256i old = load_lanes(cdf);
    const __m256i gap =
        _mm256_adds_epi16(_mm256_sub_epi16(load_lanes(cdf_targets[nibble]), old), spread(dither));
    const __m256i rate = _mm256_set1_epi16(cdf[rate_lane]);
    store_lanes(cdf, _mm256_adds_epi16(old, _mm256_mulhi_epi16(gap, rate)));
  }

 private:
  // The high half of a product with twice the points is the product over 2^15.
  ENTZ_AVX2 static __m256i scale(const lanes& cdf, unsigned points, share_bounds& bounds) {
    const __m256i scaled = _mm256_mulhi_epu16(load_lanes(cdf), spread(2 * (points - 16)));
    const __m256i ends = _mm256_adds_epi16(scaled, load_lanes(least_ends));
    store_lanes(bounds.ends, ends);
    return ends;
  }
};

/// Half of the lanes, and what vector128_cdf does to them.
struct half_lanes {
  using vector = __m128i;

  static vector get(const lanes& from, unsigned half) {
    return _mm_load_si128(reinterpret_cast<const vector*>(&from) + half);
  }
  static void put(lanes& to, unsigned half, vector value) {
    _mm_store_si128(reinterpret_cast<vector*>(&to) + half, value);
  }
  static vector all(unsigned value) { return _mm_set1_epi16(static_cast<std::int16_t>(value)); }
  static vector saturated_sum(vector one, vector other) { return _mm_adds_epi16(one, other); }
  static vector difference(vector one, vector other) { return _mm_sub_epi16(one, other); }
  /// Products over 2^15 and 2^16, rounded down. `by` is below 2^15, and the first takes no
  /// negatives.
  static vector scaled15(vector value, unsigned by) { return _mm_mulhi_epu16(value, all(2 * by)); }
  static vector scaled16(vector value, unsigned by) { return _mm_mulhi_epi16(value, all(by)); }
  /// The first of 16 lanes that is above `limit`. There is one.
  static unsigned first_above(vector low, vector high, vector limit) {
    const vector above = _mm_packs_epi16(_mm_cmpgt_epi16(low, limit), _mm_cmpgt_epi16(high, limit));
    return static_cast<unsigned>(__builtin_ctz(static_cast<unsigned>(_mm_movemask_epi8(above))));
  }
};

#elif defined(__aarch64__)

struct half_lanes {
  using vector = int16x8_t;

  static vector get(const lanes& from, unsigned half) { return vld1q_s16(from.data() + 8 * half); }
  static void put(lanes& to, unsigned half, vector value) {
    vst1q_s16(to.data() + 8 * half, value);
  }
  static vector all(unsigned value) { return vdupq_n_s16(static_cast<std::int16_t>(value)); }
  static vector saturated_sum(vector one, vector other) { return vqaddq_s16(one, other); }
  static vector difference(vector one, vector other) { return vsubq_s16(one, other); }
  static vector scaled15(vector value, unsigned by) { return vqdmulhq_s16(value, all(by)); }
  static vector scaled16(vector value, unsigned by) { return vshrq_n_s16(scaled15(value, by), 1); }
  static unsigned first_above(vector low, vector high, vector limit) {
    // A true lane is -1, and the lanes above the limit are the last.
    const uint16x8_t above = vaddq_u16(vcgtq_s16(low, limit), vcgtq_s16(high, limit));
    return static_cast<unsigned>(16 + vaddvq_s16(vreinterpretq_s16_u16(above)));
  }
};

#endif

#if defined(__x86_64__) || defined(__aarch64__)

struct vector128_cdf : private half_lanes {
  static nibble_share share_of(const lanes& cdf, std::size_t nibble, unsigned points) {
    share_bounds bounds;
    for (const unsigned half : {0U, 1U}) scale(cdf, half, points, bounds);
    return bounds.share(nibble, points);
  }

  static nibble_share find(const lanes& cdf, unsigned point, unsigned points) {
    share_bounds bounds;
    const vector low = scale(cdf, 0, points, bounds);
    const vector high = scale(cdf, 1, points, bounds);
    return bounds.share(first_above(low, high, all(point)), points);
  }

  static void update(lanes& cdf, std::size_t nibble, unsigned dither) {
    const auto rate = static_cast<unsigned>(cdf[rate_lane]);
    for (const unsigned half : {0U, 1U}) {
      const vector old = get(cdf, half);
      const vector gap =
          saturated_sum(difference(get(cdf_targets[nibble], half), old), all(dither));
      put(cdf, half, saturated_sum(old, scaled16(gap, rate)));
    }
  }

 private:
  static vector scale(const lanes& cdf, unsigned half, unsigned points, share_bounds& bounds) {
    const vector ends = saturated_sum(scaled15(get(cdf, half), points - 16), get(least_ends, half));
    put(bounds.ends, half, ends);
    return ends;
  }
};

#endif

/// Returns work(kernel), for the fastest kernel that needs no more than `level`.
template <class Work>
auto with_cdf_kernel([[maybe_unused]] isa level, Work work) {
#if defined(__x86_64__)
  if (level >= isa::avx2) return run_as_avx2([&]() ENTZ_INLINE { return work(avx2_cdf{}); });
#endif
#if defined(__x86_64__) || defined(__aarch64__)
  if (level >= isa::vector128) return work(vector128_cdf{});
#endif
  return work(portable_cdf{});
}

}  // namespace entz
