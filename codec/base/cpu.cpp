#include "base/cpu.hpp"

#include <algorithm>
#include <cstdlib>
#include <string_view>

namespace entz {
namespace {

isa cpu_isa() {
#if defined(__x86_64__)
  __builtin_cpu_init();
  if (!__builtin_cpu_supports("sse4.2") || !__builtin_cpu_supports("popcnt")) return isa::portable;
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2")) return isa::vector128;
  const bool wide = __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl") &&
                    __builtin_cpu_supports("avx512vbmi") && __builtin_cpu_supports("avx512vbmi2") &&
                    __builtin_cpu_supports("avx512vpopcntdq");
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
