// Sixteen 16-bit numbers, one for each value of a nibble: what the adaptive coders work on.
#pragma once

#include <array>
#include <cstdint>

#include "base/cpu.hpp"

#if defined(__x86_64__)
#include <immintrin.h>
#endif

// For every function between run_as_avx2 and a kernel. Clang flattens only one level of calls.
#define ENTZ_INLINE __attribute__((always_inline))

namespace entz {

inline constexpr unsigned lane_count = 16;

struct alignas(32) lanes : std::array<std::int16_t, lane_count> {};

/// Lane n gets value(n).
template <class Value>
constexpr lanes make_lanes(Value value) {
  lanes made{};
  for (unsigned lane = 0; lane < lane_count; ++lane) {
    made[lane] = static_cast<std::int16_t>(value(lane));
  }
  return made;
}

/// Row r gets value(r, n) in lane n.
template <class Value>
constexpr std::array<lanes, lane_count> make_lane_table(Value value) {
  std::array<lanes, lane_count> table{};
  for (unsigned row = 0; row < lane_count; ++row) {
    table[row] = make_lanes([&](unsigned lane) { return value(row, lane); });
  }
  return table;
}

#if defined(__x86_64__)
ENTZ_AVX2 inline __m256i load_lanes(const lanes& from) {
  return _mm256_load_si256(reinterpret_cast<const __m256i*>(&from));
}

ENTZ_AVX2 inline void store_lanes(lanes& to, __m256i value) {
  _mm256_store_si256(reinterpret_cast<__m256i*>(&to), value);
}

/// The low 16 bits of `value` in every lane.
ENTZ_AVX2 inline __m256i spread(unsigned value) {
  return _mm256_set1_epi16(static_cast<std::int16_t>(value));
}
#endif

}  // namespace entz
