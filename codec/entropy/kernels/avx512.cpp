// The kernels for AVX-512. They use intrinsics because byte compress, expand and multishift do in
// one instruction what takes the other CPUs a dozen, and Highway 1.0 has none of the three.
#if defined(__x86_64__)

#include <immintrin.h>

#include "entropy/kernels/kernels.hpp"

// GCC 12 mistakes the placeholders inside its own intrinsics for uninitialised values.
#if !defined(__clang__)
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Wuninitialized"
#endif

namespace entz {
namespace {

using wide_row = std::array<std::uint8_t, 64>;

template <class Entry>
constexpr auto rows_by_width(Entry entry) {
  std::array<wide_row, max_field_width + 1> rows{};
  for (unsigned width = 1; width <= max_field_width; ++width) {
    for (unsigned lane = 0; lane < 64; ++lane) {
      rows[width][lane] = static_cast<std::uint8_t>(entry(width, lane));
    }
  }
  return rows;
}

// Eight fields take `width` bytes. These move them to and from a 64-bit lane of their own.
constexpr auto spread_groups =
    rows_by_width([](unsigned width, unsigned lane) { return lane / 8 * width + lane % 8; });
constexpr auto close_groups =
    rows_by_width([](unsigned width, unsigned lane) { return lane / width * 8 + lane % width; });
constexpr auto field_starts =
    rows_by_width([](unsigned width, unsigned lane) { return lane % 8 * width; });
// Repeating a leaf's symbols through the register makes the bits above a field harmless.
constexpr auto repeats =
    rows_by_width([](unsigned width, unsigned lane) { return lane % (1U << width); });

ENTZ_AVX512 inline __m512i load_wide(const std::uint8_t* from) { return _mm512_loadu_si512(from); }
ENTZ_AVX512 inline __m512i splat(unsigned byte) {
  return _mm512_set1_epi8(static_cast<char>(byte));
}
ENTZ_AVX512 inline std::size_t ones(std::uint64_t bits) {
  return static_cast<std::size_t>(_mm_popcnt_u64(bits));
}

/// A byte_map held in registers.
struct wide_map {
  __m512i first, second, third, fourth;

  ENTZ_AVX512 explicit wide_map(const byte_map& map)
      : first(load_wide(map.data())),
        second(load_wide(&map[64])),
        third(load_wide(&map[128])),
        fourth(load_wide(&map[192])) {}

  ENTZ_AVX512 __m512i operator()(__m512i bytes) const {
    return _mm512_mask_blend_epi8(_mm512_movepi8_mask(bytes),
                                  _mm512_permutex2var_epi8(first, bytes, second),
                                  _mm512_permutex2var_epi8(third, bytes, fourth));
  }
};

ENTZ_AVX512 void count_rare(const std::uint8_t* bytes, std::size_t count, const byte_map& wanted,
                            byte_counts& counts) {
  const wide_map look_up(wanted);
  for (const std::uint8_t* end = bytes + count; bytes != end; bytes += 64) {
    const __m512i marks = look_up(load_wide(bytes));
    for (std::uint64_t hits = _mm512_test_epi8_mask(marks, marks); hits != 0; hits &= hits - 1) {
      ++counts[bytes[_tzcnt_u64(hits)]];
    }
  }
}

ENTZ_AVX512 void translate(const std::uint8_t* bytes, std::size_t count, const byte_map& map,
                           unsigned /*highest*/, std::uint8_t* out) {
  const wide_map look_up(map);
  for (std::size_t i = 0; i < count; i += 64) {
    _mm512_storeu_si512(out + i, look_up(load_wide(bytes + i)));
  }
}

ENTZ_AVX512 std::size_t partition(std::uint8_t* left, std::size_t count, std::uint8_t pivot,
                                  std::uint8_t* right, std::uint8_t* bitmap) {
  std::size_t moved = 0;
  for (std::size_t i = 0; i < count; i += 64, bitmap += 8) {
    const __m512i ranks = load_wide(left + i);
    const std::uint64_t mask = _mm512_cmpge_epu8_mask(ranks, splat(pivot));
    const std::uint64_t rest = _mm512_cmplt_epu8_mask(ranks, splat(pivot));
    store(bitmap, mask);
    // The zeroing forms wait on their destination register on Zen 4 and 5; these do not.
    _mm512_storeu_si512(left + i - moved, _mm512_mask_compress_epi8(ranks, rest, ranks));
    _mm512_storeu_si512(right + moved, _mm512_mask_compress_epi8(ranks, mask, ranks));
    moved += ones(mask);
  }
  return moved;
}

ENTZ_AVX512 void pack(const std::uint8_t* ranks, std::size_t count, std::uint8_t base,
                      unsigned width, std::uint8_t* fields) {
  const __m512i join_bytes = _mm512_set1_epi16(static_cast<short>(1 + (1 << (8 + width))));
  const __m512i join_words = _mm512_set1_epi32(1 + (1 << (16 + 2 * width)));
  const __m512i low_half = _mm512_set1_epi64((1LL << (4 * width)) - 1);
  const __m512i gap = _mm512_set1_epi64(32 - 4 * width);
  const __m512i order = load_wide(close_groups[width].data());
  constexpr int first_selects = 0xCA;
  for (std::size_t i = 0; i < count; i += 64, fields += 8 * width) {
    const __m512i values = _mm512_sub_epi8(load_wide(ranks + i), splat(base));
    const __m512i fours = _mm512_madd_epi16(_mm512_maddubs_epi16(values, join_bytes), join_words);
    const __m512i eights =
        _mm512_ternarylogic_epi64(low_half, fours, _mm512_srlv_epi64(fours, gap), first_selects);
    _mm512_storeu_si512(fields, _mm512_permutexvar_epi8(order, eights));
  }
}

ENTZ_AVX512 std::size_t count_ones(const std::uint8_t* bitmap, std::size_t count) {
  __m512i totals = _mm512_setzero_si512();
  for (; count >= 512; count -= 512, bitmap += 64) {
    totals = _mm512_add_epi64(totals, _mm512_popcnt_epi64(load_wide(bitmap)));
  }
  const auto rest = static_cast<__mmask8>((1U << (count / 64)) - 1);
  totals = _mm512_add_epi64(totals, _mm512_maskz_popcnt_epi64(rest, load_wide(bitmap)));
  return static_cast<std::size_t>(_mm512_reduce_add_epi64(totals));
}

ENTZ_AVX512 void unpack(const std::uint8_t* fields, std::size_t count, const std::uint8_t* symbols,
                        unsigned width, std::uint8_t* out) {
  const __m512i spread = load_wide(spread_groups[width].data());
  const __m512i starts = load_wide(field_starts[width].data());
  const __m512i table =
      _mm512_permutexvar_epi8(load_wide(repeats[width].data()), load_wide(symbols));
  for (std::size_t i = 0; i < count; i += 64, fields += 8 * width) {
    const __m512i groups = _mm512_permutexvar_epi8(spread, load_wide(fields));
    _mm512_storeu_si512(
        out + i, _mm512_permutexvar_epi8(_mm512_multishift_epi64_epi8(starts, groups), table));
  }
}

ENTZ_AVX512 void merge(const std::uint8_t* bitmap, std::size_t count, const std::uint8_t* left,
                       const std::uint8_t* right, std::uint8_t* out, std::uintptr_t ahead) {
  for (std::size_t i = 0, moved = 0; i < count; i += 64, bitmap += 8) {
    fetch_line(ahead + i);
    const auto mask = load<std::uint64_t>(bitmap);
    const __m512i lefts = load_wide(left + i - moved);
    const __m512i placed = _mm512_mask_expand_epi8(lefts, ~mask, lefts);
    _mm512_storeu_si512(out + i, _mm512_mask_expand_epi8(placed, mask, load_wide(right + moved)));
    moved += ones(mask);
  }
}

ENTZ_AVX512 void accumulate(const std::uint8_t* bytes, std::size_t count, std::uint8_t* out) {
  const __m512i zero = _mm512_setzero_si512();
  const __m512i spread_first = _mm512_set4_epi64(0x0808080808080808, 0, 0x0808080808080808, 0);
  __m512i carry = zero;
  for (std::size_t i = 0; i < count; i += 64) {
    __m512i sums = load_wide(bytes + i);
    __m512i totals = _mm512_sad_epu8(sums, zero);
    sums = _mm512_add_epi8(sums, _mm512_slli_epi64(sums, 8));
    sums = _mm512_add_epi8(sums, _mm512_slli_epi64(sums, 16));
    sums = _mm512_add_epi8(sums, _mm512_slli_epi64(sums, 32));
    totals = _mm512_add_epi8(totals, _mm512_alignr_epi64(totals, zero, 7));
    totals = _mm512_add_epi8(totals, _mm512_alignr_epi64(totals, zero, 6));
    totals = _mm512_add_epi8(totals, _mm512_alignr_epi64(totals, zero, 4));
    const __m512i before = _mm512_shuffle_epi8(_mm512_alignr_epi64(totals, zero, 7), spread_first);
    _mm512_storeu_si512(out + i, _mm512_add_epi8(_mm512_add_epi8(sums, before), carry));
    carry = _mm512_add_epi8(carry, _mm512_permutexvar_epi8(splat(56), totals));
  }
}

}  // namespace

const huffman_kernels avx512_kernels = {count_rare, translate, partition, pack,
                                        count_ones, unpack,    merge,     accumulate};

}  // namespace entz

#endif
