#include "methods/mixing/plan.hpp"

#include <algorithm>

#include "methods/mixing/repeats.hpp"
#include "transforms/detection/number_layout.hpp"
#include "transforms/detection/window.hpp"

namespace entz::mixing {
namespace {

using namespace detection;

// Numbers are measured again after this many bytes, as one array gives way to the next.
constexpr std::size_t max_stretch = 256 << 10;

std::size_t most_repeats(std::size_t size, const plan_limits& limits) {
  return size / limits.least_copy;
}

// Each gap between repeats and ends of windows is a section, with a stray one on either side of it.
std::size_t most_sections(std::size_t size, const plan_limits& limits) {
  return 4 * most_repeats(size, limits) + 3 * divide_up(size, window_size);
}

section_format format_of(const finding& found) {
  if (found.kind == content::numbers) return {section_kind::numbers, found.layout};
  if (found.kind == content::records) return {section_kind::records, found.layout};
  if (found.kind == content::x86_code) return {section_kind::x86};
  if (found.kind == content::reads) return {section_kind::reads};
  return {found.kind == content::noise ? section_kind::stored : section_kind::text};
}

// Lays stretches of one layout, given in order, around the repeats.
class cutter {
 public:
  cutter(std::span<const repeat> repeats, section* out)
      : repeats_(repeats), first_(out), out_(out) {}

  std::size_t covered() const { return at_; }
  std::span<const section> sections() const { return {first_, out_}; }

  void cover(std::size_t end, const finding& found) {
    while (at_ < end) {
      const std::size_t next_repeat = repeats_.empty() ? end : repeats_.front().start;
      if (at_ < next_repeat) {
        fill(std::min(end, next_repeat), found);
      } else {
        add(repeats_.front().size, {section_kind::copy}, repeats_.front().distance);
        repeats_ = repeats_.subspan(1);
      }
    }
  }

 private:
  void fill(std::size_t end, const finding& found) {
    const std::size_t width = found.layout.width;
    add(std::min(end - at_, (found.phase - at_) % width), {section_kind::stored});
    add((end - at_) / width * width, format_of(found));
    add(end - at_, {section_kind::stored});
  }

  void add(std::size_t size, const section_format& format, std::uint32_t distance = 0) {
    if (size == 0) return;
    at_ += size;
    if (out_ == first_ || out_[-1].format != format || distance != 0)
      *out_++ = {0, distance, format};
    out_[-1].size += static_cast<std::uint32_t>(size);
  }

  std::span<const repeat> repeats_;
  section* first_;
  section* out_;
  std::size_t at_ = 0;
};

}  // namespace

std::size_t plan_memory(std::size_t size, const plan_limits& limits) {
  return arena::footprint<section>(most_sections(size, limits)) +
         arena::footprint<repeat>(most_repeats(size, limits)) +
         std::max(repeats_memory(size), std::max(window_memory(size), numbers_memory(size)));
}

std::span<const section> plan_sections(byte_view in, const plan_limits& limits, arena& scratch) {
  auto* const sections = scratch.take<section>(most_sections(in.size(), limits));
  arena rest = scratch;
  auto* const repeats = rest.take<repeat>(most_repeats(in.size(), limits));
  cutter cut({repeats, find_repeats(in, limits.least_copy, repeats, rest)}, sections);

  const auto window_at = [&](std::size_t at) {
    return in.subspan(at, std::min(window_size, in.size() - at));
  };
  finding next;
  for (std::size_t end = 0; cut.covered() < in.size();) {
    const std::size_t start = std::max(end, cut.covered() / window_size * window_size);
    if (start == 0 || start != end) next = classify_window(window_at(start), next, rest);
    finding found = next;
    for (end = start + window_at(start).size(); end < in.size(); end += window_at(end).size()) {
      next = classify_window(window_at(end), found, rest);
      const bool same = next == found;
      if (!same || found.kind != content::numbers || end - start >= max_stretch) break;
    }
    if (found.kind == content::numbers) {
      measure_numbers(in.first(end), start + found.phase, limits.reach, found.layout, rest);
    }
    // The last number may reach into the next window.
    cut.cover(std::min(in.size(), end + found.phase), found);
  }
  return cut.sections();
}

}  // namespace entz::mixing
