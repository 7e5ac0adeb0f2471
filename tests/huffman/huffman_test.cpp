// The `huffman` method: what its planes find, and hostile payloads.
#include <cmath>

#include "entropy/kernels/kernels.hpp"
#include "huffman/payloads.hpp"

namespace entz::test {
namespace {

double entropy_bytes(const bytes& data) {
  byte_counts counts{};
  for (const std::uint8_t value : as_numbers(data)) ++counts[value];
  double bits = 0;
  for (const double count : counts)
    bits += count > 0 ? count * std::log2(static_cast<double>(data.size()) / count) : 0;
  return bits / 8;
}

TEST(Huffman, ComesWithinAFewPercentOfTheEntropy) {
  for (const bytes& data : {text(300'000), skewed(300'000)}) {
    EXPECT_LT(packed_size(data, {.level = 1}), 1.015 * entropy_bytes(data));
  }
}

TEST(Huffman, ARunCostsAFewBytesAndNoiseIsStored) {
  EXPECT_LT(packed_size(bytes(200'000, std::byte{7}), {.level = 1}), 55);
  for (const int level : {1, 2, 3, 6}) {
    EXPECT_EQ(compress(noise(200'000), {.level = level}),
              compress(noise(200'000), {.method = method::stored}));
  }
}

TEST(Huffman, AByteThatTheSampleMissesStillGetsACode) {
  for (std::size_t place = 0; place < 100'000; place += 9973) {
    bytes data = periodic(100'001, 3);
    data[place] = data.back() = std::byte{0xEE};
    EXPECT_LT(packed_size(data, {.level = 1}), 30'000);
  }
}

TEST(Huffman, MostlyOneValueCostsLessThanABitAByte) {
  bytes data(100'000);
  for (std::size_t i = 0; i < data.size(); i += 1 + i * i % 700)
    data[i] = static_cast<std::byte>(i);
  EXPECT_LT(packed_size(data, {.level = 1}), 1000);
}

TEST(Huffman, FanoAndShannonCodesMakeOtherStreamsThatDecode) {
  const bytes data = join({text(8000), skewed(2000)});
  for (const int level : {1, 3}) {
    const double best = packed_size(data, {.level = level});
    for (const code_kind code : {code_kind::fano, code_kind::shannon}) {
      EXPECT_NEAR(packed_size(data, {.level = level, .code = code}), 1.03 * best, 0.04 * best);
      EXPECT_NE(compress(data, {.level = level, .code = code}), compress(data, {.level = level}));
    }
  }
}

TEST(Planes, FindNumbersOfAnyWidthOrderAndOffset) {
  constexpr std::size_t size = 40'000;
  for (const unsigned width : {2U, 4U, 8U}) {
    // Each step of the walk holds 10 bits.
    const double information = 10.0 / 8 * size / width;
    for (const bool big_endian : {false, true}) {
      for (std::size_t offset = 0; offset < width; ++offset) {
        const bytes data = join({text(offset), numbers(size, width, big_endian)});
        EXPECT_LT(packed_size(data, {.level = 1}), 1.12 * information) << width << ' ' << offset;
        EXPECT_LT(packed_size(data, {.level = 3}), 1.12 * information) << width << ' ' << offset;
      }
    }
  }
}

TEST(Payloads, BadSegmentsAreNamed) {
  EXPECT_EQ(decode(huffman_method, {5, 2}, 3), (row{2, 4, 6}));
  EXPECT_FAILS(corrupt, "left over", decode(huffman_method, {1, 2, 3}, 3));
  EXPECT_FAILS(corrupt, "past the end", decode(huffman_method, {0, 2}, 3));
  EXPECT_FAILS(corrupt, "kind of segment", decode(huffman_method, {8, 2}, 3));
  EXPECT_FAILS(corrupt, "stride", decode(huffman_method, {0x83, 2}, 3));
  EXPECT_FAILS(corrupt, "Huffman table", decode(huffman_method, {2, 0, 0, 0}, 30));
  EXPECT_FAILS(corrupt, "too many", decode(huffman_method, {3, 0, 3, 1, 0, 1, 0}, 8));
  EXPECT_FAILS(corrupt, "gaps run past", decode(huffman_method, {3, 0, 2, 1, 4, 1, 9}, 8));
}

TEST(Huffman, MutationsNeverReachOutsideExactBuffers) {
  EXPECT_GT(refused_mutations(huffman_method, 1500), 100);
}

}  // namespace
}  // namespace entz::test
