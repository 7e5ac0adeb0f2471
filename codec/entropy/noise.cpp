// Two collision tests, each a chi-squared test in disguise: one on pairs of bytes, and one on the
// differences that would give a counter away, whose pairs are as evenly spread as noise's.
#include "entropy/noise.hpp"

#include <algorithm>
#include <array>

namespace entz {
namespace {

constexpr std::size_t min_sample = 4 << 10;
/// A longer sample would show fainter structure, and hide more of what is local.
constexpr std::size_t max_sample = 32 << 10;
constexpr std::size_t pairs = 1 << 16;

// Each limit is what chance gives, plus the excess at which a coder could save about half a
// percent, plus three or four standard deviations. Higher limits store more that would compress.

constexpr std::size_t most_equal_pairs(std::size_t size) {
  return size * size / (2 * pairs) * 9 / 8 + size / 128;
}
static_assert(most_equal_pairs(max_sample) < 255 * 254 / 2, "a pair's count fits a byte");

constexpr std::size_t most_equal_differences(std::size_t count) {
  return count * count / (2 * 256) * 17 / 16 + count / 6;
}

/// The first is a multiple of the usual widths and near enough for a drifting step; the second is a
/// multiple of every width up to 8, and of 10, 12 and 16.
constexpr std::array<std::size_t, 2> lags = {24, 1680};
/// Differences have only 256 values, so a shorter sample tells enough.
constexpr std::size_t max_differences = 8 << 10;

bool few_pairs_repeat(byte_view sample, std::uint8_t* seen) {
  std::fill_n(seen, pairs, 0);
  const std::size_t limit = most_equal_pairs(sample.size());
  // `equal` counts the ways to choose two equal pairs among those before `at`.
  std::size_t equal = 0;
  for (std::size_t at = 0; at + 1 < sample.size() && equal <= limit; ++at) {
    equal += seen[load<std::uint16_t>(&sample[at])]++;
  }
  return equal <= limit;
}

bool few_differences_repeat(byte_view sample, std::size_t lag) {
  const std::size_t count = std::min(sample.size() - lag, max_differences);
  std::array<std::uint16_t, 256> seen{};
  std::size_t equal = 0;
  for (std::size_t at = 0; at < count; ++at) {
    equal += seen[static_cast<std::uint8_t>(sample[at + lag] - sample[at])]++;
  }
  return equal <= most_equal_differences(count);
}

}  // namespace

std::size_t noise_memory(std::size_t size) {
  return size < min_sample ? 0 : arena::footprint(pairs);
}

bool looks_like_noise(byte_view bytes, arena scratch) {
  if (bytes.size() < min_sample) return false;
  std::uint8_t* const seen = scratch.take(pairs);
  const std::size_t size = std::min(bytes.size(), max_sample);
  for (std::size_t at = 0; at < bytes.size(); at += size) {
    const byte_view sample = bytes.subspan(std::min(at, bytes.size() - size), size);
    if (!few_pairs_repeat(sample, seen)) return false;
    for (const std::size_t lag : lags) {
      if (!few_differences_repeat(sample, lag)) return false;
    }
  }
  return true;
}

}  // namespace entz
