// Numbers the distinct cells of a column in the order that they first appear.
#pragma once

#include "base/arena.hpp"
#include "transforms/columns/rows.hpp"

namespace entz::columns {

using entry_id = std::uint16_t;

/// Once it is full, every cell that it lacks gets the last id, as a new entry each time.
class dictionary {
 public:
  static constexpr std::size_t memory(std::size_t capacity) {
    return arena::footprint<entry>(capacity) + arena::footprint<entry_id>(slot_count(capacity));
  }

  dictionary(byte_view text, std::size_t capacity, arena& scratch)
      : text_(text),
        entries_(scratch.take<entry>(capacity)),
        slots_(scratch.take<entry_id>(slot_count(capacity))),
        mask_(slot_count(capacity) - 1),
        last_(capacity - 1) {
    std::fill_n(slots_, mask_ + 1, 0);
  }

  /// The ids below this are taken for good. A cell is new if its id was not, before its find().
  [[nodiscard]] std::size_t kept() const { return kept_; }

  /// `key` stands for the first bytes of the cell, and is zero after its end.
  entry_id find(window key, std::uint32_t start, std::uint32_t size) {
    std::size_t slot = hash(key, start, size) & mask_;
    for (unsigned probe = 0; probe < most_probes && slots_[slot] != 0; ++probe) {
      const entry& known = entries_[slots_[slot] - 1];
      const auto same = (known.key.low == key.low) & (known.key.high == key.high);
      if (lane_bits(std::bit_cast<byte_vector>(same)) == 0xFFFF && known.size == size &&
          (size <= window_size || std::memcmp(&text_[known.start], &text_[start], size) == 0))
        return slots_[slot] - 1;
      slot = (slot + 1) & mask_;
    }
    if (kept_ == last_) return static_cast<entry_id>(last_);
    entries_[kept_] = {key, start, size};
    slots_[slot] = static_cast<entry_id>(++kept_);
    return slots_[slot] - 1;
  }

 private:
  struct entry {
    window key;
    std::uint32_t start, size;
  };

  /// Bounds the time that cells made to collide can take. They then cost size instead.
  static constexpr unsigned most_probes = 32;

  static constexpr std::size_t slot_count(std::size_t capacity) {
    return std::bit_ceil(2 * capacity);
  }

  [[nodiscard]] std::size_t hash(window key, std::uint32_t start, std::uint32_t size) const {
    constexpr std::uint64_t factor = 0x9E3779B185EBCA87;
    const auto words = std::bit_cast<std::array<std::uint64_t, 4>>(key);
    std::uint64_t sum = words[0] * factor + words[1] * 0xC2B2AE3D27D4EB4F +
                        words[2] * 0x165667B19E3779F9 + words[3] * 0x85EBCA77C2B2AE63;
    for (std::size_t end = size; end > window_size; end -= 8)
      sum = (std::rotl(sum, 29) ^ load<std::uint64_t>(&text_[start + end - 8])) * factor;
    return (sum ^ sum >> 32) * factor >> 40;
  }

  byte_view text_;
  entry* entries_;
  /// An id plus one; zero is free.
  entry_id* slots_;
  std::size_t mask_, last_;
  std::size_t kept_ = 0;
};

/// A column as the ids of its cells.
struct id_column {
  const entry_id* ids = nullptr;
  /// All ids are below this.
  std::size_t entries = 1;
  /// As dictionary::kept().
  std::size_t kept = 0;

  /// One without ids gives every row the same.
  [[nodiscard]] std::size_t operator[](std::size_t row) const {
    return ids != nullptr ? ids[row] : 0;
  }
};

/// Takes dictionary::memory(capacity).
id_column read_symbols(const column& cells, std::size_t capacity, entry_id* ids, arena scratch);

}  // namespace entz::columns
