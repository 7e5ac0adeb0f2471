#include "methods/lz/hash_finder.hpp"

#include <numeric>
#include <tuple>
#include <utility>

#include "base/prefetch.hpp"

namespace entz::lz {
namespace {

using word_row = hash_finder::row;

/// A skipping batch is short, since the data may change.
constexpr std::size_t skipping_batch = 16;
/// A landmark is a mixed byte with none of these bits, and is looked for this far.
constexpr std::uint8_t landmark_bits = 31;
constexpr std::size_t landmark_reach = 64;
/// Where candidates are scarce, one position in this tries the last long match's
/// offset: after an edit that match resumes, though its source may have been skipped.
constexpr std::size_t resume_spacing = 8;
/// The far table takes one of this many hashed positions, and this many bytes there.
constexpr std::uint32_t far_spacing = 32;
constexpr std::size_t far_bytes = 32;
/// The far table keeps an entry that is nearer than this, which the other tables have too. Its
/// offsets then grow on self-similar data, and with them the matches.
constexpr std::uint32_t least_far_offset = 16 << 10;
/// Programs and the text fields of tables have shorter matches than prose, and in a small block a
/// shorter match pays.
constexpr unsigned short_hashed_bytes = 5;
constexpr std::size_t small_block = 64 << 10;
constexpr unsigned small_block_hashed_bytes = 4;
/// A match that passes this far beyond its batch suggests more such, so the next batch is short.
constexpr std::size_t long_overrun = 64;
constexpr std::size_t short_batch = batch_size / 4;

// A key is a slot above a tag: 8 more bits of the hash. An entry is a position modulo 16 Mi above a
// tag, which settles most false hits without a look at the data. Any entry gives an offset within
// the block, since an empty one stands for position 0.
constexpr unsigned tag_bits = 8;

std::uint32_t key_of(std::uint64_t hash, unsigned slot_bits) {
  return static_cast<std::uint32_t>(hash >> (64 - tag_bits - slot_bits));
}

std::uint32_t entry_of(std::uint32_t position, std::uint32_t key) {
  return position << tag_bits | (key & 0xFF);
}

/// The offset from one entry back to an older one, or else `otherwise`. A difference in their tags
/// rotates to the top, where it fails the same test as an offset of 0.
std::uint32_t offset_or(std::uint32_t newer, std::uint32_t older, std::uint32_t otherwise) {
  const std::uint32_t offset = std::rotr(newer - older, tag_bits);
  return offset - 1 < (UINT32_MAX >> tag_bits) ? offset : otherwise;
}

unsigned slot_bits_for(std::size_t block_size, unsigned most) {
  return std::min(floor_log2(block_size | 256) + 1, most);
}

/// The far table needs fewer slots, as it has fewer positions.
unsigned far_slot_bits_for(std::size_t block_size, const finder_effort& effort) {
  return slot_bits_for(block_size / far_spacing, effort.far_slot_bits);
}

/// Whole vectors of flags leave a loop no remainder.
constexpr std::size_t whole_lanes(std::size_t count) {
  return divide_up(count, 2 * mask_lanes) * 2 * mask_lanes;
}

/// Each byte with the next, which varies more than either.
byte_lanes mixed(const std::uint8_t* bytes) {
  return load<byte_lanes>(bytes) ^ load<byte_lanes>(bytes + 1);
}

/// For each byte, the places of its set bits.
constexpr auto set_bits = [] {
  std::array<std::array<std::uint32_t, 8>, 256> table{};
  for (unsigned mask = 0; mask < 256; ++mask) {
    for (unsigned bit = 0, count = 0; bit < 8; ++bit) {
      if ((mask >> bit & 1) != 0) table[mask][count++] = bit;
    }
  }
  return table;
}();

/// Lists the numbers from `first` on whose flag is set, until it has `wanted` or comes to `end`.
/// Both are checked only once in mask_lanes. Moves `first` on, and returns how many it has.
template <class Flags>
std::size_t list_flagged(std::size_t& first, std::size_t end, std::size_t wanted, word_row& out,
                         Flags flags_at) {
  using eight [[gnu::vector_size(32)]] = std::uint32_t;
  std::size_t count = 0;
  std::size_t next = first;
  eight base = static_cast<std::uint32_t>(next) + eight{};
  for (; next < end && count < wanted; next += mask_lanes) {
    const unsigned mask = flag_mask(flags_at(next));
    for (const unsigned byte : {mask & 0xFF, mask >> 8}) {
      eight places;
      std::memcpy(&places, &set_bits[byte], sizeof places);
      places += base;
      std::memcpy(&out[count], &places, sizeof places);
      count += static_cast<std::size_t>(std::popcount(byte));
      base += 8;
    }
  }
  first = next;
  return count;
}

}  // namespace

std::size_t hash_finder::memory(std::size_t block_size, const finder_effort& effort) {
  std::size_t total =
      arena::footprint<std::uint32_t>(std::size_t{1} << far_slot_bits_for(block_size, effort));
  for (const table_shape& shape : effort.tables)
    total += arena::footprint<std::uint32_t>(std::size_t{1}
                                             << slot_bits_for(block_size, shape.slot_bits));
  return total;
}

hash_finder::hash_finder(byte_view block, const finder_effort& effort, arena& scratch)
    : block_(block),
      sampling_(effort.positions),
      usual_sampling_(effort.positions),
      usual_hashed_bytes_(block.size() <= small_block ? small_block_hashed_bytes
                                                      : effort.tables[0].hashed_bytes) {
  const auto make = [&](unsigned hashed_bytes, unsigned slot_bits) {
    auto* const slots = scratch.take<std::uint32_t>(std::size_t{1} << slot_bits);
    std::fill_n(slots, std::size_t{1} << slot_bits, 0);
    return table{slots, {hashed_bytes, slot_bits}};
  };
  for (std::size_t i = 0; i < tables_.size(); ++i)
    tables_[i] = make(effort.tables[i].hashed_bytes,
                      slot_bits_for(block.size(), effort.tables[i].slot_bits));
  far_ = make(far_bytes, far_slot_bits_for(block.size(), effort));
}

void hash_finder::expect(content kind) {
  const bool fields = kind == content::text;
  const bool code = kind == content::x86_code || kind == content::arm64_code;
  tables_[0].shape.hashed_bytes =
      code || fields ? std::min(short_hashed_bytes, usual_hashed_bytes_) : usual_hashed_bytes_;
  sampling_ = fields && usual_sampling_ != sampling::fifth ? sampling::all : usual_sampling_;
}

std::span<const candidate> hash_finder::find(std::size_t& position, std::size_t end,
                                             std::size_t step) {
  return run_tuned([&] {
    const bool skipping = step != 0;
    const bool after_long_match = position > next_ + long_overrun;
    const std::size_t wanted = after_long_match ? short_batch : batch_size;
    next_ = position =
        skipping ? list_skipping(position, end, step) : list_positions(position, end, wanted);
    for (const table& each : tables_) {
      if (each.shape.hashed_bytes == 0) break;
      const bool first = &each == tables_.data();
      hash_positions(each);
      if (first) hash_far(skipping, after_long_match);
      exchange_entries(each, first);
    }
    exchange_far();
    if (scarce_ && resumed_offset_ != 0) {
      for (std::size_t i = 0; i < count_; i += resume_spacing)
        offsets_[i] = offsets_[i] != 0 ? offsets_[i] : resumed_offset_;
    }
    const std::size_t found = list_candidates();
    // Those just added are up to half of this many.
    scarce_ = found * resume_spacing <= 2 * count_;
    return std::span<const candidate>(candidates_.data(), found);
  });
}

std::size_t hash_finder::list_positions(std::size_t position, std::size_t end, std::size_t wanted) {
  if (sampling_ == sampling::all || end - position < 2 * mask_lanes) {
    std::iota(positions_.begin(), positions_.begin() + wanted,
              static_cast<std::uint32_t>(position));
    count_ = std::min(end - position, wanted);
    return position + count_;
  }
  // A position is sampled if, of the first few mixed bytes there, a middle one is the least.
  const auto at = [data = block_.data()](std::size_t n) { return mixed(data + n); };
  const auto lesser = [](byte_lanes a, byte_lanes b) { return a < b ? a : b; };
  const auto list = [&](auto flags) {
    return list_flagged(position, end - mask_lanes, wanted, positions_, flags);
  };
  // In a run all are equal, and one in eight is enough.
  const auto least = [](byte_lanes before, byte_lanes middle, byte_lanes others) {
    constexpr flag_lanes spaced = {-1, 0, 0, 0, 0, 0, 0, 0, -1};
    return (middle <= others) & ((middle != before) | spaced);
  };
  if (sampling_ == sampling::half) {
    count_ = list([=](std::size_t n) { return at(n) <= at(n + 1); });
  } else if (sampling_ == sampling::quarter) {
    count_ = list([=](std::size_t n) {
      return least(at(n), at(n + 1), lesser(lesser(at(n), at(n + 2)), at(n + 3)));
    });
  } else {
    count_ = list([=](std::size_t n) {
      return least(at(n + 1), at(n + 2),
                   lesser(lesser(at(n), at(n + 1)), lesser(at(n + 3), at(n + 4))));
    });
  }
  // With the same count each time, the ends of the loops over it are predicted.
  if (count_ <= wanted) return position;
  count_ = wanted;
  return positions_[wanted];
}

std::size_t hash_finder::list_skipping(std::size_t position, std::size_t end, std::size_t step) {
  // The step grows, so that the two copies of a repeat cannot stay out of phase. What is hashed is
  // the next landmark, where steps through the other copy are likely to have come too. The steps do
  // not depend on the landmarks, so their cache misses overlap.
  std::size_t unlisted = position;
  for (count_ = 0; count_ < skipping_batch && std::max(position, unlisted) < end;
       position += step++) {
    std::uint64_t marks = 0;
    for (std::size_t n = 0; end - position > landmark_reach && n < landmark_reach; n += mask_lanes)
      marks |= std::uint64_t{flag_mask((mixed(&block_[position + n]) & landmark_bits) == 0)} << n;
    const std::size_t ahead = static_cast<std::size_t>(std::countr_zero(marks)) % landmark_reach;
    // Positions must rise, or an entry could lie after the position that finds it.
    unlisted = std::max(unlisted, position + ahead);
    positions_[count_++] = static_cast<std::uint32_t>(unlisted++);
  }
  return std::max(position, unlisted);
}

/// Fills keys_, and fetches their slots.
void hash_finder::hash_positions(const table& into) {
  const auto hash_all = [this, data = block_.data(), count = count_, into](auto hash) {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < count; ++i) {
      const std::uint32_t key = keys_[i] = key_of(hash(data + positions_[i]), into.shape.slot_bits);
      __builtin_prefetch(&into.slots[key >> tag_bits]);
    }
  };
  if (into.shape.hashed_bytes <= 8) return hash_all(hasher(into.shape.hashed_bytes));
  hash_all([rest = hasher(into.shape.hashed_bytes - 8)](const std::uint8_t* place) {
    return hasher(8)(place) + 3 * rest(place + 8);
  });
}

/// Enters the positions in order, and gives each that finds its tag the offset to that entry.
void hash_finder::exchange_entries(const table& with, bool first) {
  const std::size_t count = count_;
  const std::size_t padded = whole_lanes(count);
  std::uint32_t* const slots = with.slots;
  for (std::size_t i = 0; i < padded; ++i) entries_[i] = entry_of(positions_[i], keys_[i]);
#pragma GCC unroll 4
  for (std::size_t i = 0; i < count; ++i)
    older_[i] = std::exchange(slots[keys_[i] >> tag_bits], entries_[i]);
  const std::uint32_t kept = first ? 0 : UINT32_MAX;
  for (std::size_t i = 0; i < padded; ++i)
    offsets_[i] = offset_or(entries_[i], older_[i], offsets_[i] & kept);
}

/// Chooses the positions for the far table, and fetches their slots.
void hash_finder::hash_far(bool skipping, bool after_long_match) {
  static_assert(std::max(skipping_batch, batch_size / far_spacing) <=
                std::tuple_size_v<decltype(far_keys_)>);
  far_count_ = 0;
  const auto hash_at = [&](std::uint32_t i, std::uint64_t hash = 0) {
    if (block_.size() - positions_[i] < far_bytes) return;
    for (std::size_t word = 0; word < far_bytes; word += 8)
      hash = std::rotl(hash, 1) + hasher(8)(&block_[positions_[i] + word]);
    const std::uint32_t key = key_of(hash, far_.shape.slot_bits);
    __builtin_prefetch(&far_.slots[key >> tag_bits]);
    far_indexes_[far_count_] = i;
    far_keys_[far_count_++] = key;
  };
  if (skipping) {
    for (std::uint32_t i = 0; i < count_; ++i) hash_at(i);
    return;
  }
  // Where a long match broke off, the bytes may go on as they did at the last such break. The seed
  // keeps these entries apart from the others.
  constexpr std::uint64_t break_seed = std::uint64_t{1} << 56;
  if (after_long_match && count_ > 0) hash_at(0, break_seed);
  // Each group's least key, its minimizer, is likely to be chosen in both copies of a repeat.
  std::fill_n(&keys_[count_], far_spacing, UINT32_MAX);
  for (std::uint32_t group = 0; group < count_; group += far_spacing) {
    const std::uint32_t* const keys = &keys_[group];
    std::uint32_t least = UINT32_MAX;
#pragma GCC unroll 1
    for (std::uint32_t i = 0; i < far_spacing; ++i)
      least = std::min(least, (keys[i] & ~(far_spacing - 1)) | i);
    hash_at(group + least % far_spacing);
  }
}

void hash_finder::exchange_far() {
  for (std::size_t n = 0; n < far_count_; ++n) {
    const std::uint32_t i = far_indexes_[n];
    const std::uint32_t entry = entry_of(positions_[i], far_keys_[n]);
    std::uint32_t& slot = far_.slots[far_keys_[n] >> tag_bits];
    offsets_[i] = offset_or(entry, slot, offsets_[i]);
    // A break, which has index 0, always takes the slot.
    const bool keep = i != 0 && offset_or(entry, slot, UINT32_MAX) < least_far_offset;
    slot = keep ? slot : entry;
  }
}

/// Leaves out an offset that the position before had: it is the same match. One that comes back
/// later has often resumed after an edit.
std::size_t hash_finder::list_candidates() {
  const std::size_t padded = whole_lanes(count_);
  std::array<std::int8_t, batch_size + 2 * mask_lanes> flags;
  flags[0] = offsets_[0] != 0 ? -1 : 0;
  const auto differs = [](std::uint32_t a, std::uint32_t b) { return a != b ? -1 : 0; };
  for (std::size_t i = 1; i < 1 + padded; ++i) {
    const std::uint32_t offset = offsets_[i];
    flags[i] = static_cast<std::int8_t>(differs(offset, 0) & differs(offset, offsets_[i - 1]));
  }
  std::fill_n(&flags[count_], 2 * mask_lanes, 0);
  std::size_t first = 0;
  row& indexes = keys_;
  const std::size_t count = list_flagged(
      first, padded, SIZE_MAX, indexes, [&](std::size_t n) { return load<flag_lanes>(&flags[n]); });
  const auto data = reinterpret_cast<std::uintptr_t>(block_.data());
  for (std::size_t n = 0; n < count; ++n) {
    const std::uint32_t position = positions_[indexes[n]];
    const std::uint32_t offset = offsets_[indexes[n]];
    // As numbers, since either address may lie outside the block.
    const std::uintptr_t source = data + (position - offset);
    prefetch(source - window_back);
    prefetch(source + window_on - 1);
    candidates_[n] = {position, offset};
  }
  return count;
}

}  // namespace entz::lz
