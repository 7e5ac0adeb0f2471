#include "methods/mixing/plan.hpp"

#include <algorithm>

#include "methods/mixing/repeats.hpp"
#include "methods/mixing/survey.hpp"

namespace entz::mixing {
namespace {

// Numbers are measured again after this many bytes, as one array gives way to the next.
constexpr std::size_t max_stretch = 256 << 10;

std::size_t most_repeats(std::size_t size, const effort& care) { return size / care.least_copy; }

// Each gap between repeats and ends of pieces is a segment, with a stray one on either side of it.
std::size_t most_segments(std::size_t size, const effort& care) {
  return 4 * most_repeats(size, care) + 3 * divide_up(size, piece_size);
}

// Lays stretches of one layout, given in order, around the repeats.
class cutter {
 public:
  cutter(std::span<const repeat> repeats, segment* out)
      : repeats_(repeats), first_(out), out_(out) {}

  std::size_t covered() const { return at_; }
  std::span<const segment> segments() const { return {first_, out_}; }

  void cover(std::size_t end, const finding& found) {
    while (at_ < end) {
      const std::size_t next_repeat = repeats_.empty() ? end : repeats_.front().start;
      if (at_ < next_repeat) {
        fill(std::min(end, next_repeat), found);
      } else {
        add(repeats_.front().size, {.kind = kind::copy}, repeats_.front().distance);
        repeats_ = repeats_.subspan(1);
      }
    }
  }

 private:
  void fill(std::size_t end, const finding& found) {
    const std::size_t width = found.form.width;
    add(std::min(end - at_, (found.phase - at_) % width), {.kind = kind::stored});
    add((end - at_) / width * width, found.form);
    add(end - at_, {.kind = kind::stored});
  }

  void add(std::size_t size, const layout& form, std::uint32_t distance = 0) {
    if (size == 0) return;
    at_ += size;
    if (out_ == first_ || out_[-1].layout != form || distance != 0) *out_++ = {0, distance, form};
    out_[-1].size += static_cast<std::uint32_t>(size);
  }

  std::span<const repeat> repeats_;
  segment* first_;
  segment* out_;
  std::size_t at_ = 0;
};

}  // namespace

std::size_t plan_memory(std::size_t size, const effort& care) {
  return arena::footprint<segment>(most_segments(size, care)) +
         arena::footprint<repeat>(most_repeats(size, care)) +
         std::max(repeats_memory(size), survey_memory(size));
}

std::span<const segment> plan_segments(byte_view in, const effort& care, arena& scratch) {
  auto* const segments = scratch.take<segment>(most_segments(in.size(), care));
  arena rest = scratch;
  auto* const repeats = rest.take<repeat>(most_repeats(in.size(), care));
  cutter cut({repeats, find_repeats(in, care.least_copy, repeats, rest)}, segments);

  const auto piece_at = [&](std::size_t at) {
    return in.subspan(at, std::min(piece_size, in.size() - at));
  };
  finding next;
  for (std::size_t end = 0; cut.covered() < in.size();) {
    const std::size_t start = std::max(end, cut.covered() / piece_size * piece_size);
    if (start == 0 || start != end) next = classify(piece_at(start), next, rest);
    finding found = next;
    for (end = start + piece_at(start).size(); end < in.size(); end += piece_at(end).size()) {
      next = classify(piece_at(end), found, rest);
      const bool same = next.form == found.form && next.phase == found.phase;
      if (!same || found.form.kind != kind::numbers || end - start >= max_stretch) break;
    }
    if (found.form.kind == kind::numbers) {
      measure_numbers(in.first(end), start + found.phase, care.reach, found.form, rest);
    }
    // The last number may reach into the next piece.
    cut.cover(std::min(in.size(), end + found.phase), found);
  }
  return cut.segments();
}

}  // namespace entz::mixing
