// Each instruction set's kernels against their portable twins. A set that the CPU lacks is reported
// as skipped, here and for the other suites' kernel tests, which stop at the same best_isa().
#include <gtest/gtest.h>

#include "huffman/payloads.hpp"
#include "huffman/twins.hpp"

namespace entz::test {
namespace {

void check_against_portable(isa family) {
  if (family > best_isa()) GTEST_SKIP() << "this CPU lacks the set, or ENTZ_KERNEL rules it out";
  for (unsigned knob = 0; knob < 60; ++knob) {
    const std::size_t size = kernel_step * (knob % 19);
    for (const bytes& data : {noise(size, knob), text(size, knob), periodic(size, 1, knob)}) {
      ASSERT_EQ(differing_kernel(row_of(data), knob * 13, family, family), "") << knob;
    }
  }
}

#if defined(__x86_64__)
TEST(Kernels, Sse4MatchTheirPortableTwins) { check_against_portable(isa::vector128); }
TEST(Kernels, Avx2MatchTheirPortableTwins) { check_against_portable(isa::avx2); }
TEST(Kernels, Avx512MatchTheirPortableTwins) { check_against_portable(isa::avx512); }
#elif defined(__aarch64__)
TEST(Kernels, NeonMatchTheirPortableTwins) { check_against_portable(isa::vector128); }
#else
TEST(Kernels, PortableOnesStayInTheirBuffers) { check_against_portable(isa::portable); }
#endif

}  // namespace
}  // namespace entz::test
