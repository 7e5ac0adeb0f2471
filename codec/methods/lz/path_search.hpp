// One pass of the optimal parser: a forward search for the cheapest sequences at fixed prices.
#pragma once

#include "methods/lz/match_tree.hpp"
#include "methods/lz/prices.hpp"

namespace entz::lz {

/// The repeat offsets, newest first.
using offset_history = std::array<std::uint32_t, repeat_offsets>;

inline void push_offset(std::uint32_t offset, const offset_history& before, offset_history& after) {
  std::memcpy(&after[1], before.data(), sizeof after - sizeof offset);
  after[0] = offset;
}

class path_search {
 public:
  static constexpr unsigned max_paths = 3;
  static constexpr std::size_t max_stretch = UINT16_MAX;

  static std::size_t memory(std::size_t stretch);
  /// Up to `paths` are carried on through literals. Each has its own repeat offsets, which a dearer
  /// path may soon put to better use.
  path_search(std::size_t stretch, unsigned paths, arena& scratch);

  /// `tree` has searched the job's stretch. No match runs on. Returns the end of the sequences.
  sequence* run(const parse_job& job, const match_tree& tree, const price_list& prices,
                const offset_history& offsets) const;

 private:
  class pass;

  /// The end of a match on some path. Positions count from the start of the stretch.
  struct node {
    offset_history offsets;
    std::uint32_t position;
    /// The node before it times 2^16, plus the position at which the match starts.
    std::uint32_t origin;
  };

  unsigned paths_;
  /// For each position, the cheapest arrival so far: a path whose last match ends there.
  std::int32_t* costs_;
  std::int32_t* offsets_;
  std::int32_t* origins_;
  node* nodes_;
};

}  // namespace entz::lz
