// Turns a chain of matches, which may overlap, into sequences. On the way it tries the repeat
// offsets, which cost least and are too short for a hash table to find.
#pragma once

#include "methods/lz/parser.hpp"

namespace entz::lz {

/// It gives no shorter match, which bounds the sequences of a stretch.
inline constexpr std::uint32_t shortest_match = 3;

struct match {
  std::uint32_t start, end, offset;
};

/// Tries the last `Repeats` different offsets, up to two.
template <unsigned Repeats>
class sequence_list {
 public:
  explicit sequence_list(const parse_job& job)
      : data_(job.block.data()),
        size_(static_cast<std::uint32_t>(job.block.size())),
        start_(static_cast<std::uint32_t>(job.start)),
        first_(job.out),
        next_(job.out),
        anchor_(start_) {}

  /// `found` starts within the block. If `may_start_earlier`, it is first grown backwards.
  void add(match found, bool may_start_earlier) {
    if (may_start_earlier) [[unlikely]]
      grow_back(found);
    if (found.end < anchor_ + shortest_match) return;
    while (found.start < needed_from_) [[unlikely]] drop_last();
    found.start = std::max(found.start, anchor_);
    if (found.end < found.start + shortest_match) return;
    if (--tries_left_ < -pause_length) tries_left_ = 2 * tries_a_hit;
    while (tries_left_ >= 0 && anchor_ != 0 && size_ - anchor_ >= window &&
           (try_repeat(found, repeat_) || (Repeats > 1 && try_repeat(found, older_repeat_)))) {
    }
    append(found);
  }

  [[nodiscard]] sequence* end() const { return next_; }

 private:
  /// How far a match may grow back over earlier ones. This bounds the time on periodic data.
  static constexpr std::uint32_t most_overlap = 1024;
  /// A repeat offset is tried on this many bytes after the last match.
  static constexpr std::uint32_t window = 2 * mask_lanes;
  /// A match is worth trying at a repeat offset only if the window holds this much of it.
  static constexpr std::uint32_t least_seen = 8;
  /// An offset in steady use is kept even if it matches this much less. In rows of one length that
  /// keeps the sequences alike, and so nearly free. A higher value costs size on irregular rows.
  static constexpr std::uint32_t steady_shortfall = 4;

  /// In most text a repeat offset seldom helps, and trying takes a tenth of the time. So each hit
  /// earns some tries, up to a limit, and once those are spent there is a pause of some matches.
  /// Fewer tries for a hit cost size on programs.
  static constexpr int tries_a_hit = 16;
  static constexpr int most_tries = 512;
  static constexpr int pause_length = 256;

  void count_hit() { tries_left_ = std::min(tries_left_ + tries_a_hit, most_tries); }

  void grow_back(match& found) const {
    const std::uint32_t floor =
        std::max({start_, found.offset, anchor_ - std::min(anchor_, most_overlap)});
    if (found.start > floor)
      found.start -= static_cast<std::uint32_t>(
          match_length_back(data_ + found.start, found.offset, found.start - floor));
  }

  void drop_last() {
    --next_;
    anchor_ -= next_->literals + next_->match;
    const bool empty = next_ == first_;
    needed_from_ = empty ? 0 : anchor_ - next_[-1].match + shortest_match;
    repeat_ = older_repeat_ = empty ? 1 : next_[-1].offset;
  }

  /// Gives `found` the repeat offset if that matches about as far. Returns true if instead it has
  /// added a match of that offset among the literals before `found`.
  bool try_repeat(match& found, std::uint32_t offset) {
    const std::uint8_t* const here = data_ + anchor_;
    const std::uint64_t equal =
        equal_mask(here, here - offset) | equal_mask(here + mask_lanes, here + mask_lanes - offset)
                                              << mask_lanes;
    const std::uint32_t shortfall = steady_ && offset == repeat_ ? steady_shortfall : 1;
    const std::uint32_t gap = std::min(found.start - anchor_, window);
    // Where three equal bytes start, of which two or more would be literals.
    const std::uint64_t runs = equal & equal >> 1 & equal >> 2 & low_bits(gap) >> 1;
    // The bytes of `found` that the repeat must match and does not. The first may become a literal.
    const std::uint32_t needed =
        std::max(found.end - anchor_, gap + shortest_match + 1 + shortfall) - shortfall;
    const std::uint64_t misses = ~equal & low_bits(std::min(needed, window)) & ~low_bits(gap + 1);
    const bool covers =
        (misses | gap / (window - least_seen) | (offset == found.offset ? 1 : 0)) == 0;
    if (runs == 0 && !covers) [[likely]]
      return false;

    const std::uint32_t start =
        anchor_ + (runs != 0 ? static_cast<unsigned>(std::countr_zero(runs))
                             : gap + static_cast<unsigned>(~equal >> gap & 1));
    const auto end =
        start + static_cast<std::uint32_t>(match_length(data_ + start, offset, data_ + size_));
    if (end + shortfall >= found.end && end >= start + shortest_match) {
      found = {start, end, offset};
      count_hit();
    } else if (runs != 0 && end + shortest_match <= found.end) {
      append({start, end, offset});
      count_hit();
      found.start = std::max(found.start, end);
      return true;
    }
    return false;
  }

  void append(const match& found) {
    *next_++ = {found.start - anchor_, found.end - found.start, found.offset};
    needed_from_ = found.start + shortest_match;
    anchor_ = found.end;
    steady_ = found.offset == repeat_;
    older_repeat_ = found.offset != repeat_ ? repeat_ : older_repeat_;
    repeat_ = found.offset;
  }

  const std::uint8_t* data_;
  std::uint32_t size_, start_;
  sequence* first_;
  sequence* next_;
  /// Where the last match ends.
  std::uint32_t anchor_;
  /// A match that starts before this makes the last one needless.
  std::uint32_t needed_from_ = 0;
  /// Whether the last two matches had one offset.
  bool steady_ = false;
  /// Below 0 during a pause.
  int tries_left_ = most_tries;
  std::uint32_t repeat_ = 1, older_repeat_ = 1;
};

}  // namespace entz::lz
