// The hash table from contexts to their counters. A bucket is one cache line, and has two slots.
//
// A slot's tag is an 11-bit check of its context above 5 bits of confidence: up to four hits and
// misses, the latest lowest, under a leading 1. A hit is a nibble whose every bit the slot's
// counters favoured. A new slot has confidence 0, and of two slots the less confident is replaced.
#pragma once

#include "methods/mixing/context.hpp"

namespace entz::mixing {

inline constexpr unsigned confidences = 32;

/// Each confidence's successors after a miss and after a hit.
inline constexpr auto next_confidences = [] {
  std::array<std::array<std::uint16_t, 2>, confidences> table{};
  for (unsigned now = 0; now < confidences; ++now) {
    for (unsigned hit = 0; hit < 2; ++hit) {
      const unsigned longer = now == 0 ? 1 : 2 * now + hit;
      table[now][hit] =
          static_cast<std::uint16_t>(longer < confidences ? longer : 16 + longer % 16);
    }
  }
  return table;
}();

class context_table {
 public:
  /// Where a context's slot is, if it has one.
  struct address {
    unsigned bucket;
    /// As in a tag, with confidence 0.
    unsigned check;
  };

  static std::size_t memory(unsigned bucket_bits) {
    return arena::footprint<lanes>(std::size_t{2} << bucket_bits);
  }

  /// `bucket_bits` is at least 5.
  context_table(unsigned bucket_bits, arena& scratch)
      : slots_(take_zeroed<lanes>(scratch, std::size_t{2} << bucket_bits)),
        shift_(64 - bucket_bits) {}

  // These two also prefetch the bucket.

  [[nodiscard]] address locate(std::uint64_t key) const {
    return prefetched(
        {static_cast<unsigned>(key >> shift_), static_cast<unsigned>(key >> 26 & 0xFFE0)});
  }
  /// The same context with one more fact, below 32. It takes no hashing, and stays in the page.
  [[nodiscard]] address salted(address place, unsigned salt) const {
    return prefetched({place.bucket ^ salt, place.check ^ salt * confidences});
  }

  /// Points `in` at the slot with this check, or else at the one to replace, and returns its
  /// confidence. Written as arithmetic, since a branch would be a coin toss that waits on memory.
  unsigned find(address place, input& in) const {
    static constexpr lanes blank{};
    lanes* const bucket = slots_ + 2 * place.bucket;
    // Where the check matches, this leaves the confidence alone, and anywhere else something more.
    const unsigned left = static_cast<std::uint16_t>(bucket[0][0]) ^ place.check;
    const unsigned right = static_cast<std::uint16_t>(bucket[1][0]) ^ place.check;
    const unsigned nearest = std::min(left, right);
    const unsigned found = nearest < confidences ? 1 : 0;
    const unsigned confidence = nearest & -found;
    // The lesser wins: by all its bits if one matches, and by its confidence if neither does.
    const unsigned compared = -found | (confidences - 1);
    in.slot = bucket + ((right & compared) < (left & compared) ? 1 : 0);
    in.source = std::array<const lanes*, 2>{&blank, in.slot}[found];
    // Adds the check to both 16-bit successors at once.
    store(&in.tags, load<std::uint32_t>(&next_confidences[confidence]) + place.check * 0x10001);
    return confidence;
  }

 private:
  [[nodiscard]] address prefetched(address place) const {
    __builtin_prefetch(slots_ + 2 * place.bucket);
    return place;
  }

  lanes* slots_;
  unsigned shift_;
};

}  // namespace entz::mixing
