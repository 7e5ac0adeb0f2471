// Decodes a chunk's streams in bulk, then carries out its sequences.
#include "base/bits.hpp"
#include "methods/lz/copier.hpp"
#include "methods/lz/offsets.hpp"

namespace entz::lz {
namespace {

/// How much of the output is fetched while a chunk's streams are decoded: about a chunk of text.
/// More would push itself out of the second-level cache.
constexpr std::size_t fetched_size = 512 << 10;

template <class Test>
std::size_t count_bytes_where(byte_view bytes, Test test) {
  // Byte-wide sums vectorise four times as well as wider ones. This is the most whole
  // vectors whose sum fits a byte.
  constexpr std::size_t batch = 224;
  std::size_t total = 0;
  for (std::size_t start = 0; start < bytes.size(); start += batch) {
    std::uint8_t sum = 0;
    for (const std::uint8_t byte : bytes.subspan(start, std::min(batch, bytes.size() - start))) {
      sum = static_cast<std::uint8_t>(sum + (test(byte) ? 1 : 0));
    }
    total += sum;
  }
  return total;
}

byte_view take_stream(byte_view& in, std::size_t size, byte_view& cold, arena& scratch) {
  const byte_span buffer(scratch.take(size), size);
  return {take_segment(in, buffer, cold, scratch), size};
}

byte_view take_extras(byte_view& in, std::size_t size, byte_view& cold, arena& scratch) {
  const byte_span extras(scratch.take(size + kernel_step), size);
  take_segment_into(in, extras, cold, scratch);
  return extras;
}

}  // namespace

std::size_t chunk_decode_memory(std::size_t block_size) {
  const std::size_t literals = std::min(block_size, max_literals);
  const std::size_t sequences = std::min(block_size / min_match, max_sequences);
  return arena::footprint(literals + wide_copy) + 2 * arena::footprint(sequences) +
         2 * arena::footprint(sequences + kernel_step) +
         arena::footprint<std::uint32_t>(repeat_offsets + sequences + offsets_ahead) +
         piece_decode_memory(literals);
}

std::size_t take_chunk(byte_view& in, byte_span block, std::size_t done, arena scratch) {
  const std::size_t left = block.size() - done;
  const std::uint64_t count = take_varint(in);
  const std::uint64_t literal_count = take_varint(in);
  if (count > std::min(left / min_match, max_sequences) ||
      literal_count > std::min(left, max_literals) || count + literal_count == 0) {
    throw_corrupt("a chunk's counts are out of range");
  }
  byte_view cold = block.subspan(done, std::min(left, count == 0 ? literal_count : fetched_size));
  if (count == 0) {
    take_piece(in, block.subspan(done, literal_count), cold, scratch);
    return done + literal_count;
  }
  const byte_span literals(scratch.take(literal_count + wide_copy), literal_count);
  take_piece(in, literals, cold, scratch);
  const byte_view tokens = take_stream(in, count, cold, scratch);
  const auto [long_literals, long_matches] = run_tuned([=] {
    return std::pair(
        count_bytes_where(
            tokens, [](std::uint8_t token) { return (token & literal_escape) == literal_escape; }),
        count_bytes_where(
            tokens, [](std::uint8_t token) { return token >= match_escape << literal_bits; }));
  });
  const byte_view literal_extras = take_extras(in, long_literals, cold, scratch);
  const byte_view match_extras = take_extras(in, long_matches, cold, scratch);
  const byte_view codes = take_stream(in, count, cold, scratch);
  const std::uint8_t highest = run_tuned([=] {
    std::uint8_t most = 0;
    for (const std::uint8_t code : codes) most = std::max(most, code);
    return most;
  });
  if (highest >= offset_codes) throw_corrupt("an unknown offset code");

  auto* const offsets = std::fill_n(
      scratch.take<std::uint32_t>(repeat_offsets + count + offsets_ahead), repeat_offsets, 1);
  std::fill_n(offsets + count, offsets_ahead, 0);
  take_bits(in, decode_offsets(codes, in, offsets, best_isa()));
  return copy_sequences({tokens, offsets, literal_extras, match_extras, literals}, in, block, done);
}

}  // namespace entz::lz
