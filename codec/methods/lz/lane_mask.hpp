// Sixteen comparisons at once: of a value with words, or of bytes with bytes.
#pragma once

#include "base/bytes.hpp"
#include "base/cpu.hpp"

#if defined(__x86_64__)
#include <immintrin.h>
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

using byte_lanes [[gnu::vector_size(mask_lanes)]] = std::uint8_t;
/// The result of comparing them: all ones where true.
using flag_lanes = decltype(byte_lanes{} == byte_lanes{1});

/// Bit n is set if flag n is.
inline unsigned portable_flag_mask(flag_lanes flags) {
  unsigned mask = 0;
  for (unsigned lane = 0; lane < mask_lanes; ++lane) mask |= (flags[lane] != 0 ? 1U : 0U) << lane;
  return mask;
}

inline unsigned flag_mask(flag_lanes flags) {
#if defined(__x86_64__)
  return static_cast<unsigned>(_mm_movemask_epi8(std::bit_cast<__m128i>(flags)));
#elif defined(__aarch64__)
  const uint8x16_t weights = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
  const uint8x16_t bits = vandq_u8(std::bit_cast<uint8x16_t>(flags), weights);
  return vaddvq_u16(vreinterpretq_u16_u8(vzip1q_u8(bits, vextq_u8(bits, bits, 8))));
#else
  return portable_flag_mask(flags);
#endif
}

/// Bit n is set if a[n] equals b[n].
inline unsigned equal_mask(const std::uint8_t* a, const std::uint8_t* b) {
  return flag_mask(load<byte_lanes>(a) == load<byte_lanes>(b));
}

/// The same for 64 bytes.
inline std::uint64_t equal_mask64(const std::uint8_t* a, const std::uint8_t* b) {
  std::uint64_t mask = 0;
  for (unsigned at = 0; at < 64; at += mask_lanes)
    mask |= std::uint64_t{equal_mask(a + at, b + at)} << at;
  return mask;
}

#if defined(__x86_64__)
ENTZ_AVX2 inline std::uint64_t avx2_equal_mask64(const std::uint8_t* a, const std::uint8_t* b) {
  std::uint64_t mask = 0;
  for (unsigned at = 0; at < 64; at += 32) {
    const __m256i equal =
        _mm256_cmpeq_epi8(_mm256_loadu_si256(reinterpret_cast<const __m256i*>(a + at)),
                          _mm256_loadu_si256(reinterpret_cast<const __m256i*>(b + at)));
    mask |= std::uint64_t{static_cast<std::uint32_t>(_mm256_movemask_epi8(equal))} << at;
  }
  return mask;
}
#endif

/// How many of sixteen bytes are equal before one differs.
inline std::size_t equal_prefix(const std::uint8_t* a, const std::uint8_t* b) {
  return static_cast<unsigned>(__builtin_ctz(~equal_mask(a, b)));
}

/// The same backwards, for the bytes before `a` and `b`.
inline std::size_t equal_suffix(const std::uint8_t* a, const std::uint8_t* b) {
  return static_cast<unsigned>(__builtin_clz(~(equal_mask(a - mask_lanes, b - mask_lanes) << 16)));
}

}  // namespace entz::lz
