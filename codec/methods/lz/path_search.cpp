#include "methods/lz/path_search.hpp"

namespace entz::lz {
namespace {

constexpr std::size_t lanes = price_list::lanes;
using lane_vector [[gnu::vector_size(lanes * sizeof(std::int32_t))]] = std::int32_t;

// Raising any of these buys a little size with time: retune with `./dev bench` at -e.

/// A path that is this much dearer than the best is not extended.
constexpr std::int32_t path_margin = 7 * cost_scale;
/// The positions this near the end of the furthest match are always searched.
constexpr std::uint32_t searched_tail = 4;
/// A path other than the best tries only its newest repeat offsets: the rest are mostly shared.
constexpr unsigned rival_repeats = 4;
/// After a repeat this long no other is tried, since in a run they all match.
constexpr std::uint32_t long_repeat = 256;

/// A path that is between matches.
struct open_path {
  /// Its cost, less the literal prices of the whole stretch so far, which all paths share.
  std::int32_t base;
  std::uint32_t position, node;
};

}  // namespace

class path_search::pass {
 public:
  pass(const path_search& search, const parse_job& job, const match_tree& tree,
       const price_list& prices)
      : search_(search),
        tree_(tree),
        prices_(prices),
        bytes_(job.block.data() + job.start),
        start_(static_cast<std::uint32_t>(job.start)),
        size_(static_cast<std::uint32_t>(job.end - job.start)) {}

  /// Returns the last node of the cheapest path.
  std::uint32_t run(const offset_history& offsets) {
    const std::int32_t* const costs = search_.costs_;
    std::fill_n(search_.costs_ - lanes, size_ + 2 * lanes, unreachable);
    search_.nodes_[0] = {offsets, 0, 0};
    std::array<open_path, max_paths + 1> paths{};
    std::size_t count = 1;
    std::int32_t best_base = 0;

    // Invariant: arrivals up to position_ are final, since a match only reaches forwards, and
    // `paths` are the best ways to come to position_ by literals. Nothing precedes a block's start.
    for (position_ = start_ == 0 ? 1 : 0;; literals_ += prices_.literal(bytes_[position_++])) {
      const std::int32_t arrival = costs[position_] - literals_;
      // What can start here can start at reach_ too, which is cheaper to come to.
      if (reach_ > position_ + searched_tail &&
          std::min(arrival, best_base) + literals_ > costs[reach_])
        continue;
      if (arrival < best_base + path_margin) paths[count++] = {arrival, position_, add_node()};

      const std::span open(paths.data(), count);
      const open_path* best = open.data();
      for (const open_path& path : open)
        best = rank(path, position_) < rank(*best, position_) ? &path : best;
      if (position_ == size_) return best->node;
      best_base = best->base;
      for (const open_path& path : open) {
        if (size_ - position_ >= min_match &&
            rank(path, position_) <= rank(*best, position_) + path_margin)
          extend(path, &path == best);
      }
      if (count > search_.paths_) {
        open_path* worst = open.data();
        for (open_path& path : open)
          worst = rank(path, position_ + 1) > rank(*worst, position_ + 1) ? &path : worst;
        *worst = paths[--count];
      }
    }
  }

 private:
  /// Orders paths by their cost if their next match started at `position`.
  [[nodiscard]] std::int32_t rank(const open_path& path, std::uint32_t position) const {
    return path.base + prices_.literal_length(position - path.position);
  }

  /// Makes the arrival at position_ a node.
  std::uint32_t add_node() {
    const auto origin = static_cast<std::uint32_t>(search_.origins_[position_]);
    const auto offset = static_cast<std::uint32_t>(search_.offsets_[position_]);
    node& added = search_.nodes_[++last_node_];
    push_offset(offset, search_.nodes_[origin >> 16].offsets, added.offsets);
    added.position = position_;
    added.origin = origin;
    return last_node_;
  }

  /// Bit n is set if the offset of code n matches min_match bytes.
  template <unsigned Codes>
  [[nodiscard]] unsigned matching_repeats(const offset_history& offsets) const {
    const std::uint8_t* const here = bytes_ + position_;
    unsigned hits = 0;
    for (unsigned code = Codes; code-- > 0;)
      hits = 2 * hits +
             (load<std::uint16_t>(here) == load<std::uint16_t>(here - offsets[code]) ? 1 : 0);
    return hits;
  }

  /// Offers each match at position_ as the path's next.
  void extend(const open_path& path, bool best) {
    const std::uint32_t literals = position_ - path.position;
    const std::int32_t cost = path.base + literals_ + prices_.literal_extra(literals);
    const auto origin = static_cast<std::int32_t>(path.node << 16 | position_);
    const std::uint8_t* const here = bytes_ + position_;

    // Only a match's last few lengths are tried: where the next match could start earlier, it can
    // also start later.
    const auto offer = [&](std::uint32_t length, std::uint32_t offset, std::int32_t offset_price) {
      const std::ptrdiff_t first = std::ptrdiff_t{position_ + length} - std::ptrdiff_t{lanes - 1};
      lane_vector offered, held;
      std::memcpy(&offered, prices_.lengths_up_to(length, literals), sizeof offered);
      std::memcpy(&held, search_.costs_ + first, sizeof held);
      offered += cost + offset_price;
      // All ones in each lane where the offer is cheaper.
      const lane_vector cheaper = (offered - held) >> 31;
      const auto update = [&](std::int32_t* field, const auto& value) {
        std::memcpy(&held, field + first, sizeof held);
        held ^= (held ^ value) & cheaper;
        std::memcpy(field + first, &held, sizeof held);
      };
      update(search_.costs_, offered);
      update(search_.offsets_, static_cast<std::int32_t>(offset));
      update(search_.origins_, origin);
      reach_ = std::max(reach_, position_ + length);
    };

    const offset_history& offsets = search_.nodes_[path.node].offsets;
    unsigned hits =
        best ? matching_repeats<repeat_offsets>(offsets) : matching_repeats<rival_repeats>(offsets);
    while (hits != 0) {
      const auto code = static_cast<unsigned>(std::countr_zero(hits));
      const auto length =
          static_cast<std::uint32_t>(match_length(here, offsets[code], bytes_ + size_));
      offer(length, offsets[code], prices_.repeat_offset(code));
      if (length >= long_repeat) break;
      // An offset that is in the history twice is sent by its lower code.
      hits &= ~lane_mask(offsets.data(), offsets[code], ~0U);
    }
    for (const tree_match found : tree_.matches(start_ + position_)) {
      offer(std::min(found.end - start_, size_) - position_, found.offset,
            prices_.new_offset(found.offset));
    }
  }

  const path_search search_;
  const match_tree& tree_;
  const price_list& prices_;
  const std::uint8_t* bytes_;
  std::uint32_t start_, size_;
  std::uint32_t position_ = 0;
  /// The prices of all bytes before position_ as literals.
  std::int32_t literals_ = 0;
  /// The furthest arrival.
  std::uint32_t reach_ = 0;
  std::uint32_t last_node_ = 0;
};

std::size_t path_search::memory(std::size_t stretch) {
  return 3 * arena::footprint<std::int32_t>(stretch + 2 * lanes) +
         arena::footprint<node>(stretch + 1);
}

path_search::path_search(std::size_t stretch, unsigned paths, arena& scratch)
    : paths_(paths),
      costs_(scratch.take<std::int32_t>(stretch + 2 * lanes) + lanes),
      offsets_(scratch.take<std::int32_t>(stretch + 2 * lanes) + lanes),
      origins_(scratch.take<std::int32_t>(stretch + 2 * lanes) + lanes),
      nodes_(scratch.take<node>(stretch + 1)) {}

sequence* path_search::run(const parse_job& job, const match_tree& tree, const price_list& prices,
                           const offset_history& offsets) const {
  sequence* next = job.out;
  std::uint32_t index = run_tuned([&] { return pass(*this, job, tree, prices).run(offsets); });
  while (index != 0) {
    const node& last = nodes_[index];
    const std::uint32_t match_start = last.origin & UINT16_MAX;
    index = last.origin >> 16;
    *next++ = {match_start - nodes_[index].position, last.position - match_start, last.offsets[0]};
  }
  std::reverse(job.out, next);
  return next;
}

}  // namespace entz::lz
