#include "base/checksum.hpp"

#include "base/cpu.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

namespace entz {

std::uint64_t checksum(byte_view bytes) {
#if defined(__x86_64__)
  if (best_isa() >= isa::avx2) return checksum_avx2(bytes);
#endif
  return XXH3_64bits(bytes.data(), bytes.size());
}

}  // namespace entz
