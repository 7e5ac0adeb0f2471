#include "transforms/repeats.hpp"

#include "base/checksum.hpp"
#include "base/cpu.hpp"
#include "methods/minimizer.hpp"

namespace entz {
namespace {

/// Longer than the rows of a table, whose likeness to each other is the transform's own business.
constexpr std::size_t sample_size = 192;

struct slot {
  std::uint32_t fingerprint;
  /// One more than the index of the sample's region; 0 in an empty slot.
  std::uint32_t owner;
  /// In that region.
  std::uint32_t place;
  /// How many steps like its own it stands for.
  std::uint32_t weight;
};

/// Only one step in this many is sampled. A pair is then found once in its square, which still
/// leaves dozens in a region that is all repeats.
std::uint32_t thinning(std::size_t region_size) {
  if (region_size < 256 << 10) return 1;
  return region_size < 1 << 20 ? 2 : 4;
}

/// Scattered, so that no distance between copies hides them.
bool is_sampled(std::size_t position, std::uint32_t one_in) {
  const std::uint64_t mixed = position * 0x9E3779B97F4A7C15;
  return ((mixed ^ mixed >> 32) * 0x9E3779B97F4A7C15 >> 60 & (one_in - 1)) == 0;
}

std::size_t slots_for(std::size_t size) { return std::bit_ceil(2 * size / repeat_sample_step + 1); }

}  // namespace

std::size_t count_repeats_memory(std::size_t block_size) {
  return arena::footprint<slot>(slots_for(block_size));
}

void count_repeats(byte_view block, std::span<claimed_region> regions, arena scratch) {
  if (regions.empty()) return;
  const std::size_t slots = slots_for(block.size());
  auto* const seen = scratch.take<slot>(slots);
  std::fill_n(seen, slots, slot{});
  for (std::uint32_t index = 0; index < regions.size(); ++index) {
    const byte_view bytes = block.subspan(regions[index].start, regions[index].size);
    const std::uint32_t one_in = thinning(bytes.size());
    for (std::size_t at = 0; at + repeat_sample_step + sample_size <= bytes.size();
         at += repeat_sample_step) {
      if (!is_sampled(regions[index].start + at, one_in)) continue;
      const std::size_t place =
          at + run_tuned([&] { return minimizer<repeat_sample_step>(&bytes[at]); });
      const std::uint64_t hash = checksum(bytes.subspan(place, sample_size));
      const auto fingerprint = static_cast<std::uint32_t>(hash >> 32);
      slot& earlier = seen[hash & (slots - 1)];
      const bool repeat = earlier.owner != 0 && earlier.fingerprint == fingerprint;
      // A branch filter treats the same bytes at the same place in their regions alike.
      if (repeat && (!regions[index].row->is_filter() || earlier.place != place)) {
        regions[earlier.owner - 1].repeats += earlier.weight * one_in;
        regions[index].repeats += earlier.weight * one_in;
      }
      // Bytes that have come up twice are so common that thinning hides none of their repeats.
      earlier = {fingerprint, index + 1, static_cast<std::uint32_t>(place), repeat ? 1 : one_in};
    }
  }
}

}  // namespace entz
