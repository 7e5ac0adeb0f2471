// A hash table from the hashes of anchors to their places among the kept bytes. It grows with its
// contents, so a short input stays cheap under any window.
#pragma once

#include <optional>
#include <utility>

#include "base/bits.hpp"
#include "base/buffer.hpp"

namespace entz::repeats {

/// An entry is the top bits of a hash above the low bits of a place. The topmost pick its slot, so
/// it can move to a larger table, and the rest settle false hits without a look at the data.
class anchor_table {
 public:
  /// At most an eighth of the window. With one anchor in 64 bytes, a full window's oldest bytes
  /// still have one in about 170.
  static std::size_t most_slots(std::uint64_t window) { return std::bit_floor(window / 64); }
  /// While it doubles, the old table is there too.
  static std::size_t memory(std::uint64_t window) {
    return most_slots(window) * sizeof(std::uint64_t) * 3 / 2;
  }

  /// No place is asked about from further than `reach` after it.
  anchor_table(std::uint64_t window, std::uint64_t reach)
      : most_slots_(most_slots(window)), place_mask_(std::bit_ceil(reach) - 1) {}

  /// Call before each batch of up to `coming` anchors.
  void reserve(std::size_t coming) {
    const std::size_t wanted =
        std::clamp<std::size_t>(std::bit_ceil(2 * (count_ + coming)), 256, most_slots_);
    if (wanted <= slots_.size()) return;
    const buffer old_store = std::exchange(store_, {});
    const std::span<const std::uint64_t> old = slots_;
    slots_ = {reinterpret_cast<std::uint64_t*>(store_.first(wanted * sizeof old[0]).data()),
              wanted};
    shift_ = 64 - floor_log2(wanted);
    std::fill(slots_.begin(), slots_.end(), 0);
    for (const std::uint64_t entry : old) {
      if (entry != 0) slots_[entry >> shift_] = entry;
    }
  }

  void prefetch(std::uint64_t hash) const { __builtin_prefetch(&slots_[hash >> shift_]); }

  /// The latest place up to `now` that may have this hash.
  [[nodiscard]] std::optional<std::uint64_t> find(std::uint64_t hash, std::uint64_t now) const {
    const std::uint64_t entry = slots_[hash >> shift_];
    if ((entry ^ hash) > place_mask_) return std::nullopt;
    return now - ((now - entry) & place_mask_);
  }

  void insert(std::uint64_t hash, std::uint64_t place) {
    slots_[hash >> shift_] = (hash & ~place_mask_) | (place & place_mask_);
    ++count_;
  }

 private:
  std::size_t most_slots_;
  std::uint64_t place_mask_;
  buffer store_;
  std::span<std::uint64_t> slots_;
  unsigned shift_ = 0;
  std::size_t count_ = 0;
};

}  // namespace entz::repeats
