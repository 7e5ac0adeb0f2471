// Sorts the fields of sequences into their streams, and codes each.
#include <limits>

#include "base/bits.hpp"
#include "base/prefetch.hpp"
#include "methods/lz/chunk.hpp"

namespace entz::lz {
namespace {

/// A length takes at most 4 bytes as a varint, and an offset 3 as raw bits.
constexpr std::size_t long_lengths_room(std::size_t sequences) { return 2 * 4 * sequences; }
constexpr std::size_t raw_bits_room(std::size_t sequences) { return 3 * sequences + 8; }

struct stream {
  std::uint8_t* start;
  std::uint8_t* next = start;

  [[nodiscard]] byte_view bytes() const { return {start, next}; }
};

struct length_streams {
  stream literals, tokens, literal_extras, match_extras, long_lengths;
};

/// Returns the token's field. A branch on `escape` would often be mispredicted, and compilers make
/// one of a comparison here, so the sign of a difference is used as a mask.
unsigned put_length(unsigned length, unsigned escape, stream& extras) {
  const int excess = static_cast<int>(length - escape);
  *extras.next = static_cast<std::uint8_t>(excess);
  extras.next += ~static_cast<unsigned>(excess) >> 31;
  return escape + static_cast<unsigned>(excess & excess >> 31);
}

/// Mends the extra that put_length() has just written, if it could not hold `length`.
void put_long_length(unsigned length, unsigned escape, const stream& extras, stream& long_lengths) {
  if (length < escape + extra_escape) return;
  extras.next[-1] = extra_escape;
  long_lengths.next = put_varint(long_lengths.next, length - escape - extra_escape);
}

length_streams split_lengths(byte_view bytes, std::span<const sequence> sequences,
                             length_streams out) {
  // A chunk is too long to have stayed in the cache since it was parsed.
  constexpr std::size_t fetched_ahead = 1024;
  std::size_t done = 0;
  // Invariant: the streams hold the first `done` bytes, and the literals have wide_copy of slack.
  for (const sequence& each : sequences) {
    const unsigned literals = each.literals;
    const unsigned match = each.match - min_match;
    const std::uint8_t* const from = bytes.data() + done;
    prefetch(reinterpret_cast<std::uintptr_t>(from) + fetched_ahead);
    const unsigned low = put_length(literals, literal_escape, out.literal_extras);
    const unsigned high = put_length(match, match_escape, out.match_extras);
    *out.tokens.next++ = static_cast<std::uint8_t>(low | high << literal_bits);
    if (literals <= wide_copy && match < match_escape + extra_escape &&
        done + wide_copy <= bytes.size()) [[likely]] {
      copy_wide(out.literals.next, from);
    } else {
      std::memcpy(out.literals.next, from, literals);
      put_long_length(literals, literal_escape, out.literal_extras, out.long_lengths);
      put_long_length(match, match_escape, out.match_extras, out.long_lengths);
    }
    out.literals.next += literals;
    done += literals + match + min_match;
  }
  out.literals.next = std::copy_n(bytes.data() + done, bytes.size() - done, out.literals.next);
  return out;
}

/// Offsets are coded this many at a time, in loops of a fixed length that compilers vectorise.
constexpr std::size_t offset_lanes = 32;

struct coded_offsets {
  std::array<std::uint8_t, offset_lanes> codes;
  std::array<std::uint32_t, offset_lanes> raw, widths;
};

/// The repeat offsets of `offsets` lie just before them.
coded_offsets code_offsets(const std::uint32_t* offsets) {
  std::array<std::uint32_t, offset_lanes> repeats;
  repeats.fill(repeat_offsets);
  // The oldest comes first, so that the newest that is equal stays.
#pragma GCC unroll 1
  for (unsigned code = repeat_offsets; code-- > 0;) {
    const std::uint32_t* const earlier = offsets - code - 1;
    for (std::size_t i = 0; i < offset_lanes; ++i)
      repeats[i] = earlier[i] == offsets[i] ? code : repeats[i];
  }
  coded_offsets out;
  for (std::size_t i = 0; i < offset_lanes; ++i) {
    const unsigned is_new = repeats[i] == repeat_offsets ? ~0U : 0;
    const unsigned biased = offsets[i] + offset_bias;
    // A float holds the number exactly, and its exponent is the logarithm.
    static_assert(max_raw_bits < std::numeric_limits<float>::digits);
    const auto high = static_cast<float>(static_cast<int>(biased / 8));
    const unsigned width = (std::bit_cast<std::uint32_t>(high) >> 23) - 127;
    out.codes[i] = static_cast<std::uint8_t>(repeats[i] + ((8 * width + biased % 8) & is_new));
    out.raw[i] = (biased / 8 ^ 1U << width) & is_new;
    out.widths[i] = width & is_new;
  }
  return out;
}

/// `history` has room for repeat_offsets, the sequences and offset_lanes more; `codes` for the last
/// two. Returns the end of the raw bits.
std::uint8_t* split_offsets(std::span<const sequence> sequences, std::uint32_t* history,
                            std::uint8_t* codes, std::uint8_t* raw_bits) {
  if (sequences.empty()) return raw_bits;
  std::uint32_t* const offsets = std::fill_n(history, repeat_offsets, 0);
  // The lanes past the end repeat the last offset, which takes no raw bits.
  std::fill_n(std::ranges::transform(sequences, offsets, &sequence::offset).out, offset_lanes,
              sequences.back().offset);
  bit_writer bits(raw_bits);
  for (std::size_t i = 0; i < sequences.size(); i += offset_lanes) {
    const coded_offsets next = code_offsets(offsets + i);
    store(codes + i, next.codes);
    static_assert(2 * max_raw_bits <= max_field_bits);
    for (std::size_t n = 0; n < offset_lanes; n += 2) {
      bits.put(next.raw[n] | std::uint64_t{next.raw[n + 1]} << next.widths[n],
               next.widths[n] + next.widths[n + 1]);
    }
  }
  return bits.end();
}

}  // namespace

std::size_t chunk_room(std::size_t literals, std::size_t sequences) {
  return 2 * max_varint_size + literals + 4 * (sequences + 1) + raw_bits_room(sequences) +
         long_lengths_room(sequences) + piece_slack;
}

std::size_t chunk_encode_memory(std::size_t literals, std::size_t sequences) {
  return arena::footprint(literals + wide_copy) + 4 * arena::footprint(sequences + offset_lanes) +
         arena::footprint(long_lengths_room(sequences)) +
         arena::footprint(raw_bits_room(sequences)) +
         arena::footprint<std::uint32_t>(repeat_offsets + sequences + offset_lanes) +
         piece_encode_memory(std::max(literals, sequences));
}

std::uint8_t* write_chunk(byte_view bytes, const plane_choice& planes, code_kind code,
                          std::uint8_t* out, arena scratch) {
  return write_piece(bytes, planes, code, put_varint(put_varint(out, 0), bytes.size()), scratch);
}

chunk_streams split_chunk(byte_view bytes, std::span<const sequence> sequences, arena& scratch) {
  const std::size_t count = sequences.size();
  length_streams lengths = {{scratch.take(std::min(bytes.size(), max_literals) + wide_copy)},
                            {scratch.take(count)},
                            {scratch.take(count)},
                            {scratch.take(count)},
                            {scratch.take(long_lengths_room(count))}};
  std::uint8_t* const codes = scratch.take(count + offset_lanes);
  stream raw_bits{scratch.take(raw_bits_room(count))};
  auto* const history = scratch.take<std::uint32_t>(repeat_offsets + count + offset_lanes);
  run_tuned([&] {
    lengths = split_lengths(bytes, sequences, lengths);
    raw_bits.next = split_offsets(sequences, history, codes, raw_bits.start);
  });
  return {{lengths.literals.bytes(), lengths.tokens.bytes(), lengths.literal_extras.bytes(),
           lengths.match_extras.bytes(), byte_view(codes, count)},
          raw_bits.bytes(),
          lengths.long_lengths.bytes()};
}

std::uint8_t* write_chunk(byte_view bytes, std::span<const sequence> sequences, code_kind code,
                          std::uint8_t* out, arena scratch) {
  const chunk_streams streams = split_chunk(bytes, sequences, scratch);
  const byte_view literals = streams.coded[0];
  out = put_varint(put_varint(out, sequences.size()), literals.size());
  out = write_piece(literals, choose_planes(literals, true), code, out, scratch);
  for (const byte_view field : std::span(streams.coded).subspan(1))
    out = write_segment(field, false, code, out, scratch);
  out = std::copy(streams.raw_bits.begin(), streams.raw_bits.end(), out);
  return std::copy(streams.long_lengths.begin(), streams.long_lengths.end(), out);
}

}  // namespace entz::lz
