#include "methods/order0/segment.hpp"

#include <algorithm>
#include <numeric>

#include "codes/byte_code.hpp"
#include "entropy/histogram.hpp"
#include "methods/order0/sparse.hpp"

namespace entz {
namespace {

enum segment_kind : std::uint8_t { raw, repeated, huffman, sparse };
constexpr std::uint8_t differences_flag = 4;

// The encoder's thresholds. Each spends a little size on speed: retune with `./dev bench` at
// level 1.

/// A code must save one part in this, since raw bytes decode for nothing.
constexpr std::size_t least_saving = 256;
/// A table and its nodes take about this much, however few the symbols.
constexpr std::size_t least_table_size = 24;
/// In a shorter segment, the tables of two lists cost more than the lists save.
constexpr std::size_t least_sparse_size = 256;

/// Returns null where a code would not save enough to be worth decoding.
std::uint8_t* write_huffman(byte_view bytes, const byte_counts& counts, code_kind code,
                            std::uint8_t* out, arena scratch) {
  byte_lengths lengths;
  byte_code_lengths(counts, code, max_code_length, lengths);
  std::uint32_t bits = 0;
  std::uint32_t total = 0;
  for (unsigned value = 0; value < 256; ++value) {
    bits += counts[value] * lengths[value];
    total += counts[value];
  }
  const std::size_t expected = std::uint64_t{bits} * bytes.size() / total / 8;
  const std::uint8_t* const limit = out + bytes.size() - bytes.size() / least_saving - 1;
  if (out + expected >= limit) return nullptr;
  out = write_table(lengths, out);
  if (limit - out <= static_cast<std::ptrdiff_t>(expected)) return nullptr;
  return huffman_encode(bytes, huffman_tree(lengths), out, limit, best_kernels(), scratch);
}

/// The longest that the lists of a sparse segment may be.
constexpr std::size_t most_others(std::size_t size) { return size / 4; }

std::size_t lists_memory(std::size_t size) {
  return 2 * arena::footprint(most_others(size) + sparse_slack);
}

template <bool Outer>
std::uint8_t* write_any(byte_view bytes, code_kind code, std::uint8_t* out, arena scratch);

/// Returns null unless one value is common enough. The result is then shorter than `bytes`.
std::uint8_t* write_sparse(byte_view bytes, const byte_counts& counts, code_kind code,
                           std::uint8_t* out, arena scratch) {
  const std::uint32_t top =
      std::reduce(counts.begin(), counts.end(), 0U, [](auto a, auto b) { return std::max(a, b); });
  if (bytes.size() < least_sparse_size || !dominant(top, std::reduce(counts.begin(), counts.end())))
    return nullptr;
  const auto common = static_cast<std::uint8_t>(std::ranges::find(counts, top) - counts.begin());
  const std::size_t most = most_others(bytes.size());
  std::uint8_t* const gaps = scratch.take(most + sparse_slack);
  std::uint8_t* const others = scratch.take(most + sparse_slack);
  const std::size_t count = list_others(bytes, common, most, gaps, others);
  if (count > most) return nullptr;
  *out++ = common;
  out = write_any<false>({gaps, count}, code, put_varint(out, count), scratch);
  return write_any<false>({others, count}, code, out, scratch);
}

/// Only an outer segment may be sparse.
template <bool Outer>
std::uint8_t* write_any(byte_view bytes, code_kind code, std::uint8_t* out, arena scratch) {
  if (bytes.empty()) return out;
  std::uint8_t& kind = *out++;
  if (std::memcmp(bytes.data(), bytes.data() + 1, bytes.size() - 1) == 0) {
    kind = repeated;
    *out = bytes[0];
    return out + 1;
  }
  if (bytes.size() > least_table_size) {
    const byte_counts counts = count_bytes(bytes, best_kernels());
    if constexpr (Outer) {
      kind = sparse;
      if (std::uint8_t* const end = write_sparse(bytes, counts, code, out, scratch)) return end;
    }
    kind = huffman;
    if (std::uint8_t* const end = write_huffman(bytes, counts, code, out, scratch)) return end;
  }
  kind = raw;
  return std::copy(bytes.begin(), bytes.end(), out);
}

void accumulate(const std::uint8_t* differences, byte_span out) {
  const std::size_t whole = out.size() - out.size() % kernel_step;
  best_kernels().accumulate(differences, whole, out.data());
  std::uint8_t sum = whole > 0 ? out[whole - 1] : 0;
  for (std::size_t i = whole; i < out.size(); ++i) out[i] = sum += differences[i];
}

template <bool Outer>
const std::uint8_t* take_any(byte_view& in, byte_span buffer, byte_view& cold, arena scratch);

void take_sparse(byte_view& in, byte_span out, byte_view& cold, arena scratch) {
  const std::uint8_t common = take_byte(in);
  const std::uint64_t count = take_varint(in);
  if (count > most_others(out.size())) throw_corrupt("a sparse segment lists too many bytes");
  const byte_span gap_buffer(scratch.take(count), count);
  const byte_span other_buffer(scratch.take(count), count);
  const std::uint8_t* const gaps = take_any<false>(in, gap_buffer, cold, scratch);
  place_others({gaps, count}, take_any<false>(in, other_buffer, cold, scratch), common, out);
}

template <bool Outer>
const std::uint8_t* take_any(byte_view& in, byte_span buffer, byte_view& cold, arena scratch) {
  const std::uint8_t* bytes = buffer.data();
  if (buffer.empty()) return bytes;
  const std::uint8_t header = take_byte(in);
  const int kind = header & ~differences_flag;
  if (kind == raw) {
    bytes = take_bytes(in, buffer.size()).data();
  } else if (kind == repeated) {
    std::ranges::fill(buffer, take_byte(in));
  } else if (kind == huffman) {
    huffman_decode(in, huffman_tree(take_table(in)), buffer, cold, best_kernels(), scratch);
  } else if (kind == sparse && Outer) {
    take_sparse(in, buffer, cold, scratch);
  } else {
    throw_corrupt("an unknown kind of segment");
  }
  if ((header & differences_flag) == 0) return bytes;
  accumulate(bytes, buffer);
  return buffer.data();
}

}  // namespace

std::size_t segment_encode_memory(std::size_t size) {
  return lists_memory(size) + huffman_encode_memory(size);
}

std::size_t segment_decode_memory(std::size_t size) {
  return lists_memory(size) + huffman_decode_memory(size);
}

std::uint8_t* write_segment(byte_view bytes, bool differences, code_kind code, std::uint8_t* out,
                            arena scratch) {
  std::uint8_t* const end = write_any<true>(bytes, code, out, scratch);
  if (differences && end != out) *out |= differences_flag;
  return end;
}

const std::uint8_t* take_segment(byte_view& in, byte_span buffer, byte_view& cold, arena scratch) {
  return take_any<true>(in, buffer, cold, scratch);
}

}  // namespace entz
