// The match finder of levels 2 to 6: hash tables of the last position of each string. It works on a
// batch of positions at a time, in loops without branches, so that their cache misses overlap.
#pragma once

#include "methods/lz/parser.hpp"

namespace entz::lz {

/// Which positions are hashed. The choice depends on the bytes there, as a minimizer's does, so
/// both copies of a string have the same ones chosen.
enum class sampling : std::uint8_t { all, half, quarter, fifth };

struct table_shape {
  /// Up to 16; 0 for no table.
  unsigned hashed_bytes;
  unsigned slot_bits;
};

struct finder_effort {
  sampling positions;
  /// In rising order of hashed bytes. With two this is double hashing: the longer hash's candidate
  /// is preferred, as the shorter one keeps only the nearest, whose match is often short.
  std::array<table_shape, 3> tables;
  /// The far table hashes long strings at few positions, and so remembers a whole block.
  unsigned far_slot_bits;
};

/// The most positions that are hashed at once. More overlap more misses, but waste more work in the
/// middle of a long match.
inline constexpr std::size_t batch_size = 256;

/// The bytes before and from a candidate that are fetched for measuring it.
inline constexpr std::size_t window_back = 16;
inline constexpr std::size_t window_on = 48;

/// A position, and an offset within the block at which it probably has a match.
struct candidate {
  std::uint32_t position, offset;
};

class hash_finder {
 public:
  static std::size_t memory(std::size_t block_size, const finder_effort& effort);
  hash_finder(byte_view block, const finder_effort& effort, arena& scratch);

  /// Call this before each stretch.
  void expect(content kind);

  /// Tells of a long match that starts before any position still to be hashed.
  void remember(std::uint32_t offset) { resumed_offset_ = offset; }

  /// Hashes a batch from `position`, which is below `end`, and moves that on. With a `step`, only
  /// about one position in that many is hashed. The candidates last until the next call.
  std::span<const candidate> find(std::size_t& position, std::size_t end, std::size_t step);

  /// Vector loops run on to a whole number of lanes.
  using row = std::array<std::uint32_t, batch_size + 2 * mask_lanes>;

 private:
  struct table {
    std::uint32_t* slots = nullptr;
    table_shape shape{};
  };

  std::size_t list_positions(std::size_t position, std::size_t end, std::size_t wanted);
  std::size_t list_skipping(std::size_t position, std::size_t end, std::size_t step);
  void hash_positions(const table& into);
  void exchange_entries(const table& with, bool first);
  void hash_far(bool skipping, bool after_long_match);
  void exchange_far();
  std::size_t list_candidates();

  byte_view block_;
  sampling sampling_, usual_sampling_;
  std::array<table, 3> tables_;
  table far_;
  unsigned usual_hashed_bytes_;
  /// Where the last batch ended.
  std::size_t next_ = 0;
  std::uint32_t resumed_offset_ = 0;
  /// Whether the last batch had few candidates.
  bool scarce_ = false;

  // The batch. An offset of 0 is none.
  std::size_t count_ = 0, far_count_ = 0;
  alignas(64) row positions_{}, keys_{}, entries_{}, older_{}, offsets_{};
  std::array<std::uint32_t, batch_size / 16> far_indexes_{}, far_keys_{};
  std::array<candidate, batch_size> candidates_{};
};

}  // namespace entz::lz
