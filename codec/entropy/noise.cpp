#include "entropy/noise.hpp"

#include <algorithm>

namespace entz {
namespace {

constexpr std::size_t min_sample = 4 << 10;
constexpr std::size_t max_sample = 32 << 10;
constexpr std::size_t pairs = 1 << 16;

// An eighth more than chance gives, where a coder could save about half a percent, and then three
// standard deviations.
constexpr std::size_t most_repeats(std::size_t size) {
  return size * size / (2 * pairs) * 9 / 8 + size / 128;
}
static_assert(most_repeats(max_sample) < 255 * 254 / 2, "a pair's count fits a byte");

bool few_pairs_repeat(byte_view sample, std::uint8_t* seen) {
  std::fill_n(seen, pairs, 0);
  const std::size_t limit = most_repeats(sample.size());
  std::size_t repeats = 0;
  for (std::size_t at = 0; at + 1 < sample.size() && repeats <= limit; ++at) {
    repeats += seen[load<std::uint16_t>(&sample[at])]++;
  }
  return repeats <= limit;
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
    if (!few_pairs_repeat(bytes.subspan(std::min(at, bytes.size() - size), size), seen))
      return false;
  }
  return true;
}

}  // namespace entz
