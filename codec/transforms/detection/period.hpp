// Finds the period of a signal by its average magnitude difference function (AMDF), on samples.
#pragma once

#include <cstdlib>

#include "base/bytes.hpp"

namespace entz::detection {

/// The sum of |signal[i] - signal[i - lag]| over `probes` runs of 64 bytes, from `first` on.
inline unsigned mismatch(byte_view signal, std::size_t first, std::size_t lag, std::size_t probes) {
  constexpr std::size_t probe_size = 64;
  const std::size_t gap = (signal.size() - first - probe_size) / probes;
  int sum = 0;
  for (const std::uint8_t* here = &signal[first]; probes-- > 0; here += gap) {
    const std::uint8_t* const earlier = here - lag;
#pragma GCC unroll 1  // Unrolled, it is not recognised as a vector sum of differences.
    for (std::size_t at = 0; at < probe_size; ++at) sum += std::abs(here[at] - earlier[at]);
  }
  return static_cast<unsigned>(sum);
}

/// The lag from 2 to `most` at which the signal is most like itself, among those allowed.
template <class Allowed>
std::uint32_t best_lag(byte_view signal, std::size_t first, std::size_t most, std::size_t probes,
                       Allowed allowed) {
  // Every multiple of a period fits as well as the period, so a longer lag must win by 1/this.
  constexpr unsigned winning_margin = 64;
  // Each lag is first screened on an eighth of the probes, where it may lose by 1/this. A wider
  // margin misses fewer periods, and takes longer.
  constexpr unsigned screening_margin = 16;
  const std::size_t few = probes / 8;
  // A lag beats `best` if its mismatch is below `bar`.
  std::uint32_t best = 1;
  unsigned bar = ~0U;
  unsigned screening_bar = ~0U;
  for (std::uint32_t lag = 2; lag <= most; ++lag) {
    if (!allowed(lag) || mismatch(signal, first, lag, few) > screening_bar) continue;
    const unsigned sum = mismatch(signal, first, lag, probes);
    if (sum >= bar) continue;
    best = lag;
    bar = sum - sum / winning_margin;
    const unsigned rough = mismatch(signal, first, lag, few);
    screening_bar = rough + rough / screening_margin;
  }
  return best;
}

inline constexpr auto any_lag = [](std::size_t) { return true; };

/// The least divisor of `lag` that fits within a sixteenth as well: on a small sample, a multiple
/// of the period may fit best by chance.
inline std::uint32_t fundamental_period(byte_view signal, std::uint32_t lag) {
  constexpr std::size_t probes = 64;
  const unsigned best = mismatch(signal, lag, lag, probes);
  for (std::uint32_t divisor = 2; divisor < lag; ++divisor) {
    if (lag % divisor == 0 && mismatch(signal, lag, divisor, probes) <= best + best / 16) {
      return divisor;
    }
  }
  return lag;
}

}  // namespace entz::detection
