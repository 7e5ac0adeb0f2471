#include "transforms/level_order.hpp"

namespace entz {
namespace {

/// The highest of the quick levels. It is at most a tenth larger than any lower one, so it tells
/// whether those are worth their time.
constexpr int scout_level = 6;
/// The scout would take a sixth of the time of the optimal parser's lower efforts.
constexpr int least_extreme_level = 9;

bool has_rivals(const options& settings) {
  if (settings.method == method::lz) return settings.level >= least_extreme_level;
  return settings.method == method::automatic && settings.level > scout_level;
}

/// Of the levels that may be tried, whose memory is needed.
int highest_rival(const options& settings) {
  if (!has_rivals(settings)) return 0;
  return settings.method == method::lz ? scout_level : settings.level - 1;
}

options at_level(options settings, int level) {
  settings.level = level;
  return settings;
}

}  // namespace

std::size_t smallest_payload_memory(const level_coder& coder, std::size_t size,
                                    const options& settings) {
  std::size_t most = coder.memory(size, settings);
  for (int level = 1; level <= highest_rival(settings); ++level) {
    most = std::max(most, arena::footprint(size) + coder.memory(size, at_level(settings, level)));
  }
  return most;
}

coded_payload encode_smallest(const level_coder& coder, byte_view in, std::uint64_t check,
                              byte_span out, const options& settings, arena scratch) {
  coded_payload best = coder.encode(in, check, out, settings, scratch);
  if (!has_rivals(settings)) return best;
  const std::size_t own = best.size;
  const byte_span spare(scratch.take(in.size()), in.size());
  // A tie goes to the rival, which decodes no slower.
  const auto try_level = [&](int level) {
    const coded_payload rival = coder.encode(in, check, spare, at_level(settings, level), scratch);
    if (rival.size <= best.size) {
      best = rival;
      std::memcpy(out.data(), spare.data(), rival.size);
    }
    return rival.size;
  };
  const std::size_t scouted = try_level(scout_level);
  if (std::min(own, scouted) == in.size()) return best;
  // A model that cannot beat the scout by 1% is ill suited, and a weaker one may be less so. A
  // wider margin would double the time on arrays of floats, for nothing.
  if (scouted * 100 < own * 101) {
    for (int level = highest_rival(settings); level > scout_level; --level) try_level(level);
  }
  if (scouted * 10 < best.size * 11) {
    for (int level = scout_level - 1; level >= 1; --level) try_level(level);
  }
  return best;
}

}  // namespace entz
