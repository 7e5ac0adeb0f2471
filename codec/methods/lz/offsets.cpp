#include "methods/lz/offsets.hpp"

#include "base/bits.hpp"

#if defined(__x86_64__)
#include <immintrin.h>
#endif

namespace entz::lz {
namespace {

std::size_t decode_portable(byte_view codes, byte_view raw_bits, std::size_t position,
                            std::uint32_t* offsets) {
  // Invariant: `position` raw bits are used, and the repeat offsets lie just before `offsets`. A
  // repeat is first decoded as a new offset of no raw bits, then overwritten, so nothing branches.
  for (const unsigned code : codes) {
    const unsigned new_code = std::max(code, repeat_offsets) - repeat_offsets;
    const unsigned width = new_code / 8;
    const auto high =
        static_cast<unsigned>(peek_bits(raw_bits, position) & low_bits(width)) | 1U << width;
    position += width;
    *offsets = 8 * high + new_code % 8 - offset_bias;
    *offsets = *(offsets - (code < repeat_offsets ? code + 1 : 0));
    ++offsets;
  }
  return position;
}

#if defined(__x86_64__)

/// The codes that a vector pass covers; its repeats are then filled in from one 64-bit mask.
constexpr std::size_t group_size = 64;
/// The raw bits of a group, and what a load reads past them.
constexpr std::size_t group_reach = group_size * max_raw_bits / 8 + 32;

/// Decodes eight codes as new offsets, a repeat as one of no raw bits. The raw bits of four codes
/// lie within 16 bytes, so a byte shuffle does the work of a gather.
ENTZ_AVX2 std::size_t decode_eight(const std::uint8_t* codes, const std::uint8_t* raw_bits,
                                   std::size_t position, std::uint32_t* offsets) {
  static_assert(7 + 3 * max_raw_bits + 32 <= 128 && 7 + max_raw_bits <= 32);
  const __m128i bytes = _mm_subs_epu8(_mm_loadl_epi64(reinterpret_cast<const __m128i*>(codes)),
                                      _mm_set1_epi8(repeat_offsets));
  // Byte n is new_code n / 8, its number of raw bits.
  const auto widths =
      static_cast<std::uint64_t>(_mm_cvtsi128_si64(bytes)) >> 3 & 0x1F1F1F1F1F1F1F1F;
  // The multiplication is a prefix sum: byte n is where the bits of code n end.
  const std::uint64_t ends = widths * 0x0101010101010101;
  // The low half of `window` starts at the byte of code 0, and the high half at that of code 4.
  const std::size_t middle = position + (ends >> 24 & 0xFF);
  const __m256i window =
      _mm256_loadu2_m128i(reinterpret_cast<const __m128i*>(raw_bits + middle / 8),
                          reinterpret_cast<const __m128i*>(raw_bits + position / 8));
  // Byte n is the bit at which code n starts: counted from the low half, then from its own half.
  const std::uint64_t from_first = (ends << 8) + position % 8 * 0x0101010101010101;
  const std::uint64_t from_own = from_first - (from_first >> 32 & 0xF8) * 0x0101010100000000;
  const __m256i starts = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(static_cast<long long>(from_own)));
  const __m256i seven = _mm256_set1_epi32(7);
  // Lane n gathers the four bytes from start / 8 on, and shifts out the start % 8 bits before its
  // own.
  const __m256i first_bytes =
      _mm256_mullo_epi32(_mm256_srli_epi32(starts, 3), _mm256_set1_epi32(0x01010101));
  const __m256i words =
      _mm256_shuffle_epi8(window, _mm256_add_epi32(first_bytes, _mm256_set1_epi32(0x03020100)));
  const __m256i raw = _mm256_srlv_epi32(words, _mm256_and_si256(starts, seven));

  // The offset is 8 * (2^width + the raw bits) + new_code % 8 - offset_bias.
  const __m256i new_code = _mm256_cvtepu8_epi32(bytes);
  const __m256i top = _mm256_sllv_epi32(_mm256_set1_epi32(1), _mm256_srli_epi32(new_code, 3));
  const __m256i high =
      _mm256_or_si256(top, _mm256_and_si256(raw, _mm256_sub_epi32(top, _mm256_set1_epi32(1))));
  const __m256i biased =
      _mm256_or_si256(_mm256_slli_epi32(high, 3), _mm256_and_si256(new_code, seven));
  _mm256_storeu_si256(reinterpret_cast<__m256i*>(offsets),
                      _mm256_sub_epi32(biased, _mm256_set1_epi32(offset_bias)));
  return position + (ends >> 56);
}

/// Bit n is set if code n of 32 is a repeat: just those are unchanged by the minimum.
ENTZ_AVX2 std::uint64_t repeat_mask(const std::uint8_t* codes) {
  const __m256i bytes = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(codes));
  const __m256i low = _mm256_min_epu8(bytes, _mm256_set1_epi8(repeat_offsets - 1));
  return static_cast<std::uint32_t>(_mm256_movemask_epi8(_mm256_cmpeq_epi8(bytes, low)));
}

ENTZ_AVX2 std::size_t decode_avx2(byte_view codes, byte_view raw_bits, std::uint32_t* offsets) {
  std::size_t position = 0;
  // Invariant: offsets before the group are final, and its loads lie within `raw_bits`. Its repeats
  // are filled in from the lowest up, since one may repeat another.
  for (; codes.size() >= group_size && position / 8 + group_reach <= raw_bits.size();
       codes = codes.subspan(group_size), offsets += group_size) {
    for (std::size_t i = 0; i < group_size; i += 8) {
      position = decode_eight(&codes[i], raw_bits.data(), position, offsets + i);
    }
    std::uint64_t repeats = repeat_mask(codes.data()) | repeat_mask(&codes[32]) << 32;
    for (; repeats != 0; repeats &= repeats - 1) {
      const std::size_t i = _tzcnt_u64(repeats);
      offsets[i] = *(offsets + i - codes[i] - 1);
    }
  }
  return decode_portable(codes, raw_bits, position, offsets);
}

#endif

}  // namespace

std::size_t decode_offsets(byte_view codes, byte_view raw_bits, std::uint32_t* offsets,
                           [[maybe_unused]] isa family) {
#if defined(__x86_64__)
  if (family >= isa::avx2) return decode_avx2(codes, raw_bits, offsets);
#endif
  return decode_portable(codes, raw_bits, 0, offsets);
}

}  // namespace entz::lz
