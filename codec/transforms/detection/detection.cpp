#include "transforms/detection/detection.hpp"

#include "transforms/detection/number_layout.hpp"
#include "transforms/detection/window.hpp"

namespace entz {
namespace {

using namespace detection;

/// Numbers are measured again after this many bytes. Less follows one array into the next sooner,
/// and searches for their periods more often.
constexpr std::size_t longest_array = 256 << 10;

/// The longest lag to try between numbers, which is what a plane of a volume may take. The search
/// takes time in proportion, so this grows with the time that the level's model takes.
std::size_t reach_of(int level) { return level <= 7 ? 4 << 10 : level == 8 ? 32 << 10 : 128 << 10; }

// Each window may start an extent, with stray bytes before it.
std::size_t most_extents(std::size_t size, std::size_t known) {
  return 2 * (size / window_size + known + 1);
}

// Writes extents for all of `bytes`, and returns their end.
extent* describe(byte_view bytes, std::size_t reach, extent* out, arena scratch) {
  const auto window_at = [&](std::size_t at) {
    return bytes.subspan(at, std::min(window_size, bytes.size() - at));
  };
  std::size_t covered = 0;
  const auto cover = [&](std::size_t end, content kind, const data_layout& layout) {
    if (end <= covered) return;
    *out++ = {static_cast<std::uint32_t>(end - covered), kind, layout};
    covered = end;
  };
  // `next` describes the window at `start`. `covered` is `start`, or the end of a number across it.
  finding next = classify_window(window_at(0), {}, scratch);
  for (std::size_t start = 0, end = 0; start < bytes.size(); start = end) {
    finding found = next;
    for (end = start + window_at(start).size(); end < bytes.size(); end += window_at(end).size()) {
      next = classify_window(window_at(end), found, scratch);
      if (next != found || (found.kind == content::numbers && end - start >= longest_array)) break;
    }
    if (found.kind == content::numbers) {
      measure_numbers(bytes.first(end), start + found.phase, reach, found.layout, scratch);
      cover(covered + (found.phase - covered) % found.layout.width, content::noise, {});
    }
    cover(std::min(bytes.size(), end + found.phase), found.kind, found.layout);
  }
  return out;
}

}  // namespace

std::size_t detection_memory(std::size_t size, std::size_t known) {
  return arena::footprint<extent>(most_extents(size, known)) +
         std::max(window_memory(size), numbers_memory(size));
}

extent_list detect_contents(byte_view in, extent_list known, int level, arena& scratch) {
  auto* const first = scratch.take<extent>(most_extents(in.size(), known.size()));
  extent* out = first;
  for (const extent& each : known) {
    const byte_view bytes = take_up_to(in, each.size);
    if (each.kind == content::x86_code || each.kind == content::arm64_code) {
      *out++ = each;
    } else {
      out = describe(bytes, reach_of(level), out, scratch);
    }
  }
  return {first, describe(in, reach_of(level), out, scratch)};
}

}  // namespace entz
