// Why the unchecked copies are safe, whatever the streams hold.
//
// Before each sequence, start <= out <= end. A short sequence is two moves of wide_copy bytes,
// whatever its lengths, and each of its six conditions rules out one way to go wrong:
//
//   literal_length <= wide_copy  One move holds the literals, and they have no long length.
//   length <= wide_copy          One move holds the match, and it has no extra.
//   length <= offset             No byte that the match needs is written by its own move.
//   out < roomy_end              Both moves end within the block, so the new `out` does too.
//   literals <= literals_end     The first move reads at most the slack after the literals. It may
//                                use some of that, which the next sequence or the end then refuses.
//   offset <= out - start        The second move reads from within the block.
//
// Any other sequence has its true lengths checked against the literals, the start and the end. It
// uses wide moves only if wide_copy bytes are left after it. What a move writes past a sequence is
// overwritten by those that follow, since the block must be filled. Offsets are never 0, and the
// extras cannot run out, because the reader counted the tokens that call for them.
#include "methods/lz/copier.hpp"

#include <algorithm>

namespace entz::lz {
namespace {

/// From this length on, memcpy is quicker than wide moves; it is not given longer moves than fit
/// the first-level cache, unless the offset is longer.
constexpr std::size_t long_match = 1024;
constexpr std::size_t cached_distance = 8 << 10;

constexpr const char* no_literals = "a sequence runs out of literals";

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

/// Anything longer than a block is rejected later, but must not wrap around first.
[[gnu::noinline]] std::size_t take_long_length(byte_view& in) {
  return std::min<std::uint64_t>(take_varint(in), UINT32_MAX);
}

std::size_t copy_all(const sequence_streams& from, byte_view& in, byte_span block,
                     std::size_t done) {
  std::uint8_t* const start = block.data();
  std::uint8_t* const end = start + block.size();
  std::uint8_t* out = start + done;
  const std::uint8_t* const roomy_end = end - std::min(block.size(), 2 * wide_copy);
  const std::uint8_t* literals = from.literals.data();
  const std::uint8_t* const literals_end = literals + from.literals.size();
  const std::uint8_t* literal_extras = from.literal_extras;
  const std::uint8_t* match_extras = from.match_extras;
  const std::uint32_t* offsets = from.offsets;
  // A far match misses the cache, so it is fetched early, from where it would start if the
  // sequences before it were of the mean length.
  const std::size_t lead = offsets_ahead * from.likely_size / from.tokens.size();

  // Invariant: the block is final before `out`, and each stream is at this token's fields.
  for (const std::size_t token : from.tokens) {
    __builtin_prefetch(std::bit_cast<const void*>(reinterpret_cast<std::uintptr_t>(out) + lead -
                                                  offsets[offsets_ahead]));
    const std::size_t offset = *offsets++;
    // An extra literal length is too common to branch on.
    const std::size_t escaped = ((token & literal_escape) + 1) >> literal_bits;
    std::size_t literal_length = (token & literal_escape) + *literal_extras * escaped;
    literal_extras += escaped;
    std::size_t length = (token >> literal_bits) + min_match;
    if (length <= wide_copy && literal_length <= wide_copy && length <= offset && out < roomy_end &&
        literals <= literals_end && offset <= static_cast<std::size_t>(out - start)) [[likely]] {
      copy_wide(out, literals);
      copy_wide(out + literal_length, out + literal_length - offset);
    } else {
      if (literal_length == literal_escape + extra_escape) literal_length += take_long_length(in);
      if (length == min_match + match_escape) {
        length += *match_extras;
        if (*match_extras++ == extra_escape) length += take_long_length(in);
      }
      const auto room = static_cast<std::size_t>(end - out);
      if (static_cast<std::ptrdiff_t>(literal_length) > literals_end - literals)
        throw_corrupt(no_literals);
      if (offset > static_cast<std::size_t>(out - start) + literal_length)
        throw_corrupt("a match starts before its block");
      if (literal_length + length + wide_copy <= room && length < long_match) [[likely]] {
        copy_wide(out, literals);
        for (std::size_t i = wide_copy; i < literal_length; i += wide_copy)
          copy_wide(out + i, literals + i);
        copy_match_wide(out + literal_length, offset, length);
      } else {
        if (literal_length + length > room) throw_corrupt("a sequence runs past its block");
        copy_match_exact(std::copy_n(literals, literal_length, out), offset, length);
      }
    }
    out += literal_length + length;
    literals += literal_length;
  }
  if (literals > literals_end) throw_corrupt(no_literals);
  if (literals_end - literals > end - out) throw_corrupt("literals run past their block");
  return static_cast<std::size_t>(std::copy(literals, literals_end, out) - start);
}

}  // namespace

std::size_t copy_sequences(const sequence_streams& from, byte_view& in, byte_span block,
                           std::size_t done) {
  return run_tuned([&] { return copy_all(from, in, block, done); });
}

}  // namespace entz::lz
