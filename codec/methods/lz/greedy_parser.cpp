// The greedy parsers of levels 2 and 3, which take the first match that pays.
#include <utility>

#include "methods/lz/matching.hpp"

namespace entz::lz {
namespace {

/// Double hashing hashes this many bytes too. A short hash alone keeps only the nearest candidate,
/// whose match is often short; a longer hash finds longer matches, but fewer.
constexpr unsigned long_hash_bytes = 8;

/// The search steps one byte further for each 2^this literals since the last match. A lower value
/// passes noise sooner and misses more of the matches after it.
constexpr unsigned single_skip_bits = 6;
constexpr unsigned double_skip_bits = 7;

/// A shorter candidate is a hash collision.
constexpr std::size_t shortest_new_match = 4;

/// The last position at which each hash was seen.
class hash_table {
 public:
  hash_table(std::span<std::uint32_t> slots, unsigned bytes)
      : hash_(bytes), slots_(slots.data()), shift_(64 - floor_log2(slots.size())) {}

  /// Records a position, and returns the offset to the one it replaces: not near() if that is no
  /// use.
  std::uint32_t swap(const std::uint8_t* data, std::size_t position) {
    const std::uint64_t hashed = hash_(data + position);
    const std::uint32_t entry = make_entry(position, hashed);
    return entry_offset(entry, std::exchange(slots_[hashed >> shift_], entry));
  }

  void prefetch(const std::uint8_t* place) const {
    __builtin_prefetch(&slots_[hash_(place) >> shift_]);
  }

 private:
  hasher hash_;
  std::uint32_t* slots_;
  unsigned shift_;
};

template <bool Double>
sequence* parse_greedy(const parse_job& job) {
  const std::uint8_t* const data = job.block.data();
  const std::uint8_t* const data_end = data + job.block.size();
  const std::size_t end = search_end(job);
  const std::size_t literal_cost = job.literal_cost;
  hash_table shorts(Double ? job.table.first(job.table.size() / 2) : job.table,
                    hashed_bytes(job) + (Double ? 0 : 1));
  hash_table longs(job.table.last(job.table.size() / 2), long_hash_bytes);
  sequence_list list(job);
  const auto measure = [&](std::size_t position, std::size_t offset) {
    return match{position, match_length(data + position, offset, data_end), offset};
  };

  // Invariant: `list` covers the input up to its last match, the bytes from there to `position` are
  // literals, and the tables hold only earlier positions. Candidates are tried cheapest first: the
  // repeat offset one byte on, the long hash, then the short hash.
  for (std::size_t position = first_position(job); position < end;) {
    const std::uint32_t short_offset = shorts.swap(data, position);
    const std::uint32_t long_offset = Double ? longs.swap(data, position) : 0;
    if (Double) {
      longs.prefetch(data + position + 1);
      shorts.prefetch(data + position + 1);
    }
    match found;
    if (repeats<std::uint32_t>(data + position + 1, list.last_offset())) {
      found = measure(position + 1, list.last_offset());
    } else {
      if (near(long_offset)) {
        found = measure(position, long_offset);
      } else if (near(short_offset)) {
        found = measure(position, short_offset);
        // One step of lazy matching: a short match often hides a long one that starts a byte later.
        const std::uint32_t next_offset = Double ? longs.swap(data, position + 1) : 0;
        if (near(next_offset)) {
          const match next = measure(position + 1, next_offset);
          if (next.length > found.length) found = next;
        }
      }
      if (found.length >= shortest_new_match) list.extend_back(found);
      if (found.length < shortest_new_match ||
          found.length * literal_cost < new_offset_cost(found.offset)) {
        position += list.step(position, Double ? double_skip_bits : single_skip_bits);
        continue;
      }
    }
    const std::size_t inside = position + 2;
    position = list.add(found);
    if (position >= end) break;
    // Only the ends of a match are hashed: its middle can be found at its source.
    shorts.swap(data, inside);
    shorts.swap(data, position - 1);
    if (Double) {
      longs.swap(data, inside);
      longs.swap(data, position - 2);
    }
    // After an edit, the match that it interrupted often resumes at once.
    while (position < end && repeats<std::uint32_t>(data + position, list.older_offset())) {
      shorts.swap(data, position);
      if (Double) longs.swap(data, position);
      position = list.add(measure(position, list.older_offset()));
    }
  }
  return list.end();
}

}  // namespace

sequence* parse_single_hash(const parse_job& job) {
  return run_tuned([&] { return parse_greedy<false>(job); });
}

sequence* parse_double_hash(const parse_job& job) {
  return run_tuned([&] { return parse_greedy<true>(job); });
}

}  // namespace entz::lz
