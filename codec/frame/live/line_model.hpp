// The adaptive model of flushed parts. It keeps its statistics and its history from one part of a
// block to the next, so a part needs no table. docs/format/parts.md is its specification.
//
// Most bytes of a log repeat an earlier line. So a match model guesses each byte, and one binary
// decision says whether it was right. Only a wrong guess costs the eight decisions of a literal.
#pragma once

#include "base/arena.hpp"
#include "entropy/range_coder.hpp"
#include "frame/live/bit_mixer.hpp"

namespace entz::live {

/// The model codes a tenth as fast as lz, so larger flushes are better served by a block of their
/// own.
inline constexpr std::size_t max_part_size = (16 << 10) - 1;

class line_model {
 public:
  /// The most that a block of `capacity` bytes takes.
  static std::size_t memory(std::size_t capacity);

  /// Takes constant time: the tables start small, and grow with the history.
  line_model(std::size_t capacity, arena memory);

  /// `part` holds 1 to min(max_part_size, room()) bytes.
  void encode(byte_view part, range_encoder& coder);
  /// Adds a part to the history, or throws errc::corrupt.
  void decode(range_decoder& coder);

  [[nodiscard]] byte_view history() const { return {history_ + margin, size_ - margin}; }
  [[nodiscard]] std::size_t room() const { return limit_ - size_; }

 private:
  /// The history opens with this many zeros, so that there is always a word before a place.
  static constexpr std::size_t margin = 8;

  template <class Coder>
  void code_part(Coder coder, std::size_t size);
  template <class Coder>
  std::size_t code_size(Coder& coder, std::size_t size);
  template <class Coder>
  unsigned code_byte(Coder& coder, unsigned byte);

  void grow_tables();
  void follow_columns(unsigned byte);
  void follow_match(bool hit);

  std::size_t limit_;
  std::uint8_t* history_;
  std::size_t size_ = margin;

  /// A power of two. The match table has that many entries, and the counters a multiple.
  std::size_t scale_;
  counter* counters_;
  std::uint32_t* match_table_;

  /// Where the guess comes from, and for how many bytes it has been right.
  std::size_t match_ = 0;
  unsigned match_length_ = 0;
  /// Whether each of the last guesses was wrong, the latest lowest.
  unsigned misses_ = 0;

  std::size_t line_start_ = margin;
  /// The like place in the line before.
  std::size_t above_ = 0;
  /// Hashes of the line's punctuation so far, which tells the field, and of the word so far.
  std::uint32_t field_ = 0;
  std::uint32_t word_ = 0;

  std::array<weight_set, 2 * 8> guess_weights_{};
  std::array<weight_set, 16> literal_weights_{};
  /// Chances in 65536ths: that a long match goes on, and of the decisions that give a part's size.
  std::array<std::uint16_t, 4096> match_chances_;
  std::array<std::uint16_t, 4 + 2 * 14> size_chances_;
};

}  // namespace entz::live
