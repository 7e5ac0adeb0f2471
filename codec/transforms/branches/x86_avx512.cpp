// The x86 filter for AVX-512. Byte compress gathers the fields of a step into one vector of words,
// and byte expand puts them back; Highway 1.0 has neither.
#if defined(__x86_64__)

#include <immintrin.h>

#include <array>
#include <numeric>

#include "transforms/branches/x86.hpp"

// GCC 12 mistakes the placeholders inside its own intrinsics for uninitialised values.
#if !defined(__clang__)
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Wuninitialized"
#endif

namespace entz::x86 {
namespace {

ENTZ_AVX512 std::uint64_t matching(__m512i bytes, std::uint8_t mask, std::uint8_t value) {
  return _mm512_cmpeq_epi8_mask(_mm512_and_si512(bytes, _mm512_set1_epi8(static_cast<char>(mask))),
                                _mm512_set1_epi8(static_cast<char>(value)));
}

ENTZ_AVX512 __m512i wrap_words(__m512i words) {
  return _mm512_srai_epi32(_mm512_slli_epi32(words, 32 - near_bits), 32 - near_bits);
}

/// Each step is loaded before the step before it is stored, since a load that overlaps a recent
/// store stalls. The stale bytes are all `inside` an earlier site, where nothing looks at them.
ENTZ_AVX512 std::size_t filter_steps(byte_span code, std::uint32_t sign) {
  if (code.size() < 64) return 0;
  std::array<std::uint8_t, 64> counting{};
  std::iota(counting.begin(), counting.end(), 0);
  const __m512i places = _mm512_loadu_si512(counting.data());
  const __m512i signs = _mm512_set1_epi32(static_cast<int>(sign));
  std::size_t at = 0;
  std::uint64_t inside = 0;
  for (__m512i bytes = _mm512_loadu_si512(code.data()); at + step + 64 <= code.size(); at += step) {
    const __m512i next = _mm512_loadu_si512(&code[at + step]);
    const std::uint64_t starts = field_starts(
        matching(bytes, 0xFF, call),
        (matching(bytes, 0xF0, 0x80) | matching(bytes, 0xFF, 0xFF)) & matching(bytes, 0xC7, 5) >> 1,
        inside);
    const std::uint64_t fields = starts * 15;
    const __m512i values = _mm512_maskz_compress_epi8(fields, bytes);
    const __m512i offsets = _mm512_add_epi32(
        _mm512_cvtepu8_epi32(_mm512_castsi512_si128(_mm512_maskz_compress_epi8(starts, places))),
        _mm512_set1_epi32(static_cast<int>(at)));
    const __m512i sums = wrap_words(_mm512_add_epi32(values, _mm512_mullo_epi32(offsets, signs)));
    const __m512i results =
        _mm512_mask_mov_epi32(values, _mm512_cmpeq_epi32_mask(values, wrap_words(values)), sums);
    _mm512_mask_storeu_epi8(&code[at], fields, _mm512_maskz_expand_epi8(fields, results));
    bytes = next;
  }
  return at + static_cast<std::size_t>(std::countr_one(inside));
}

}  // namespace

std::size_t filter_avx512(byte_span code, std::uint32_t sign) { return filter_steps(code, sign); }

}  // namespace entz::x86

#endif
