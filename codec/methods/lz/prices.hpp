// What a chunk's symbols cost under Huffman codes fitted to their counts. Costs are in cost_scale.
#pragma once

#include "entropy/histogram.hpp"
#include "methods/lz/chunk.hpp"

namespace entz::lz {

/// How often each symbol of a chunk's five coded streams occurs.
struct symbol_counts {
  enum stream : std::uint8_t { literals, tokens, literal_extras, match_extras, offset_codes };
  std::array<byte_counts, 5> of{};

  symbol_counts& operator+=(const symbol_counts& other);
};

/// Counts `bytes` as write_chunk would split them. Needs chunk_encode_memory.
symbol_counts count_symbols(byte_view bytes, std::span<const sequence> sequences, arena scratch);

/// The expected size in bytes of a chunk with these counts, tables and raw bits included.
std::size_t expected_size(const symbol_counts& counts);

/// Dearer than any parse, yet two of them add without overflow.
inline constexpr std::int32_t unreachable = 1 << 29;

/// Prices in the form that the optimal parser looks them up.
class price_list {
 public:
  /// The lengths that lengths_up_to gives at once.
  static constexpr std::size_t lanes = 8;

  void fit(const symbol_counts& counts);

  [[nodiscard]] std::int32_t literal(std::uint8_t byte) const { return literals_[byte]; }

  /// The extra and the long length of a literal length.
  [[nodiscard]] std::int32_t literal_extra(std::size_t length) const {
    return literal_extras_[std::min(length, literal_extras_.size() - 1)];
  }

  /// What a literal length adds to a sequence on average, whatever the match.
  [[nodiscard]] std::int32_t literal_length(std::size_t length) const {
    return literal_lengths_[std::min(length, literal_lengths_.size() - 1)];
  }

  /// The tokens and match extras of `length` and the lengths just below it, in rising order.
  [[nodiscard]] const std::int32_t* lengths_up_to(std::size_t length, std::size_t literals) const {
    return &lengths_[std::min<std::size_t>(literals, literal_escape)][std::min(length, longest)];
  }

  [[nodiscard]] std::int32_t repeat_offset(unsigned code) const { return offsets_[code]; }
  [[nodiscard]] std::int32_t new_offset(std::uint32_t offset) const {
    return offsets_[offset_code(offset)];
  }

 private:
  /// From here on, all lanes have a long length and one price.
  static constexpr std::size_t longest = min_match + match_escape + extra_escape + lanes;

  std::array<std::int32_t, 256> literals_, offsets_;
  std::array<std::int32_t, literal_escape + extra_escape + 1> literal_extras_, literal_lengths_;
  /// Length n is at n + lanes - 1.
  std::array<std::array<std::int32_t, longest + lanes>, literal_escape + 1> lengths_;
};

}  // namespace entz::lz
