#include "methods/parts/segment.hpp"

#include <algorithm>

#include "codes/byte_code.hpp"
#include "entropy/histogram.hpp"

namespace entz {
namespace {

enum segment_kind : std::uint8_t { raw, repeated, huffman };
constexpr std::uint8_t differences_flag = 4;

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
  const std::uint8_t* const limit = out + bytes.size() - bytes.size() / 256 - 1;
  if (out + expected >= limit) return nullptr;
  out = write_table(lengths, out);
  if (limit - out <= static_cast<std::ptrdiff_t>(expected)) return nullptr;
  return huffman_encode(bytes, huffman_tree(lengths), out, limit, best_kernels(), scratch);
}

void accumulate(const std::uint8_t* differences, byte_span out) {
  const std::size_t whole = out.size() - out.size() % kernel_step;
  best_kernels().accumulate(differences, whole, out.data());
  std::uint8_t sum = whole > 0 ? out[whole - 1] : 0;
  for (std::size_t i = whole; i < out.size(); ++i) out[i] = sum += differences[i];
}

}  // namespace

std::uint8_t* write_segment(byte_view bytes, bool differences, code_kind code, std::uint8_t* out,
                            arena scratch) {
  if (bytes.empty()) return out;
  std::uint8_t& header = *out++;
  header = differences ? differences_flag : 0;
  if (std::memcmp(bytes.data(), bytes.data() + 1, bytes.size() - 1) == 0) {
    header |= repeated;
    *out = bytes[0];
    return out + 1;
  }
  // A table and its nodes take about this much, however few the symbols.
  constexpr std::size_t too_short = 24;
  if (bytes.size() > too_short) {
    std::uint8_t* const end =
        write_huffman(bytes, count_bytes(bytes, best_kernels()), code, out, scratch);
    if (end != nullptr) {
      header |= huffman;
      return end;
    }
  }
  return std::copy(bytes.begin(), bytes.end(), out);
}

const std::uint8_t* take_segment(byte_view& in, byte_span buffer, arena scratch) {
  const std::uint8_t* bytes = buffer.data();
  if (buffer.empty()) return bytes;
  const std::uint8_t header = take_byte(in);
  switch (header & ~differences_flag) {
    case raw:
      bytes = take_bytes(in, buffer.size()).data();
      break;
    case repeated:
      std::ranges::fill(buffer, take_byte(in));
      break;
    case huffman:
      huffman_decode(in, huffman_tree(take_table(in)), buffer, best_kernels(), scratch);
      break;
    default:
      throw_corrupt("an unknown kind of segment");
  }
  if ((header & differences_flag) == 0) return bytes;
  accumulate(bytes, buffer);
  return buffer.data();
}

}  // namespace entz
