// An adaptive cumulative distribution (CDF) of a nibble, and the portable kernel that defines it.
//
// Lane n up to 14 is the probability of a value up to n, in 32768ths. Lane 15, which would always
// be 1, holds the learning rate r in 65536ths. An update moves each lane r of the way to its
// target, and the rate is no exception: r - r^2 falls as 1/n does, which is what counting would
// give.
#pragma once

#include <algorithm>

#include "base/bytes.hpp"
#include "entropy/lanes.hpp"

namespace entz {

inline constexpr unsigned rate_lane = lane_count - 1;
/// A higher first rate trusts the first nibbles more, which suits sparse contexts.
inline constexpr int first_rate = 65536 / 6;
/// A higher last rate follows changes sooner, and settles less close to a steady source.
inline constexpr int last_rate = 256;

inline constexpr lanes uniform_cdf =
    make_lanes([](unsigned lane) { return lane == rate_lane ? first_rate : (lane + 1) * 2048; });

/// Row v is certain of the nibble v.
inline constexpr auto cdf_targets = make_lane_table([](unsigned nibble, unsigned lane) {
  return lane == rate_lane ? last_rate : lane >= nibble ? 32767 : 0;
});

/// A range has 2^14 to 2^15 - 1 points, so that they compare as signed lanes.
inline constexpr unsigned cdf_point_bits = 15;

/// A nibble, and the points of the range that stand for it. Every nibble has at least one.
struct nibble_share {
  std::size_t nibble;
  unsigned first, end;

  bool operator==(const nibble_share&) const = default;
};

struct portable_cdf {
  static nibble_share share_of(const lanes& cdf, std::size_t nibble, unsigned points) {
    const auto end_of = [&](std::size_t value) {
      return (static_cast<unsigned>(cdf[value]) * (points - 16) >> 15) +
             static_cast<unsigned>(value) + 1;
    };
    return {nibble, nibble == 0 ? 0 : end_of(nibble - 1), nibble == 15 ? points : end_of(nibble)};
  }

  /// `point` is below `points`.
  static nibble_share find(const lanes& cdf, unsigned point, unsigned points) {
    unsigned nibble = 0;
    for (unsigned step = 8; step != 0; step /= 2) {
      nibble += share_of(cdf, nibble + step, points).first <= point ? step : 0;
    }
    return share_of(cdf, nibble, points);
  }

  /// `dither` is below 256. At the last rate it makes the rounding fair, without which the
  /// probabilities of rare values would stall.
  static void update(lanes& cdf, std::size_t nibble, unsigned dither) {
    const int rate = cdf[rate_lane];
    cdf = make_lanes([&](unsigned lane) {
      const int gap = cdf_targets[nibble][lane] - cdf[lane] + static_cast<int>(dither);
      return std::min(cdf[lane] + (std::min(gap, 32767) * rate >> 16), 32767);
    });
  }
};

}  // namespace entz
