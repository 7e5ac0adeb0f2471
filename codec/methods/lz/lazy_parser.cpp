// Lazy matching, for levels 4 to 6: a match is taken only when none of the next few bytes starts a
// better one. Each hash has a row of recent positions that fills one cache line.
#include "methods/lz/lane_mask.hpp"
#include "methods/lz/matching.hpp"

namespace entz::lz {
namespace {

struct candidate : match {
  /// What it saves against literals (see cost_scale).
  std::ptrdiff_t gain = 0;
};

class lazy_parser {
 public:
  lazy_parser(const parse_job& job, unsigned depth)
      : data_(job.block.data()),
        size_(job.block.size()),
        hash_(hashed_bytes(job)),
        rows_(job.table.data()),
        shift_(64 - floor_log2(job.table.size() / mask_lanes)),
        depth_(depth),
        literal_cost_(job.literal_cost),
        recorded_(job.start),
        list_(job) {}

  sequence* parse(std::size_t position, std::size_t end, unsigned lazy_steps) {
    // Invariant: `list_` covers the input up to its last match, the bytes from there to `position`
    // are literals, and the rows hold only earlier positions.
    while (position < end) {
      candidate best = search(position);
      if (best.gain <= 0) {
        const std::size_t step = list_.step(position, skip_bits);
        position += step;
        if (step > 2) recorded_ = position;
        continue;
      }
      while (++position < end && position <= best.position + lazy_steps &&
             best.length < nice_length) {
        const candidate next = search(position);
        const auto waited = static_cast<std::ptrdiff_t>(position - best.position);
        if (next.gain > best.gain + waited * waiting_cost) best = next;
      }
      list_.extend_back(best);
      position = list_.add(best);
    }
    return list_.end();
  }

 private:
  /// The search steps one byte further for each 2^this literals since the last match.
  static constexpr unsigned skip_bits = 8;
  /// A match this long is taken at once. A lower value saves searches and loses better matches.
  static constexpr std::size_t nice_length = 256;
  /// A later match must gain this much more for each byte that it leaves as a literal.
  static constexpr std::ptrdiff_t waiting_cost = 3 * cost_scale;
  /// A row is fetched this many bytes before it is needed.
  static constexpr std::size_t fetch_ahead = 8;
  static_assert(fetch_ahead + sizeof(std::uint64_t) <= parser_lookahead);

  [[nodiscard]] std::uint64_t hash_at(std::size_t position) const {
    return hash_(data_ + position);
  }

  [[nodiscard]] std::uint32_t* row_of(std::uint64_t hashed) const {
    return rows_ + (hashed >> shift_) * mask_lanes;
  }

  /// Rows are newest first.
  void record(std::size_t position) {
    __builtin_prefetch(row_of(hash_at(position + fetch_ahead)));
    const std::uint64_t hashed = hash_at(position);
    std::uint32_t* const row = row_of(hashed);
    // Two overlapping moves shift the row along; memmove would be a call.
    auto* const bytes = reinterpret_cast<std::uint8_t*>(row);
    copy_wide(bytes + 32, bytes + 28);
    copy_wide(bytes + 4, bytes);
    row[0] = make_entry(position, hashed);
  }

  /// The middle of a long match is known from its source already.
  void record_up_to(std::size_t position) {
    constexpr std::size_t edge = 64;
    if (position > recorded_ + 3 * edge) {
      for (std::size_t i = 0; i < edge; ++i) record(recorded_ + i);
      recorded_ = position - edge;
    }
    for (; recorded_ < position; ++recorded_) record(recorded_);
  }

  candidate search(std::size_t position) {
    record_up_to(position);
    const std::uint8_t* const here = data_ + position;
    const std::uint64_t hashed = hash_at(position);
    const std::uint32_t entry = make_entry(position, hashed);
    const std::uint32_t* const row = row_of(hashed);
    std::array<std::uint32_t, mask_lanes> offsets;
    unsigned count = 0;
    for (unsigned hits = lane_mask(row, entry, tag_mask); hits != 0 && count < depth_;
         hits &= hits - 1) {
      const std::uint32_t offset = entry_offset(entry, row[std::countr_zero(hits)]);
      __builtin_prefetch(here - offset);
      offsets[count] = offset;
      count += offset != 0 ? 1 : 0;
    }

    candidate best;
    const auto consider = [&](std::size_t offset, std::size_t cost) {
      const std::size_t length = match_length(here, offset, data_ + size_);
      const auto gain = static_cast<std::ptrdiff_t>(length * literal_cost_ - cost);
      if (gain > best.gain && length >= shortest_match) best = {{position, length, offset}, gain};
    };
    for (const std::size_t offset : {list_.last_offset(), list_.older_offset()}) {
      if ((load<std::uint32_t>(here) ^ load<std::uint32_t>(here - offset)) << 8 == 0)
        consider(offset, repeat_cost);
    }
    for (unsigned i = 0; i < count && position + best.length < size_; ++i) {
      // Only a longer match can beat a nearer one, so its last bytes are the quickest test.
      const std::size_t known = std::max<std::size_t>(best.length, 3) - 3;
      if (repeats<std::uint32_t>(here + known, offsets[i]))
        consider(offsets[i], new_offset_cost(offsets[i]));
    }
    return best;
  }

  const std::uint8_t* data_;
  std::size_t size_;
  hasher hash_;
  std::uint32_t* rows_;
  unsigned shift_;
  unsigned depth_;
  std::size_t literal_cost_;
  /// Positions before this are in the rows, or were passed over.
  std::size_t recorded_;
  sequence_list list_;
};

}  // namespace

sequence* parse_lazy(const parse_job& job, unsigned depth, unsigned lazy_steps) {
  return run_tuned([&] {
    return lazy_parser(job, depth).parse(first_position(job), search_end(job), lazy_steps);
  });
}

}  // namespace entz::lz
