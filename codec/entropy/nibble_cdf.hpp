// An adaptive cumulative distribution (CDF) of a nibble. Lane n is the probability of a value below
// n, in 32768ths.
#pragma once

#include <algorithm>

#include "base/bytes.hpp"
#include "entropy/lanes.hpp"

namespace entz {

inline constexpr lanes uniform_cdf = make_lanes([](unsigned lane) { return lane * 2048; });

/// A nibble, and the points of the range that stand for it.
struct nibble_share {
  unsigned nibble, first, end;

  bool operator==(const nibble_share&) const = default;
};

/// Of `points` (2^15 to 2^16 - 1), every nibble has at least one.
inline nibble_share share_of(const lanes& cdf, unsigned nibble, unsigned points) {
  const auto first_point = [&](unsigned value) {
    return (static_cast<unsigned>(cdf[value % lane_count]) * (points - 16) >> 15) + value;
  };
  const unsigned last = (nibble + 1) / lane_count;
  return {nibble, first_point(nibble), first_point(nibble + 1) + last * (points - 16)};
}

inline constexpr auto certain_cdfs =
    make_lane_table([](unsigned nibble, unsigned lane) { return lane > nibble ? 32767 : 0; });

/// A CDF moves 1/period of the way to certainty. Each number is held twice, as a vector loads 32
/// bits into all its lanes for free, and 16 bits at a price.
struct learning_rate {
  std::array<std::uint16_t, 2> period, rate;
};

/// `period` is 3 to 256.
constexpr learning_rate rate_of(unsigned period) {
  const auto slowness = static_cast<std::uint16_t>(period);
  const auto rate = static_cast<std::uint16_t>(65536 / period);
  return {{slowness, slowness}, {rate, rate}};
}

struct portable_cdf {
  /// `point` is below `points`.
  static nibble_share find(const lanes& cdf, unsigned point, unsigned points) {
    unsigned nibble = 0;
    for (unsigned step = 8; step != 0; step /= 2) {
      nibble += share_of(cdf, nibble + step, points).first <= point ? step : 0;
    }
    return share_of(cdf, nibble, points);
  }

  /// `dither` varies the rounding, without which the probabilities of rare values would stall.
  static void update(lanes& cdf, unsigned nibble, const learning_rate& by, std::uint16_t dither) {
    const auto nudge = static_cast<std::int16_t>(dither * by.period[0] >> 16);
    const auto rate = static_cast<std::int16_t>(by.rate[0]);
    cdf = make_lanes([&](unsigned lane) {
      const auto gap = static_cast<std::int16_t>(certain_cdfs[nibble][lane] - cdf[lane]);
      const auto room = static_cast<std::int16_t>(32767 - nudge);
      return cdf[lane] + (static_cast<std::int16_t>(std::min(gap, room) + nudge) * rate >> 16);
    });
  }
};

struct avx2_cdf;

#if defined(__x86_64__)
struct avx2_cdf {
  ENTZ_AVX2 static nibble_share find(const lanes& cdf, unsigned point, unsigned points) {
    static constexpr lanes values = make_lanes([](unsigned lane) { return lane; });
    const __m256i doubled = _mm256_slli_epi16(load_lanes(cdf), 1);
    const __m256i firsts =
        _mm256_add_epi16(_mm256_mulhi_epu16(doubled, spread(points - 16)), load_lanes(values));
    alignas(32) std::array<std::uint16_t, lane_count + 1> bounds;
    _mm256_store_si256(reinterpret_cast<__m256i*>(bounds.data()), firsts);
    bounds[lane_count] = static_cast<std::uint16_t>(points);
    const __m256i reached = _mm256_cmpeq_epi16(_mm256_min_epu16(firsts, spread(point)), firsts);
    const auto mask = static_cast<unsigned>(_mm256_movemask_epi8(reached));
    const unsigned nibble = static_cast<unsigned>(__builtin_popcount(mask)) / 2 - 1;
    return {nibble, bounds[nibble], bounds[nibble + 1]};
  }

  ENTZ_AVX2 static void update(lanes& cdf, unsigned nibble, const learning_rate& by,
                               std::uint16_t dither) {
    const __m256i period = _mm256_set1_epi32(load<int>(&by.period));
    const __m256i rate = _mm256_set1_epi32(load<int>(&by.rate));
    const __m256i old = load_lanes(cdf);
    const __m256i gap = _mm256_adds_epi16(_mm256_sub_epi16(load_lanes(certain_cdfs[nibble]), old),
                                          _mm256_mulhi_epu16(spread(dither), period));
    store_lanes(cdf, _mm256_add_epi16(old, _mm256_mulhi_epi16(gap, rate)));
  }
};
#endif

}  // namespace entz
