// xxHash picks its vector width when it is compiled, so this file compiles it a second time.
#if defined(__x86_64__)

#include <immintrin.h>

// What xxHash includes must be seen before the target changes.
#include <cassert>
#include <climits>
#include <cstdlib>

#include "base/checksum.hpp"

#if defined(__clang__)
#pragma clang attribute push(__attribute__((target("avx2"))), apply_to = function)
#else
#pragma GCC push_options
#pragma GCC target("avx2")
#endif

#define XXH_INLINE_ALL
#define XXH_VECTOR 2
// A block of several megabytes has left the near caches by the time it is hashed.
#define XXH_PREFETCH_DIST 3072
#include <xxhash.h>
static_assert(XXH_VECTOR == XXH_AVX2);

#if defined(__clang__)
#pragma clang attribute pop
#else
#pragma GCC pop_options
#endif

std::uint64_t entz::checksum_avx2(byte_view bytes) {
  return XXH3_64bits(bytes.data(), bytes.size());
}

#endif
