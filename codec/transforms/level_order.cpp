#include "transforms/level_order.hpp"

#include <algorithm>
#include <array>

namespace entz {
namespace {

constexpr int last_quick_level = 6;
/// The best level of each of lz's quick match finders. No quick level is a tenth smaller than
/// these, so they tell whether the others are worth their time.
constexpr std::array scout_levels = {last_quick_level, 3};

bool has_rivals(const options& settings) {
  return (settings.method == method::automatic || settings.method == method::lz) &&
         settings.level > last_quick_level;
}

/// Of the levels that may be tried, whose memory is needed.
int highest_rival(const options& settings) {
  if (!has_rivals(settings)) return 0;
  return settings.method == method::lz ? last_quick_level : settings.level - 1;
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
  std::size_t scouted = in.size();
  for (const int level : scout_levels) scouted = std::min(scouted, try_level(level));
  if (std::min(own, scouted) == in.size()) return best;
  // A model that cannot beat the scouts by 1% is ill suited, and a weaker one may be less so. A
  // wider margin would double the time on arrays of floats, for nothing.
  if (scouted * 100 < own * 101) {
    for (int level = highest_rival(settings); level > last_quick_level; --level) try_level(level);
  }
  if (scouted * 10 < best.size * 11) {
    for (int level = last_quick_level; level >= 1; --level) {
      if (std::ranges::count(scout_levels, level) == 0) try_level(level);
    }
  }
  return best;
}

}  // namespace entz
