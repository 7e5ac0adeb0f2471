// Optimal parsing, for levels 7 to 9: the cheapest path through a stretch, where each edge is a
// sequence at the price of its Huffman codewords.
#pragma once

#include "methods/lz/hash_parser.hpp"
#include "methods/lz/match_tree.hpp"
#include "methods/lz/path_search.hpp"

namespace entz::lz {

struct optimal_effort {
  tree_effort tree;
  /// See path_search.
  unsigned paths;
  /// Whether a stretch unlike the one before gets a second pass, priced by its first.
  bool second_pass;
};

class optimal_parser {
 public:
  /// Prices follow the data in steps of this size. Shorter steps give noisier prices.
  static constexpr std::size_t stretch_size = 32 << 10;

  static std::size_t memory(std::size_t block_size);
  optimal_parser(byte_view block, const optimal_effort& effort, arena& scratch);

  /// Returns the end of the sequences. `scratch` holds chunk_encode_memory for a stretch.
  sequence* parse(const parse_job& job, arena scratch);

  /// Of the last stretch.
  [[nodiscard]] const symbol_counts& counts() const { return counts_; }

  /// The next stretch is unlike those before it.
  void forget_prices() { history_ = {}; }

 private:
  /// Sets counts_, and returns the sequences at job.out.
  std::span<sequence> run_pass(const parse_job& job, const symbol_counts& basis, arena scratch);
  std::span<sequence> challenge(const parse_job& job, std::span<sequence> parsed, arena scratch);

  optimal_effort effort_;
  match_tree tree_;
  path_search search_;
  hash_parser rival_;
  sequence* rival_sequences_;
  /// Where a parse is coded to learn its size.
  std::uint8_t* trial_;
  /// The counts of earlier stretches, the older the fainter.
  symbol_counts history_;
  symbol_counts counts_;
  offset_history offsets_;
};

}  // namespace entz::lz
