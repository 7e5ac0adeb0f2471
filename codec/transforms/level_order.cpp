#include "transforms/level_order.hpp"

namespace entz {
namespace {

/// The highest level below mixing. It is at most a tenth larger than any lower one, so it tells
/// whether those are worth their time.
constexpr int scout_level = 6;

bool has_rivals(const options& settings) {
  return settings.method == method::automatic && settings.level > scout_level;
}

options at_level(options settings, int level) {
  settings.level = level;
  return settings;
}

}  // namespace

std::size_t smallest_payload_memory(const level_coder& coder, std::size_t size,
                                    const options& settings) {
  std::size_t most = coder.memory(size, settings);
  for (int level = 1; has_rivals(settings) && level < settings.level; ++level) {
    most = std::max(most, arena::footprint(size) + coder.memory(size, at_level(settings, level)));
  }
  return most;
}

coded_payload encode_smallest(const level_coder& coder, byte_view in, std::uint64_t check,
                              byte_span out, const options& settings, arena scratch) {
  coded_payload best = coder.encode(in, check, out, settings, scratch);
  if (!has_rivals(settings)) return best;
  const byte_span spare(scratch.take(in.size()), in.size());
  // A tie goes to the lower level, which decodes faster.
  const auto try_level = [&](int level) {
    const coded_payload rival = coder.encode(in, check, spare, at_level(settings, level), scratch);
    if (rival.size <= best.size) {
      best = rival;
      std::memcpy(out.data(), spare.data(), rival.size);
    }
    return rival.size;
  };
  const std::size_t scouted = try_level(scout_level);
  if (scouted < in.size() && scouted * 10 < best.size * 11) {
    for (int level = scout_level - 1; level >= 1; --level) try_level(level);
  }
  return best;
}

}  // namespace entz
