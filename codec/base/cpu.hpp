// Which family of kernels this process runs.
#pragma once

namespace entz {

/// In rising order; a CPU that has one has all before it.
enum class isa {
  portable,
  vector128,  ///< NEON, or SSE4.2 with POPCNT
  avx2,       ///< with BMI2
  avx512,     ///< with VBMI2 and VPOPCNTDQ
};

/// The best that the CPU has, lowered by ENTZ_KERNEL=portable|vector128|avx2.
isa best_isa();

}  // namespace entz

// Function attributes for code that runs only where best_isa() allows it.
#if defined(__x86_64__)
#define ENTZ_AVX2 [[gnu::target("avx2,bmi,bmi2,lzcnt,popcnt")]]
#define ENTZ_AVX512                                                             \
  [[gnu::target(                                                                \
      "avx2,bmi,bmi2,lzcnt,popcnt,avx512f,avx512bw,avx512cd,avx512dq,avx512vl," \
      "avx512vbmi,avx512vbmi2,avx512vpopcntdq")]]
#endif

namespace entz {

#if defined(__x86_64__)
template <class Work>
ENTZ_AVX2 [[gnu::flatten]] auto run_as_avx2(Work work) {
  return work();
}
#endif

/// Runs plain C++ that gains from wider moves and BMI2, compiled a second time for them.
template <class Work>
auto run_tuned(Work work) {
#if defined(__x86_64__)
  if (best_isa() >= isa::avx2) return run_as_avx2(work);
#endif
  return work();
}

}  // namespace entz
