// The kernels in plain C++: their definition, and the fallback for any CPU.
#include "base/bits.hpp"
#include "entropy/kernels/kernels.hpp"

namespace entz {
namespace {

void count_rare(const std::uint8_t* bytes, std::size_t count, const byte_map& wanted,
                byte_counts& counts) {
  for (std::size_t i = 0; i < count; ++i) {
    if (wanted[bytes[i]] != 0) ++counts[bytes[i]];
  }
}

void translate(const std::uint8_t* bytes, std::size_t count, const byte_map& map,
               unsigned /*highest*/, std::uint8_t* out) {
  for (std::size_t i = 0; i < count; ++i) out[i] = map[bytes[i]];
}

std::size_t partition(std::uint8_t* left, std::size_t count, std::uint8_t pivot,
                      std::uint8_t* right, std::uint8_t* bitmap) {
  std::size_t moved = 0;
  for (std::size_t group = 0; group < count; group += 8) {
    std::size_t bits = 0;
    for (std::size_t i = group; i < group + 8; ++i) {
      const std::uint8_t rank = left[i];
      const std::size_t bit = rank >= pivot ? 1 : 0;
      left[i - moved] = right[moved] = rank;
      moved += bit;
      bits |= bit << (i - group);
    }
    bitmap[group / 8] = static_cast<std::uint8_t>(bits);
  }
  return moved;
}

void pack(const std::uint8_t* ranks, std::size_t count, std::uint8_t base, unsigned width,
          std::uint8_t* fields) {
  bit_writer out(fields);
  for (std::size_t i = 0; i < count; ++i) out.put(ranks[i] - base, width);
}

std::size_t count_ones(const std::uint8_t* bitmap, std::size_t count) {
  int ones = 0;
  for (std::size_t i = 0; i < count; i += 64) {
    ones += std::popcount(load<std::uint64_t>(bitmap + i / 8));
  }
  return static_cast<std::size_t>(ones);
}

void unpack(const std::uint8_t* fields, std::size_t count, const std::uint8_t* symbols,
            unsigned width, std::uint8_t* out) {
  for (std::size_t i = 0, bit = 0; i < count; ++i, bit += width) {
    out[i] = symbols[load<std::uint32_t>(fields + bit / 8) >> (bit % 8) & low_bits(width)];
  }
}

void merge(const std::uint8_t* bitmap, std::size_t count, const std::uint8_t* left,
           const std::uint8_t* right, std::uint8_t* out, std::uintptr_t /*ahead*/) {
  for (std::size_t i = 0, moved = 0; i < count; ++i) {
    const std::size_t bit = bitmap[i / 8] >> (i % 8) & 1;
    const std::array<std::uint8_t, 2> next = {left[i - moved], right[moved]};
    out[i] = next[bit];
    moved += bit;
  }
}

void accumulate(const std::uint8_t* bytes, std::size_t count, std::uint8_t* out) {
  std::uint8_t sum = 0;
  for (std::size_t i = 0; i < count; ++i) out[i] = sum += bytes[i];
}

}  // namespace

const huffman_kernels portable_kernels = {count_rare, translate, partition, pack,
                                          count_ones, unpack,    merge,     accumulate};

const huffman_kernels& kernels_for([[maybe_unused]] isa family) {
#if defined(__x86_64__)
  if (family == isa::avx512) return avx512_kernels;
  if (family == isa::avx2) return avx2_kernels;
#endif
#if defined(__x86_64__) || defined(__aarch64__)
  if (family == isa::vector128) return vector128_kernels;
#endif
  return portable_kernels;
}

}  // namespace entz
