#include "base/cpu.hpp"

#if defined(__x86_64__)
#include <cpuid.h>
#endif

#include <algorithm>
#include <cstdlib>
#include <string_view>

namespace entz {
namespace {

#if defined(__x86_64__)
/// What CPUID answers. Not every compiler's runtime has what __builtin_cpu_supports calls.
struct cpuid_leaf {
  explicit cpuid_leaf(unsigned leaf) { __get_cpuid_count(leaf, 0, &eax, &ebx, &ecx, &edx); }
  unsigned eax = 0, ebx = 0, ecx = 0, edx = 0;
};

bool has_all(unsigned bits, unsigned wanted) { return (bits & wanted) == wanted; }

/// XCR0 has a bit for each group of registers that the operating system saves.
constexpr unsigned ymm_state = 0x06;
constexpr unsigned zmm_state = 0xE6;

unsigned saved_registers() {
  unsigned low = 0;
  __asm__ volatile("xgetbv" : "=a"(low) : "c"(0) : "edx");
  return low;
}
#endif

isa cpu_isa() {
#if defined(__x86_64__)
  const cpuid_leaf basic(1);
  const cpuid_leaf extended(7);
  if (!has_all(basic.ecx, bit_SSE4_2 | bit_POPCNT)) return isa::portable;
  const unsigned saved = has_all(basic.ecx, bit_OSXSAVE | bit_AVX) ? saved_registers() : 0;
  if (!has_all(saved, ymm_state) || !has_all(extended.ebx, bit_AVX2 | bit_BMI2))
    return isa::vector128;
  const bool wide = has_all(saved, zmm_state) &&
                    has_all(extended.ebx, bit_AVX512F | bit_AVX512BW | bit_AVX512VL) &&
                    has_all(extended.ecx, bit_AVX512VBMI | bit_AVX512VBMI2 | bit_AVX512VPOPCNTDQ);
  return wide ? isa::avx512 : isa::avx2;
#elif defined(__aarch64__)
  return isa::vector128;
#else
  return isa::portable;
#endif
}

isa allowed_isa() {
  const char* const variable = std::getenv("ENTZ_KERNEL");
  const std::string_view name = variable != nullptr ? variable : "";
  if (name == "portable") return isa::portable;
  if (name == "vector128") return isa::vector128;
  if (name == "avx2") return isa::avx2;
  return isa::avx512;
}

}  // namespace

isa best_isa() {
  static const isa best = std::min(cpu_isa(), allowed_isa());
  return best;
}

}  // namespace entz
