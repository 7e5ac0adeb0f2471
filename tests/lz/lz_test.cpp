// The `lz` method: what its parsers find, and hostile payloads.
#include "huffman/payloads.hpp"

namespace entz::test {
namespace {

TEST(Lz, EachLevelIsSmallerThanTheOneBelow) {
  const bytes data = text(400'000);
  double below = packed_size(data, {.level = 1});
  for (int level = 2; level <= 6; ++level) {
    const double size = packed_size(data, {.level = level});
    EXPECT_LT(size, below) << level;
    below = size;
  }
}

TEST(Lz, RepeatsOfAnyPeriodCostAlmostNothing) {
  for (const int level : {2, 3, 6, 9}) {
    for (const std::size_t period : {1U, 2U, 3U, 7U, 31U, 32U, 33U, 1000U}) {
      EXPECT_LT(packed_size(periodic(300'001, period), {.level = level, .method = method::lz}),
                1.1 * static_cast<double>(period) + 100)
          << level << ' ' << period;
    }
  }
}

TEST(Lz, NativeBlocksLongerThanTheMatchWindowRoundTrip) {
  const bytes far = mixture(1 << 20);
  const bytes data = join({far, bytes(15 << 20), far, bytes(17 << 20), far, far});
  for (const int level : {2, 3, 6}) {
    EXPECT_LT(packed_size(data, {.level = level, .block_size = 64 << 20}),
              3.1 * packed_size(far, {.level = level}));
  }
}

TEST(Lz, BadSequencesAreNamed) {
  // One literal, then one sequence with this token and offset code.
  const auto chunk = [](std::uint8_t token, std::uint8_t code) {
    return row{1, 1, 1, 'a', 1, token, 1, code};
  };
  EXPECT_EQ(decode(lz_method, chunk(1 + 8 * 3, 0), 6), row(6, 'a'));
  EXPECT_FAILS(corrupt, "past its block", decode(lz_method, chunk(1 + 8 * 4, 0), 6));
  EXPECT_FAILS(corrupt, "out of literals", decode(lz_method, chunk(2, 0), 6));
  EXPECT_FAILS(corrupt, "before its block", decode(lz_method, chunk(1, 17), 6));
  EXPECT_FAILS(corrupt, "offset code", decode(lz_method, chunk(1, 208), 6));
  EXPECT_FAILS(corrupt, "counts", decode(lz_method, {0, 0}, 6));
}

TEST(Lz, MutationsNeverReachOutsideExactBuffers) {
  EXPECT_GT(refused_mutations(lz_method, 1500), 100);
}

}  // namespace
}  // namespace entz::test
