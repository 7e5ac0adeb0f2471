// Sixteen comparisons at once: of a value with words, or of bytes with bytes.
#pragma once

#include "base/bytes.hpp"

#if defined(__x86_64__)
#include <emmintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

namespace entz::lz {

inline constexpr unsigned mask_lanes = 16;

/// Bit n is set if words[n] and `value` agree in the bits of `compared`.
inline unsigned portable_lane_mask(const std::uint32_t* words, std::uint32_t value,
                                   std::uint32_t compared) {
  unsigned mask = 0;
  for (unsigned lane = 0; lane < mask_lanes; ++lane) {
    mask |= (((words[lane] ^ value) & compared) == 0 ? 1U : 0U) << lane;
  }
  return mask;
}

/// The same with instructions that every x86-64 or AArch64 CPU has, so it can be inlined anywhere.
inline unsigned lane_mask(const std::uint32_t* words, std::uint32_t value, std::uint32_t compared) {
#if defined(__x86_64__)
  const auto four = [&](int first) {
    const __m128i lanes = _mm_loadu_si128(reinterpret_cast<const __m128i*>(words + first));
    return _mm_cmpeq_epi32(_mm_and_si128(lanes, _mm_set1_epi32(static_cast<int>(compared))),
                           _mm_set1_epi32(static_cast<int>(value & compared)));
  };
  const __m128i all =
      _mm_packs_epi16(_mm_packs_epi32(four(0), four(4)), _mm_packs_epi32(four(8), four(12)));
  return static_cast<unsigned>(_mm_movemask_epi8(all));
#elif defined(__aarch64__)
  uint32x4_t differing = vdupq_n_u32(0);
  uint32x4_t weights = {1, 2, 4, 8};
  for (unsigned first = 0; first < mask_lanes; first += 4, weights = vshlq_n_u32(weights, 4)) {
    const uint32x4_t changes = veorq_u32(vld1q_u32(words + first), vdupq_n_u32(value));
    differing = vbslq_u32(weights, vtstq_u32(changes, vdupq_n_u32(compared)), differing);
  }
  return vaddvq_u32(differing) ^ 0xFFFF;
#else
  return portable_lane_mask(words, value, compared);
#endif
}

inline constexpr std::size_t prefix_step = 16;

/// How many of the first prefix_step bytes are equal before one differs.
inline std::size_t portable_equal_prefix(const std::uint8_t* a, const std::uint8_t* b) {
  const auto half = [&](std::size_t at) {
    const std::uint64_t changes = load<std::uint64_t>(a + at) ^ load<std::uint64_t>(b + at);
    return static_cast<std::size_t>(std::countr_zero(changes)) / 8;
  };
  const std::size_t first = half(0);
  return first + first / 8 * half(8);
}

inline std::size_t equal_prefix(const std::uint8_t* a, const std::uint8_t* b) {
#if defined(__x86_64__)
  const int equal = _mm_movemask_epi8(_mm_cmpeq_epi8(load<__m128i>(a), load<__m128i>(b)));
  return static_cast<unsigned>(__builtin_ctz(~static_cast<unsigned>(equal)));
#else
  return portable_equal_prefix(a, b);
#endif
}

}  // namespace entz::lz
