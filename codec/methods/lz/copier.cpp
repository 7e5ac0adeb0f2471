// Why the unchecked copies are safe, whatever the streams hold.
//
// The lengths of all sequences are added up first, and must fit both the literals and the block. A
// long length is taken out of what that leaves spare. So no sequence passes either end, and only
// its offset is still to be checked.
//
// Moves are of wide_copy bytes, whatever the lengths, and write up to `overshoot` bytes past their
// sequence. The last sequences, which stand for at least that many bytes, are copied exactly. So
// what any other writes too much lies within the block, and is overwritten. A match is read from
// before where it is written, and literals have wide_copy bytes of slack. Offsets are never 0, and
// the extras cannot run out, because the reader counted the tokens that call for them.
#include "methods/lz/copier.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "base/prefetch.hpp"
#include "methods/lz/lane_mask.hpp"

namespace entz::lz {
namespace {

/// From this length on, memcpy is quicker than wide moves; it is not given longer moves than fit
/// the first-level cache, unless the offset is longer.
constexpr std::size_t long_match = 1024;
constexpr std::size_t cached_distance = 8 << 10;

/// Every match gets two moves where more than one in this many needs a second. A needless move
/// costs about a tenth of a mispredicted branch.
constexpr std::size_t two_moves_share = 11;
/// A match that needs more gets this many more at once, which saves the branch that ends a loop.
constexpr std::size_t further_moves = 3;
constexpr std::size_t overshoot = (2 + further_moves) * wide_copy;

/// Lengths are worked out for this many sequences at a time, which stay in the first-level cache.
constexpr std::size_t tile_size = 1024;
static_assert(tile_size % kernel_step == 0);

constexpr const char* no_literals = "a sequence runs out of literals";
constexpr const char* no_room = "a sequence runs past its block";

template <std::size_t Moves>
[[gnu::always_inline]] inline void copy_moves(std::uint8_t* to, const std::uint8_t* from) {
#pragma GCC unroll 8
  for (std::size_t i = 0; i < Moves * wide_copy; i += wide_copy) copy_wide(to + i, from + i);
}

/// Writes up to wide_copy bytes past the match.
void copy_match_wide(std::uint8_t* out, std::size_t offset, std::size_t length) {
  const std::uint8_t* const end = out + length;
  // Each move of a short period doubles the part that is right, and so the distance to copy
  // from.
  for (; offset < wide_copy && out < end; offset *= 2) {
    copy_wide(out, out - offset);
    out += offset;
  }
  for (; out < end; out += wide_copy) copy_wide(out, out - offset);
}

/// Touches nothing past the match. Each move doubles the distance, as a whole number of periods,
/// so a long run takes few moves and none waits for the one before.
[[gnu::noinline]] void copy_match_exact(std::uint8_t* out, std::size_t offset, std::size_t length) {
  const std::uint8_t* const from = out - offset;
  for (std::size_t size = 0; length > 0; length -= size, out += size) {
    size = std::min(length, offset);
    std::memcpy(out, from, size);
    if (offset < cached_distance) offset *= 2;
  }
}

/// What the sequences leave unused.
struct spare_bytes {
  std::size_t literals, block;
};

/// Returns a long length, of literals or else of a match, once it is known to fit.
[[gnu::noinline]] std::size_t take_long_length(byte_view& in, spare_bytes& spare, bool literals) {
  const std::uint64_t length = take_varint(in);
  if (literals && length > spare.literals) throw_corrupt(no_literals);
  if (length > spare.block) throw_corrupt(no_room);
  spare.literals -= literals ? length : 0;
  spare.block -= length;
  return length;
}

/// Of each byte's `field`.
template <class Field>
std::size_t sum_of(byte_view bytes, Field field) {
  // Sums of 16 bits vectorise twice as well. This many bytes cannot overflow one.
  constexpr std::size_t batch = 256;
  std::size_t total = 0;
  while (!bytes.empty()) {
    std::uint16_t sum = 0;
    for (const std::uint8_t byte : take_up_to(bytes, batch))
      sum = static_cast<std::uint16_t>(sum + field(byte));
    total += sum;
  }
  return total;
}

/// The lengths of some sequences, each at its sequence's index.
struct tile {
  using row = std::array<std::uint8_t, tile_size>;
  /// An extra is 0 where the token calls for none.
  alignas(64) row tokens, literal_extras, match_extras;
  /// Right if the literals take one move and the match is under 255. If not, the match is 255.
  alignas(64) row literal_lengths, match_lengths;
  std::size_t long_matches;
};

/// Spreads `extras` over the tokens for which `escapes` holds, and returns how many it used.
template <class Escapes>
std::size_t spread_extras(const tile::row& tokens, std::size_t count, byte_view& extras,
                          tile::row& out, Escapes escapes) {
  static constexpr std::array<std::uint8_t, tile_size + kernel_step> zeros{};
  std::array<std::uint8_t, tile_size / 8 + kernel_step> bitmap;
  for (std::size_t i = 0; i < count; i += mask_lanes) {
    store(&bitmap[i / 8],
          static_cast<std::uint16_t>(flag_mask(escapes(load<byte_lanes>(&tokens[i])))));
  }
  const huffman_kernels& kernels = best_kernels();
  kernels.merge(bitmap.data(), count, zeros.data(), extras.data(), out.data(),
                reinterpret_cast<std::uintptr_t>(out.data()));
  return take_bytes(extras, kernels.count_ones(bitmap.data(), count)).size();
}

/// Takes the next `size` sequences' fields from `from`.
void fill_tile(tile& out, sequence_streams& from, std::size_t size) {
  const std::size_t count = whole_steps(size);
  std::fill_n(&out.tokens[count - kernel_step], kernel_step, 0);
  std::copy_n(take_bytes(from.tokens, size).begin(), size, out.tokens.begin());
  spread_extras(out.tokens, count, from.literal_extras, out.literal_extras,
                [](byte_lanes tokens) { return (tokens & literal_escape) == literal_escape; });
  out.long_matches =
      spread_extras(out.tokens, count, from.match_extras, out.match_extras,
                    [](byte_lanes tokens) { return tokens >= match_escape << literal_bits; });
  for (std::size_t i = 0; i < count; i += mask_lanes) {
    const auto tokens = load<byte_lanes>(&out.tokens[i]);
    const auto literal_extras = load<byte_lanes>(&out.literal_extras[i]);
    const auto match_extras = load<byte_lanes>(&out.match_extras[i]);
    const byte_lanes match = (tokens >> literal_bits) + min_match + match_extras;
    const flag_lanes unusual =
        (literal_extras > wide_copy - literal_escape) | (match < match_extras);
    store(&out.literal_lengths[i], (tokens & literal_escape) + literal_extras);
    store(&out.match_lengths[i], match | std::bit_cast<byte_lanes>(unusual));
  }
}

/// Where the copying stands.
struct cursor {
  std::uint8_t* block;
  std::size_t done;
  const std::uint8_t* literals;
  const std::uint32_t* offsets;
};

/// Returns the true lengths of sequence `i`, whose offset it checks.
[[gnu::always_inline]] inline std::pair<std::size_t, std::size_t> checked_lengths(
    const tile& lengths, std::size_t i, const cursor& at, byte_view& in, spare_bytes& spare) {
  std::size_t literals = (lengths.tokens[i] & literal_escape) + lengths.literal_extras[i];
  std::size_t match = min_match + (lengths.tokens[i] >> literal_bits) + lengths.match_extras[i];
  if (lengths.literal_extras[i] == extra_escape) literals += take_long_length(in, spare, true);
  if (lengths.match_extras[i] == extra_escape) match += take_long_length(in, spare, false);
  if (at.offsets[i] > at.done + literals) throw_corrupt("a match starts before its block");
  return {literals, match};
}

/// Carries out the first `count` sequences of a tile. The usual one is a move for its literals and
/// `Moves` for its match, with no branch that depends on how many of their bytes it needs.
template <std::size_t Moves>
cursor copy_roughly(const tile& lengths, std::size_t count, cursor at, std::size_t lead,
                    byte_view& in, spare_bytes& spare) {
  // A far match misses the cache, so it is fetched early, from where it would start if the
  // sequences before it were of the mean length. As a number, that may lie outside the block.
  const std::uintptr_t ahead = reinterpret_cast<std::uintptr_t>(at.block) + lead;
  // Invariant: the block is final before `done`, and `literals` is at those of sequence i.
#pragma GCC unroll 2
  for (std::size_t i = 0; i < count; ++i) {
    prefetch(ahead + (at.done - at.offsets[i + offsets_ahead]));
    const std::size_t offset = at.offsets[i];
    std::size_t literals = lengths.literal_lengths[i];
    std::size_t match = lengths.match_lengths[i];
    const auto source = static_cast<std::ptrdiff_t>(at.done + literals - offset);
    copy_wide(at.block + at.done, at.literals);
    // If the match is no longer than its offset, it needs no byte that its own moves write.
    if (match <= Moves * wide_copy && match <= offset && source >= 0) [[likely]] {
      at.done += literals;
      copy_moves<Moves>(at.block + at.done, at.block + source);
    } else {
      std::tie(literals, match) = checked_lengths(lengths, i, at, in, spare);
      for (std::size_t n = wide_copy; n < literals; n += wide_copy)
        copy_wide(at.block + at.done + n, at.literals + n);
      at.done += literals;
      std::uint8_t* const out = at.block + at.done;
      if (offset >= wide_copy && match <= (Moves + further_moves) * wide_copy) {
        copy_moves<Moves + further_moves>(out, out - offset);
      } else if (match < long_match) {
        copy_match_wide(out, offset, match);
      } else {
        copy_match_exact(out, offset, match);
      }
    }
    at.done += match;
    at.literals += literals;
  }
  return at;
}

/// How many sequences are followed by others that stand for `overshoot` bytes or more.
std::size_t count_rough(byte_view tokens) {
  std::size_t count = tokens.size();
  for (std::size_t after = 0; count > 0 && after < overshoot; --count)
    after += (tokens[count - 1] & literal_escape) + min_match + (tokens[count - 1] >> literal_bits);
  return count;
}

std::size_t copy_all(sequence_streams from, byte_view& in, byte_span block, std::size_t done) {
  const auto whole = [](std::uint8_t extra) { return extra; };
  const std::size_t literals =
      sum_of(from.tokens, [](std::uint8_t token) { return token & literal_escape; }) +
      sum_of(from.literal_extras, whole);
  const std::size_t size =
      literals + min_match * from.tokens.size() + sum_of(from.match_extras, whole) +
      sum_of(from.tokens, [](std::uint8_t token) { return token >> literal_bits; });
  if (literals > from.literals.size()) throw_corrupt(no_literals);
  if (size > block.size() - done) throw_corrupt(no_room);
  spare_bytes spare{from.literals.size() - literals, block.size() - done - size};
  const std::size_t lead = offsets_ahead * size / from.tokens.size();

  cursor at{block.data(), done, from.literals.data(), from.offsets};
  tile lengths;
  for (std::size_t rough_left = count_rough(from.tokens); !from.tokens.empty();) {
    const std::size_t count = std::min(from.tokens.size(), tile_size);
    const std::size_t rough = std::min(count, rough_left);
    fill_tile(lengths, from, count);
    at = lengths.long_matches * two_moves_share > count
             ? copy_roughly<2>(lengths, rough, at, lead, in, spare)
             : copy_roughly<1>(lengths, rough, at, lead, in, spare);
    for (std::size_t i = rough; i < count; ++i) {
      const auto [run, match] = checked_lengths(lengths, i, at, in, spare);
      copy_match_exact(std::copy_n(at.literals, run, at.block + at.done), at.offsets[i], match);
      at.done += run + match;
      at.literals += run;
    }
    at.offsets += count;
    rough_left -= rough;
  }
  if (spare.literals > spare.block) throw_corrupt("literals run past their block");
  std::copy_n(at.literals, spare.literals, at.block + at.done);
  return at.done + spare.literals;
}

}  // namespace

std::size_t copy_sequences(const sequence_streams& from, byte_view& in, byte_span block,
                           std::size_t done) {
  return run_tuned([&] { return copy_all(from, in, block, done); });
}

}  // namespace entz::lz
