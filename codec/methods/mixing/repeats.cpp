// Each window of the input is looked up once, by the bytes at its minimizer.
#include "methods/mixing/repeats.hpp"

#include <algorithm>
#include <utility>

#include "methods/common_bytes.hpp"
#include "methods/minimizer.hpp"

namespace entz::mixing {
namespace {

/// Longer windows take less time and memory, and miss more of the repeats under three windows long.
constexpr std::size_t window = 64;
/// Longer keys lead to fewer short repeats, which would hide the long ones.
constexpr std::size_t key_size = 32;
/// A run of one byte, such as the hole that a transform leaves, costs the model less than other
/// repeats do, so it must be this many times as long. More is a little smaller, and slower on tars.
constexpr std::size_t run_factor = 4;
constexpr std::uint64_t multiplier = 0x9E3779B97F4A7C15;

struct entry {
  std::uint32_t check, position;
};

std::size_t table_size(std::size_t size) { return std::bit_ceil(size / window + 1); }

std::uint64_t hash_key(const std::uint8_t* key) {
  std::uint64_t hash = 0;
  for (std::size_t at = 0; at < key_size; at += 8) {
    hash = (std::rotl(hash, 29) + load<std::uint64_t>(key + at)) * multiplier;
  }
  return hash;
}

// Returns the distance to the last anchor with this key, or 0.
std::size_t exchange_anchor(byte_view in, std::size_t anchor, std::span<entry> table) {
  const std::uint64_t hash = hash_key(&in[anchor]);
  const entry fresh{static_cast<std::uint32_t>(hash >> 12), static_cast<std::uint32_t>(anchor)};
  const entry old = std::exchange(table[(hash >> 44) & (table.size() - 1)], fresh);
  return old.check == fresh.check ? anchor - old.position : 0;
}

}  // namespace

std::size_t repeats_memory(std::size_t size) { return arena::footprint<entry>(table_size(size)); }

repeat* find_repeats(byte_view in, std::size_t least, repeat* found, arena scratch) {
  const std::size_t entries = table_size(in.size());
  auto* const table = scratch.take<entry>(entries);
  std::fill_n(table, entries, entry{});
  // The repeats found so far end at `covered`, and the table holds only positions before `at`.
  std::size_t covered = 0;
  for (std::size_t at = 0; at + window + key_size <= in.size();
       at = std::max(at + window, covered)) {
    const bool run = std::memcmp(&in[at], &in[at + 1], window) == 0;
    const std::size_t anchor = at + (run ? 1 : minimizer<window>(&in[at]));
    const std::size_t distance = run ? 1 : exchange_anchor(in, anchor, {table, entries});
    if (distance == 0) continue;
    const std::uint8_t* const here = &in[anchor];
    const std::size_t start =
        anchor - common_suffix(here, here - distance, anchor - std::max(covered, distance));
    const std::size_t end = anchor + common_prefix(here, here - distance, in.size() - anchor);
    if (end - start < (run ? run_factor * least : least)) continue;
    *found++ = {static_cast<std::uint32_t>(start), static_cast<std::uint32_t>(end - start),
                static_cast<std::uint32_t>(distance)};
    covered = end;
  }
  return found;
}

}  // namespace entz::mixing
