// Decides where chunks end, and which of them do better without their matches. Parsed stretches
// gather in one chunk for as long as new Huffman tables would cost more than they save.
#pragma once

#include "methods/lz/prices.hpp"
#include "methods/payload.hpp"

namespace entz::lz {

/// A parsed stretch, or several in a row.
struct draft {
  byte_view bytes;
  std::size_t sequences = 0;
  std::size_t literals = 0;
  /// The literals after the last match.
  std::size_t trailing = 0;
  /// How its bytes would be coded without matches, and their expected size then.
  plane_choice planes;
  std::size_t size_without_matches = 0;
};

class chunk_builder {
 public:
  static std::size_t memory(std::size_t block_size);
  /// Keeps what it leaves of `scratch` for coding.
  chunk_builder(byte_span out, code_kind code, arena& scratch);

  /// Where the next stretch is to be parsed to: room for max_sequences, or as many as a block has.
  [[nodiscard]] sequence* next_sequences() const { return sequences_ + pending_.sequences; }

  /// Adds the stretch at next_sequences(). `counts` are its symbols, for all stretches or for none.
  /// Like flush, it returns false once the payload is no smaller than the block.
  bool add(const draft& stretch, const symbol_counts* counts);
  /// Ends the chunk.
  bool flush();

  [[nodiscard]] std::size_t size() const { return payload_.size(); }

 private:
  [[nodiscard]] bool should_join(const draft& stretch, const symbol_counts* counts) const;
  std::uint8_t* write(std::uint8_t* place) const;

  code_kind code_;
  sequence* sequences_;
  /// Where the chunk is coded a second time, without matches.
  std::uint8_t* rival_;
  payload_writer payload_;
  arena scratch_;
  draft pending_;
  /// Whether pending_ has several stretches, and so only the planes of the first.
  bool joined_ = false;
  symbol_counts counts_;
};

}  // namespace entz::lz
