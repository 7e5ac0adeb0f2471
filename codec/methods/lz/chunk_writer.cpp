// Sorts the fields of sequences into their streams, and codes each.
#include "base/bits.hpp"
#include "methods/lz/chunk.hpp"
#include "methods/lz/lane_mask.hpp"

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

/// Returns the token's field. It has no branch on `escape`, which would often be mispredicted.
unsigned put_length(unsigned length, unsigned escape, stream& extras, stream& long_lengths) {
  *extras.next = static_cast<std::uint8_t>(length - escape);
  if (length >= escape + extra_escape) [[unlikely]] {
    *extras.next = extra_escape;
    long_lengths.next = put_varint(long_lengths.next, length - escape - extra_escape);
  }
  extras.next += length >= escape ? 1 : 0;
  return std::min(length, escape);
}

length_streams split_lengths(byte_view bytes, std::span<const sequence> sequences,
                             length_streams out) {
  std::size_t done = 0;
  // Invariant: the streams hold the first `done` bytes, and the literals have wide_copy of slack.
  for (const sequence each : sequences) {
    if (each.literals <= wide_copy && done + wide_copy <= bytes.size()) [[likely]] {
      copy_wide(out.literals.next, &bytes[done]);
    } else {
      std::memcpy(out.literals.next, &bytes[done], each.literals);
    }
    out.literals.next += each.literals;
    done += each.literals + each.match;
    const unsigned low =
        put_length(each.literals, literal_escape, out.literal_extras, out.long_lengths);
    const unsigned high =
        put_length(each.match - min_match, match_escape, out.match_extras, out.long_lengths);
    *out.tokens.next++ = static_cast<std::uint8_t>(low | high << literal_bits);
  }
  out.literals.next = std::ranges::copy(bytes.subspan(done), out.literals.next).out;
  return out;
}

/// `history` has room for the sequences and repeat_offsets more. Returns the end of the raw bits.
std::uint8_t* split_offsets(std::span<const sequence> sequences, std::uint32_t* history,
                            std::uint8_t* codes, std::uint8_t* raw_bits) {
  static_assert(repeat_offsets == mask_lanes);
  // Newest first, so that the lowest lane that matches is the code.
  std::uint32_t* current = history + sequences.size();
  std::fill_n(current, repeat_offsets, 0);
  for (const sequence& each : sequences) *--current = each.offset;
  bit_writer bits(raw_bits);
  // Invariant: the repeat offsets of *current follow it. With none equal, `repeat` is the first
  // code for a new offset, and the mask `is_new` adds the rest without a branch.
  for (current += sequences.size(); current-- != history;) {
    const unsigned repeats = lane_mask(current + 1, *current, ~0U);
    const unsigned biased = *current + offset_bias;
    const unsigned width = floor_log2(biased / 8);
    const unsigned is_new = repeats == 0 ? ~0U : 0;
    const auto repeat = static_cast<unsigned>(std::countr_zero(repeats | 1U << repeat_offsets));
    *codes++ = static_cast<std::uint8_t>(repeat + ((8 * width + biased % 8) & is_new));
    bits.put(biased / 8 & low_bits(width & is_new), width & is_new);
  }
  return bits.end();
}

}  // namespace

std::size_t chunk_room(std::size_t literals, std::size_t sequences) {
  return 2 * max_varint_size + literals + 4 * (sequences + 1) + raw_bits_room(sequences) +
         long_lengths_room(sequences) + piece_slack;
}

std::size_t chunk_encode_memory(std::size_t literals, std::size_t sequences) {
  return arena::footprint(literals + wide_copy) + 4 * arena::footprint(sequences) +
         arena::footprint(long_lengths_room(sequences)) +
         arena::footprint(raw_bits_room(sequences)) +
         arena::footprint<std::uint32_t>(sequences + repeat_offsets) +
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
  std::uint8_t* const codes = scratch.take(count);
  stream raw_bits{scratch.take(raw_bits_room(count))};
  auto* const history = scratch.take<std::uint32_t>(count + repeat_offsets);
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
