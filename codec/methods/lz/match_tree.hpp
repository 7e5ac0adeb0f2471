// The optimal parser's match finder: a binary tree of earlier positions for each hash, sorted by
// the bytes that follow and with newer positions above older ones. The path that inserts a position
// therefore passes its nearest match of each length.
#pragma once

#include "methods/lz/parser.hpp"

namespace entz::lz {

struct tree_effort {
  /// The bytes whose hash picks a tree. More make smaller trees, and miss short matches.
  unsigned hashed_bytes;
  /// The most nodes on a path; older ones are dropped. This bounds the time on any input.
  unsigned depth;
  /// Bytes are compared this far, at least 32. The middle of a longer match is neither searched nor
  /// inserted.
  unsigned nice_length;
};

struct tree_match {
  /// The position after the match.
  std::uint32_t end;
  std::uint32_t offset;
};

class match_tree {
 public:
  static constexpr unsigned max_depth = 62;

  /// `stretch` is the most positions that one call of search covers.
  static std::size_t memory(std::size_t block_size, std::size_t stretch);
  match_tree(byte_view block, std::size_t stretch, const tree_effort& effort, arena& scratch);

  /// Finds the matches of [start, end), which follows any range searched before.
  void search(std::size_t start, std::size_t end);

  /// For a position of the last search, in rising order of length. Each has 3 bytes or more.
  [[nodiscard]] std::span<const tree_match> matches(std::size_t position) const {
    const std::uint32_t list = lists_[position - first_];
    return {pool_ + list / list_counts, list % list_counts};
  }

 private:
  struct walk;

  /// A position keeps this many matches, the longest.
  static constexpr std::uint32_t kept_matches = 8;
  /// A list is its start in the pool times this, plus its length.
  static constexpr std::uint32_t list_counts = 2 * kept_matches;

  void run_walks();
  bool begin(walk& path);
  void compare(walk& path) const;
  bool descend(walk& path);
  void finish(const walk& path);

  byte_view block_;
  tree_effort effort_;
  hasher hash_;
  unsigned root_shift_, triple_shift_;
  std::uint32_t* roots_;
  /// The last position of each hash of three bytes.
  std::uint32_t* triples_;
  /// For each position, its child that sorts before it and the one that sorts after.
  std::uint32_t* children_;
  std::uint32_t* lists_;
  tree_match* pool_;
  std::uint32_t pooled_ = 0;
  /// The search covers [first_, end_), and has begun the walks before next_.
  std::size_t first_ = 0, next_ = 0, end_ = 0;
};

}  // namespace entz::lz
