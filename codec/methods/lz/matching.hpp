// What the parsers share: table entries, match lengths and the worth of a match.
#pragma once

#include "base/bits.hpp"
#include "entropy/histogram.hpp"
#include "methods/lz/lane_mask.hpp"
#include "methods/lz/parser.hpp"

namespace entz::lz {

/// Hashes the first `bytes` at a position. The top bits of a hash pick its slot.
class hasher {
 public:
  explicit hasher(unsigned bytes) : factor_(0x9E3779B185EBCA87 << (64 - 8 * bytes)) {}

  std::uint64_t operator()(const std::uint8_t* place) const {
    return load<std::uint64_t>(place) * factor_;
  }

 private:
  std::uint64_t factor_;
};

/// The shortest match with a new offset that is worth looking for. In a small block offsets are
/// cheap.
inline unsigned hashed_bytes(const parse_job& job) {
  return job.block.size() <= (64 << 10) ? 4 : 5;
}

// A table entry is a position modulo 16 Mi above 8 more bits of its hash. Those settle most false
// hits without a look at the data, which would miss the cache. Any entry gives an offset within the
// block, since an empty one stands for position 0.
inline constexpr std::uint32_t tag_mask = 0xFF;

inline std::uint32_t make_entry(std::size_t position, std::uint64_t hashed) {
  return static_cast<std::uint32_t>(position << 8 | (hashed >> 36 & tag_mask));
}

/// The offset from one entry back to an older one. Not near() if their tags differ.
inline std::uint32_t entry_offset(std::uint32_t newer, std::uint32_t older) {
  return std::rotr(newer - older, 8);
}

inline bool near(std::uint32_t offset) { return offset - 1 < (1U << 24) - 1; }

template <class Word>
bool repeats(const std::uint8_t* here, std::size_t offset) {
  return load<Word>(here) == load<Word>(here - offset);
}

inline std::size_t match_length(const std::uint8_t* here, std::size_t offset,
                                const std::uint8_t* end) {
  const std::uint8_t* next = here;
  for (; end - next >= std::ptrdiff_t{prefix_step}; next += prefix_step) {
    const std::size_t equal = equal_prefix(next, next - offset);
    if (equal < prefix_step) return static_cast<std::size_t>(next - here) + equal;
  }
  while (next != end && *next == *(next - offset)) ++next;
  return static_cast<std::size_t>(next - here);
}

/// Roughly what a sequence's token and offset cost, as measured on text. Higher figures make fewer
/// sequences, which decode faster.
inline unsigned new_offset_cost(std::size_t offset) {
  return (floor_log2(offset) + 9) * cost_scale;
}
inline constexpr unsigned repeat_cost = 8 * cost_scale;

struct match {
  std::size_t position = 0;
  std::size_t length = 0;
  std::size_t offset = 0;
};

/// Collects a stretch's sequences.
class sequence_list {
 public:
  explicit sequence_list(const parse_job& job)
      : data_(job.block.data()), next_(job.out), anchor_(job.start) {}

  /// Grows a match backwards over the literals before it.
  void extend_back(match& found) const {
    const std::size_t floor = std::max(anchor_, found.offset);
    while (found.position > floor &&
           data_[found.position - 1] == data_[found.position - 1 - found.offset]) {
      --found.position;
      ++found.length;
    }
  }

  /// Returns the position after the match.
  std::size_t add(const match& found) {
    *next_++ = {static_cast<std::uint32_t>(found.position - anchor_),
                static_cast<std::uint32_t>(found.length), static_cast<std::uint32_t>(found.offset)};
    older_offset_ = found.offset != last_offset_ ? last_offset_ : older_offset_;
    last_offset_ = found.offset;
    return anchor_ = found.position + found.length;
  }

  /// Grows with the literals since the last match, so that data without repeats passes quickly.
  [[nodiscard]] std::size_t step(std::size_t position, unsigned skip_bits) const {
    return 1 + ((position - anchor_) >> skip_bits);
  }

  [[nodiscard]] std::size_t last_offset() const { return last_offset_; }
  [[nodiscard]] std::size_t older_offset() const { return older_offset_; }
  [[nodiscard]] sequence* end() const { return next_; }

 private:
  const std::uint8_t* data_;
  sequence* next_;
  std::size_t anchor_;
  std::size_t last_offset_ = 1;
  std::size_t older_offset_ = 1;
};

/// Where a parser's search starts and stops.
inline std::size_t first_position(const parse_job& job) {
  return std::max<std::size_t>(job.start, 1);
}
inline std::size_t search_end(const parse_job& job) {
  return std::min(job.end, job.block.size() - std::min(job.block.size(), parser_lookahead));
}

}  // namespace entz::lz
