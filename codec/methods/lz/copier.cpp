#include "methods/lz/copier.hpp"

#include <algorithm>

namespace entz::lz {
namespace {

/// Writes up to wide_copy bytes past the match.
void copy_match_wide(std::uint8_t* out, std::size_t offset, std::size_t length) {
  const std::uint8_t* const end = out + length;
  // Each move of a short period doubles the stretch that is right, and so the distance to copy
  // from.
  for (; offset < wide_copy && out < end; offset *= 2) {
    copy_wide(out, out - offset);
    out += offset;
  }
  for (; out < end; out += wide_copy) copy_wide(out, out - offset);
}

std::size_t long_length(unsigned extra, byte_view& in) {
  if (extra != extra_escape) return extra;
  // Anything longer than a block is rejected later, but must not wrap around first.
  return extra + std::min<std::uint64_t>(take_varint(in), UINT32_MAX);
}

/// Any sequence, with every bound checked. Returns the end of its output.
std::uint8_t* copy_sequence(byte_span block, std::uint8_t* out, byte_view literals,
                            std::size_t literal_length, std::size_t offset, std::size_t length) {
  const auto done = static_cast<std::size_t>(out - block.data());
  if (literal_length > literals.size()) throw_corrupt("a sequence runs out of literals");
  if (literal_length + length > block.size() - done)
    throw_corrupt("a sequence runs past its block");
  if (offset > done + literal_length) throw_corrupt("a match starts before its block");
  const std::size_t spare = block.size() - done - literal_length - length;
  if (spare >= wide_copy) [[likely]] {
    copy_wide(out, literals.data());
    for (std::size_t i = wide_copy; i < literal_length; i += wide_copy)
      copy_wide(out + i, &literals[i]);
    copy_match_wide(out + literal_length, offset, length);
    return out + literal_length + length;
  }
  out = std::copy_n(literals.data(), literal_length, out);
  const std::size_t wide = length - std::min(length, wide_copy);
  copy_match_wide(out, offset, wide);
  for (std::size_t i = wide; i < length; ++i) out[i] = (out - offset)[i];
  return out + length;
}

std::size_t copy_all(sequence_streams from, byte_view& in, byte_span block, std::size_t done) {
  std::uint8_t* const start = block.data();
  std::uint8_t* out = start + done;
  // Below this, a short sequence's two wide moves stay within the block.
  const std::uint8_t* const roomy_end =
      start + block.size() - std::min(block.size(), 2 * wide_copy);
  const std::uint8_t* literals = from.literals.data();
  const std::uint8_t* const literals_end = literals + from.literals.size();
  for (std::size_t i = 0; i < from.tokens.size(); ++i) {
    const std::size_t token = from.tokens[i];
    const std::size_t offset = from.offsets[i];
    // An extra literal length is too common to branch on.
    const std::size_t escaped = ((token & literal_escape) + 1) >> literal_bits;
    std::size_t literal_length = (token & literal_escape) + (*from.literal_extras & -escaped);
    from.literal_extras += escaped;
    std::size_t length = (token >> literal_bits) + min_match;
    if (length <= wide_copy && literal_length <= wide_copy && length <= offset && out < roomy_end &&
        literal_length <= static_cast<std::size_t>(literals_end - literals) &&
        offset <= static_cast<std::size_t>(out + literal_length - start)) [[likely]] {
      copy_wide(out, literals);
      out += literal_length;
      copy_wide(out, out - offset);
      out += length;
    } else {
      if (literal_length == literal_escape + extra_escape) {
        literal_length = literal_escape + long_length(extra_escape, in);
      }
      if (length == min_match + match_escape) length += long_length(*from.match_extras++, in);
      out = copy_sequence(block, out, {literals, literals_end}, literal_length, offset, length);
    }
    literals += literal_length;
  }
  if (literals_end - literals > start + block.size() - out)
    throw_corrupt("literals run past their block");
  return static_cast<std::size_t>(std::copy(literals, literals_end, out) - start);
}

}  // namespace

std::size_t copy_sequences(const sequence_streams& from, byte_view& in, byte_span block,
                           std::size_t done) {
  return run_tuned([&] { return copy_all(from, in, block, done); });
}

}  // namespace entz::lz
