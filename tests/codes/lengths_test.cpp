// Code lengths and their cost: the textbook values, the theorems, and the codec's byte codes.
#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "codes/byte_code.hpp"
#include "helpers.hpp"

namespace entz::test {
namespace {

constexpr double four_places = 0.00005;
constexpr double exactly = 1e-11;

double cost(const distribution& source, code_kind kind) {
  return expected_length(source, make_lengths(source, kind));
}

void expect_costs(const std::vector<double>& counts, double least, std::array<double, 3> costs) {
  std::vector<double> probabilities = counts;
  for (double& weight : probabilities) weight /= std::reduce(counts.begin(), counts.end());
  for (const distribution source : {counts, probabilities}) {
    EXPECT_NEAR(entropy(source), least, four_places);
    for (std::size_t i = 0; i < costs.size(); ++i) {
      EXPECT_NEAR(cost(source, all_kinds[i]), costs[i], four_places) << "code " << i;
    }
  }
}

TEST(Textbook, EnglishLetters) {
  expect_costs({575, 128, 263, 285, 913, 173, 133, 313, 599, 6,  84,  335, 235, 596,
                689, 192, 8,   508, 567, 706, 334, 69,  119, 73, 164, 7,   1928},
               4.1089, {4.1454, 4.1763, 4.6629});
  expect_costs({680, 125, 230, 430, 1060, 180, 160, 510, 700, 16, 70,  330, 200, 670,
                625, 150, 8,   500, 630,  750, 230, 80,  190, 10, 160, 8,   1660},
               4.1289, {4.1546, 4.1797, 4.5875});
}

TEST(Textbook, SmallSources) {
  expect_costs({50, 40, 9, 1}, 1.4079, {1.6, 1.6, 1.73});
  expect_costs({30, 20, 15, 10, 10, 8, 4, 3}, 2.6894, {2.72, 2.72, 3.15});
  expect_costs({20, 12, 10, 6, 5, 3, 2, 2}, 2.5977, {2.65, 2.65, 3.0833});
}

TEST(Textbook, FanoIsNotOptimal) {
  expect_costs({15, 7, 6, 6, 5}, 2.1858, {2.2308, 2.2821, 2.6154});
}

TEST(Textbook, FanoTakesTheFirstOfTwoEqualCuts) {
  EXPECT_EQ(fano_lengths({1, 1, 1}), (code_lengths{1, 2, 2}));
  EXPECT_EQ(fano_lengths({0.1, 0.1, 0.1, 0.1, 0.1}), (code_lengths{2, 2, 2, 3, 3}));
}

TEST(Textbook, HuffmanBreaksTiesTowardsLeastVariance) {
  const distribution source{4, 2, 2, 1, 1};
  EXPECT_EQ(huffman_lengths(source), (code_lengths{2, 2, 2, 3, 3}));
  EXPECT_NEAR(expected_length(source, {2, 2, 2, 3, 3}), 2.2, exactly);
  EXPECT_NEAR(expected_length(source, {1, 2, 3, 4, 4}), 2.2, exactly);
  EXPECT_NEAR(length_variance(source, {2, 2, 2, 3, 3}), 0.16, exactly);
  EXPECT_NEAR(length_variance(source, {1, 2, 3, 4, 4}), 1.36, exactly);
}

TEST(Textbook, BlockAndCommaCodes) {
  for (const code_kind kind : all_kinds) {
    for (unsigned bits = 1; bits <= 10; ++bits) {
      EXPECT_EQ(make_lengths(std::vector(1U << bits, 0.3), kind), code_lengths(1U << bits, bits));
    }
    EXPECT_EQ(make_lengths({16, 8, 4, 2, 1, 1}, kind), (code_lengths{1, 2, 3, 4, 5, 5}));
  }
}

TEST(Textbook, FibonacciWeightsGiveTheDeepestTree) {
  std::vector<double> weights = fibonacci(60);
  EXPECT_EQ(std::ranges::max(huffman_lengths(weights)), 59U);
  for (const unsigned limit : {6U, 15U, 58U}) {
    const code_lengths lengths = huffman_lengths(weights, limit);
    EXPECT_LE(std::ranges::max(lengths), limit);
    EXPECT_TRUE(kraft_sum(lengths).complete);
  }
  EXPECT_EQ(huffman_lengths({1, 1, 2, 3, 5, 8}, 3), (code_lengths{3, 3, 3, 3, 2, 2}));
}

TEST(Manual, LengthsExample) {
#include "examples/lengths.inc"
  EXPECT_EQ(lengths, (code_lengths{1, 2, 3, 3}));
  EXPECT_EQ(words, (std::vector<std::string>{"0", "10", "110", "111"}));
  EXPECT_NEAR(least, 1.4079, four_places);
  EXPECT_NEAR(cost, 1.6, exactly);
}

TEST(Weights, BadOnesAreNamed) {
  EXPECT_FAILS(bad_option, "symbol 1 is negative", huffman_lengths({1, -1}));
  EXPECT_FAILS(bad_option, "symbol 0 is NaN", fano_lengths({NAN, 1}));
  EXPECT_FAILS(bad_option, "symbol 2 is infinite", entropy({1, 1, INFINITY}));
  EXPECT_FAILS(bad_option, "all weights are zero", shannon_lengths({0, 0}));
  EXPECT_FAILS(bad_option, "5 symbols do not fit", huffman_lengths({1, 1, 1, 1, 1}, 2));
  EXPECT_FAILS(bad_option, "do not fit", huffman_lengths({1}, 0));
  EXPECT_FAILS(bad_option, "alphabets differ", expected_length({1, 1}, {1}));
  EXPECT_FAILS(bad_option, "alphabets differ", relative_entropy({1, 1}, {1}));
  EXPECT_FAILS(bad_option, "no codeword", expected_length({1, 1}, {1, 0}));
  EXPECT_FAILS(bad_option, "Kraft", redundancy({1, 1, 1}, {1, 1, 1}));
}

TEST(Weights, EmptyLoneAndUnusedSymbolsWork) {
  for (const code_kind kind : all_kinds) {
    EXPECT_EQ(make_lengths({}, kind), code_lengths{});
    EXPECT_EQ(make_lengths({0, 7, 0}, kind), (code_lengths{0, 1, 0}));
    EXPECT_EQ(make_lengths({0, 7, 0, 7}, kind), (code_lengths{0, 1, 0, 1}));
  }
  EXPECT_EQ(entropy({}), 0);
  EXPECT_FALSE(std::signbit(entropy({7})));
  EXPECT_EQ(entropy({7}), 0);
  EXPECT_EQ(redundancy({}, {}).total, 0);
  EXPECT_EQ(redundancy({7}, {1}).unused_budget, 1);
}

TEST(Weights, TheWholeRangeOfDoublesWorks) {
  std::vector<double> weights;
  for (int exponent = -1000; exponent <= 1023; ++exponent)
    weights.push_back(std::ldexp(1, exponent));
  weights.insert(weights.end(), 2, 0x1p1023);
  for (const code_kind kind : all_kinds) {
    EXPECT_TRUE(kraft_sum(make_lengths(weights, kind)).satisfied);
    EXPECT_NEAR(cost(weights, kind), 2.5, exactly);
  }
  EXPECT_NEAR(entropy(weights), 2.5, exactly);
  EXPECT_TRUE(kraft_sum(huffman_lengths(weights, 100)).complete);
  EXPECT_EQ(huffman_lengths({1e308, 1e308, 5e-324}), (code_lengths{1, 2, 2}));
  EXPECT_NEAR(entropy({1e308, 1e308, 5e-324}), 1, exactly);
  EXPECT_EQ(shannon_lengths({1, 1, 1e-20}), (code_lengths{2, 2, 68}));
  EXPECT_NEAR(redundancy({1, 1}, {2000, 2000}).unused_budget, 1999, exactly);
}

TEST(Weights, AMillionSymbolsWork) {
  std::vector<double> zipf(1'000'000);
  for (std::size_t i = 0; i < zipf.size(); ++i) zipf[i] = 1.0 / double(i * 7919 % zipf.size() + 1);
  const distribution source(zipf);
  const double best = cost(source, code_kind::huffman);
  EXPECT_LT(best, entropy(source) + 0.1);
  EXPECT_GT(cost(source, code_kind::fano), best);
  const code_lengths limited = huffman_lengths(source, 22);
  EXPECT_GT(expected_length(source, limited), best);
  EXPECT_TRUE(kraft_sum(limited).complete);
}

TEST(Measures, RelativeEntropy) {
  EXPECT_NEAR(relative_entropy({1, 1}, {1, 3}), 1 - std::log2(3) / 2, exactly);
  EXPECT_EQ(relative_entropy({1, 3}, {0.25, 0.75}), 0);
  EXPECT_EQ(relative_entropy({1, 0}, {1, 1}), 1);
  EXPECT_EQ(relative_entropy({1, 1}, {1, 0}), INFINITY);
}

TEST(Theorems, CodesLieBetweenEntropyAndEntropyPlusOne) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 2000; ++trial) {
    const distribution source = random_counts(random, 2 + random() % 80, 24);
    const double best = cost(source, code_kind::huffman);
    ASSERT_LE(entropy(source), best + exactly);
    for (const code_kind kind : all_kinds) {
      const kraft_total sum = kraft_sum(make_lengths(source, kind));
      ASSERT_TRUE(kind == code_kind::shannon ? sum.satisfied : sum.complete);
      ASSERT_LE(best, cost(source, kind) + exactly);
      ASSERT_LT(cost(source, kind), entropy(source) + 1);
    }
  }
}

TEST(Theorems, RedundancyIsMismatchPlusUnusedBudget) {
  std::mt19937 random(2);
  for (int trial = 0; trial < 500; ++trial) {
    const distribution source = random_counts(random, 2 + random() % 40, 16);
    const code_lengths lengths = shannon_lengths(random_counts(random, source.size(), 16));
    std::vector<double> ideal;
    for (const unsigned length : lengths) ideal.push_back(std::pow(0.5, length));
    const code_redundancy parts = redundancy(source, lengths);
    ASSERT_NEAR(parts.total, expected_length(source, lengths) - entropy(source), exactly);
    ASSERT_NEAR(parts.mismatch, relative_entropy(source, ideal), exactly);
    ASSERT_NEAR(parts.unused_budget, -std::log2(kraft_sum(lengths).value), exactly);
  }
}

TEST(Theorems, ProbabilitiesGiveTheCodeOfTheirCounts) {
  std::mt19937 random(3);
  for (int trial = 0; trial < 2000; ++trial) {
    const distribution counts = random_counts(random, 2 + random() % 10, 4);
    std::vector<double> shares;
    while (shares.size() < counts.size()) shares.push_back(counts.probability(shares.size()));
    for (const code_kind kind : all_kinds) {
      ASSERT_EQ(make_lengths(shares, kind), make_lengths(counts, kind));
    }
  }
}

/// The sums of count * length and of count * length^2: least cost first, then least variance.
using moments = std::pair<std::uint64_t, std::uint64_t>;

/// Tries every rising sequence of lengths on falling counts, with `budget` in units of 2^-limit.
moments search(std::span<const std::uint32_t> counts, unsigned shortest, unsigned limit,
               unsigned budget) {
  if (counts.empty()) return {};
  moments best{UINT32_MAX, 0};
  for (unsigned length = shortest; length <= limit; ++length) {
    const unsigned price = 1U << (limit - length);
    if (price > budget) continue;
    const moments rest = search(counts.subspan(1), length, limit, budget - price);
    const std::uint64_t bits = std::uint64_t{counts[0]} * length;
    best = std::min(best, {rest.first + bits, rest.second + bits * length});
  }
  return best;
}

TEST(Theorems, HuffmanMatchesBruteForceUnderEveryLimit) {
  std::mt19937 random(4);
  for (int trial = 0; trial < 400; ++trial) {
    std::vector<std::uint32_t> counts = random_counts(random, 2 + random() % 8, 10);
    std::sort(counts.rbegin(), counts.rend());
    const auto size = static_cast<unsigned>(counts.size());
    for (unsigned limit = size; limit > 0 && (1U << limit) >= size; --limit) {
      const code_lengths lengths = huffman_lengths(counts, limit);
      moments found;
      for (std::size_t i = 0; i < size; ++i) {
        found.first += std::uint64_t{counts[i]} * lengths[i];
        found.second += std::uint64_t{counts[i]} * lengths[i] * lengths[i];
      }
      const moments best = search(counts, 1, limit, 1U << limit);
      ASSERT_TRUE(kraft_sum(lengths).complete);
      ASSERT_LE(std::ranges::max(lengths), limit);
      ASSERT_EQ(found.first, best.first);
      ASSERT_TRUE(limit < size || found.second == best.second);
    }
  }
}

/// Package-merge as published, with whole lists.
std::uint64_t least_bits(const std::vector<std::uint32_t>& counts, unsigned limit) {
  std::vector<std::uint64_t> list;
  for (unsigned depth = 0; depth < limit; ++depth) {
    std::vector<std::uint64_t> next(counts.begin(), counts.end());
    for (std::size_t i = 1; i < list.size(); i += 2) next.push_back(list[i - 1] + list[i]);
    std::sort(next.begin(), next.end());
    list = next;
  }
  return std::reduce(list.data(), list.data() + 2 * counts.size() - 2);
}

code_lengths byte_code(const std::vector<std::uint32_t>& counts, code_kind kind, unsigned limit) {
  std::array<std::uint32_t, 256> padded{};
  std::copy(counts.begin(), counts.end(), padded.begin());
  std::array<std::uint8_t, 256> lengths;
  lengths.fill(99);
  byte_code_lengths(padded, kind, limit, lengths);
  return {lengths.data(), lengths.data() + counts.size()};
}

TEST(ByteCode, IsCompleteAndLimitedAndHuffmanIsOptimal) {
  std::mt19937 random(5);
  for (unsigned trial = 0; trial < 765; ++trial) {
    std::vector<std::uint32_t> used = random_counts(random, 2 + trial % 255, 22);
    if (trial % 7 == 0) used[0] = 1 << 29;
    std::vector<std::uint32_t> counts = used;
    counts.resize(256);
    std::shuffle(counts.begin(), counts.end(), random);
    const unsigned limit = 8 + trial % 8;
    for (const code_kind kind : all_kinds) {
      const code_lengths lengths = byte_code(counts, kind, limit);
      ASSERT_TRUE(kraft_sum(lengths).complete);
      ASSERT_LE(std::ranges::max(lengths), limit);
      std::uint64_t bits = 0;
      for (std::size_t symbol = 0; symbol < counts.size(); ++symbol) {
        ASSERT_EQ(lengths[symbol] == 0, counts[symbol] == 0);
        bits += std::uint64_t{counts[symbol]} * lengths[symbol];
      }
      ASSERT_TRUE(kind != code_kind::huffman || bits == least_bits(used, limit)) << trial;
    }
  }
}

TEST(ByteCode, FollowsTheChosenRule) {
  EXPECT_EQ(byte_code({30, 14, 13, 12, 10}, code_kind::huffman, 11), (code_lengths{1, 3, 3, 3, 3}));
  EXPECT_EQ(byte_code({30, 14, 13, 12, 10}, code_kind::fano, 11), (code_lengths{2, 2, 2, 3, 3}));
  const std::vector<std::uint32_t> counts{30, 20, 15, 11, 10, 8, 4, 3};
  EXPECT_EQ(byte_code(counts, code_kind::shannon, 11), complete_lengths(shannon_lengths(counts)));
  EXPECT_NE(byte_code(counts, code_kind::shannon, 11), huffman_lengths(counts));
}

}  // namespace
}  // namespace entz::test
