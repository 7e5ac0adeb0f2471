// The parser of levels 2 to 6. Where greedy and lazy matching decide as they search, it measures a
// batch of candidates in both directions and then chooses the best chain of them.
#pragma once

#include "methods/lz/hash_finder.hpp"

namespace entz::lz {

/// How hard the choice among candidates is tried.
enum class choosing : std::uint8_t { quick, normal, thorough };

struct hash_effort {
  finder_effort finder;
  choosing choice;
};

class hash_parser {
 public:
  static std::size_t memory(std::size_t block_size, const hash_effort& effort) {
    return hash_finder::memory(block_size, effort.finder);
  }
  hash_parser(byte_view block, const hash_effort& effort, arena& scratch)
      : finder_(block, effort.finder, scratch), choice_(effort.choice) {}

  /// Returns the end of the sequences.
  sequence* parse(const parse_job& job);

 private:
  hash_finder finder_;
  choosing choice_;
};

}  // namespace entz::lz
