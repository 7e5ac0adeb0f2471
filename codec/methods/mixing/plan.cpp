#include "methods/mixing/plan.hpp"

#include <algorithm>

#include "methods/mixing/repeats.hpp"

namespace entz::mixing {
namespace {

// Input after this many extents is taken for text, which bounds the memory.
std::size_t most_extents(std::size_t size) { return size / 512 + 16; }

std::size_t most_repeats(std::size_t size, std::size_t least_copy) { return size / least_copy; }

// Each gap between repeats and edges of extents is a section, with stray bytes on either side.
std::size_t most_sections(std::size_t size, std::size_t least_copy) {
  return 4 * most_repeats(size, least_copy) + 3 * (most_extents(size) + 1);
}

section_format format_of(const extent& data) {
  switch (data.kind) {
    case content::x86_code:
      return {section_kind::x86};
    case content::arm64_code:
      return {section_kind::records, {.row = 4}};
    case content::records:
      return {section_kind::records, {.row = data.layout.row}};
    case content::numbers:
      return {section_kind::numbers, data.layout};
    case content::reads:
      return {section_kind::reads};
    case content::noise:
      return {section_kind::stored};
    default:
      return {section_kind::text};
  }
}

// Lays extents, given in order, around the repeats.
class cutter {
 public:
  cutter(std::span<const repeat> repeats, section* out)
      : repeats_(repeats), first_(out), out_(out) {}

  [[nodiscard]] std::span<const section> sections() const { return {first_, out_}; }

  void cover(std::size_t start, std::size_t end, const section_format& format) {
    // The sections so far end at `at_`, which no repeat that is left starts before.
    while (at_ < end) {
      const std::size_t next_repeat = repeats_.empty() ? end : repeats_.front().start;
      if (at_ < next_repeat) {
        fill(start, std::min(end, next_repeat), format);
      } else {
        add(repeats_.front().size, {section_kind::copy}, repeats_.front().distance);
        repeats_ = repeats_.subspan(1);
      }
    }
  }

 private:
  // What a repeat leaves of a number is stored.
  void fill(std::size_t start, std::size_t end, const section_format& format) {
    const std::size_t width = format.layout.width;
    add(std::min(end - at_, (start - at_) % width), {section_kind::stored});
    add((end - at_) / width * width, format);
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

std::size_t plan_memory(std::size_t size, std::size_t least_copy) {
  return arena::footprint<section>(most_sections(size, least_copy)) +
         arena::footprint<repeat>(most_repeats(size, least_copy)) + repeats_memory(size);
}

std::span<const section> plan_sections(byte_view in, extent_list extents, std::size_t least_copy,
                                       arena& scratch) {
  auto* const sections = scratch.take<section>(most_sections(in.size(), least_copy));
  arena rest = scratch;
  auto* const repeats = rest.take<repeat>(most_repeats(in.size(), least_copy));
  cutter cut({repeats, find_repeats(in, least_copy, repeats, rest)}, sections);
  std::size_t start = 0;
  for (const extent& each : extents.first(std::min(extents.size(), most_extents(in.size())))) {
    const std::size_t end = std::min(in.size(), start + each.size);
    cut.cover(start, end, format_of(each));
    start = end;
  }
  cut.cover(start, in.size(), {section_kind::text});
  return cut.sections();
}

}  // namespace entz::mixing
