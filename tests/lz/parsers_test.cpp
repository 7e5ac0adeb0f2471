// What the parsers find and choose, with the method called directly so that no transform helps.
#include "huffman/payloads.hpp"
#include "methods/lz/match_tree.hpp"

namespace entz::test {
namespace {

constexpr std::array all_levels = {2, 3, 4, 5, 6, 7, 8, 9};

/// Also checks the round trip, on buffers exactly as large as the method asks for.
std::size_t coded_size(const row& data, int level, extent_list extents = {}) {
  const options settings{.level = level, .method = method::lz};
  row payload(data.size());
  row scratch(lz_method.encode_memory(data.size(), settings), static_cast<std::uint8_t>(level));
  payload.resize(lz_method.encode(data, extents, payload, settings, arena(scratch)));
  if (payload.empty()) return data.size();
  EXPECT_TRUE(decode(lz_method, payload, data.size()) == data) << level;
  return payload.size();
}

row twice(row data) {
  const row copy = data;
  data.insert(data.end(), copy.begin(), copy.end());
  return data;
}

/// Independent bytes with this many equally likely values.
row symbols(std::size_t size, unsigned values, std::uint64_t seed = 1) {
  row data = row_of(noise(size, seed));
  for (std::uint8_t& byte : data) byte = static_cast<std::uint8_t>(byte % values);
  return data;
}

/// Replaces each 0 and 1 by its rule, again and again.
row substitution_word(const row& zero, const row& one, std::size_t size) {
  row word = zero;
  for (std::size_t i = 1; word.size() < size; ++i) {
    const row& rule = word[i] == 0 ? zero : one;
    word.insert(word.end(), rule.begin(), rule.end());
  }
  return word;
}

TEST(LzKernels, MasksMatchAComparisonOfEachByte) {
  const row data = symbols(300, 2);
  for (std::size_t at = 0; at < 100; ++at) {
    const std::uint8_t* const a = &data[at];
    const std::uint8_t* const b = &data[2 * at + 1];
    std::uint64_t expected = 0;
    for (unsigned i = 0; i < 64; ++i) expected |= std::uint64_t{a[i] == b[i]} << i;
    EXPECT_EQ(lz::portable_flag_mask(load<lz::byte_lanes>(a) == load<lz::byte_lanes>(b)),
              expected & 0xFFFF);
    EXPECT_EQ(lz::equal_mask64(a, b), expected);
#if defined(__x86_64__)
    EXPECT_TRUE(best_isa() < isa::avx2 || lz::avx2_equal_mask64(a, b) == expected);
#endif
  }
}

TEST(MatchTree, FindsTheNearestMatchOfEachLengthAlthoughItsWalksShareTrees) {
  const row data = symbols(1500, 2);
  row memory(lz::match_tree::memory(data.size(), data.size()));
  arena scratch(memory);
  lz::match_tree tree(data, data.size(), {4, lz::match_tree::max_depth, 64}, scratch);
  tree.search(0, data.size());
  for (std::size_t position = 100; position < data.size() - 100; ++position) {
    // The nearest match that is longer than all nearer ones, and so on.
    std::vector<std::pair<std::size_t, std::size_t>> expected = {{position + 3, 0}};
    for (std::size_t offset = 1; offset < position; ++offset) {
      const std::size_t end = position + lz::match_length(&data[position], offset, &data.back());
      if (end > expected.back().first) expected.emplace_back(end, offset);
    }
    const auto found = tree.matches(position);
    ASSERT_GE(found.size(), std::min<std::size_t>(expected.size() - 1, 4));
    for (std::size_t i = 1; i < expected.size() && i <= found.size(); ++i) {
      const lz::tree_match match = found[found.size() - i];
      if (match.offset == position) break;
      ASSERT_EQ((std::pair<std::size_t, std::size_t>(match.end, match.offset)),
                expected[expected.size() - i])
          << position;
    }
  }
}

TEST(Parsers, SmallBlocksRoundTripAtEveryLevel) {
  for (const int level : all_levels) {
    for (std::size_t size = 1; size < 700; size += 1 + size / 12) {
      for (const row& data : {row_of(text(size, size)), row(size, 7), symbols(size, 2, size)})
        EXPECT_LE(coded_size(data, level), size);
    }
    EXPECT_LT(coded_size(twice(row_of(noise(40))), level), 60U);
  }
}

TEST(Parsers, TheOptimalParserBeatsLevelSixAndGainsWithEffort) {
  const row data = row_of(text(100'000));
  const std::size_t quick = coded_size(data, 7);
  EXPECT_LT(quick, coded_size(data, 6) * 99 / 100);
  EXPECT_LT(coded_size(data, 9), quick);
}

TEST(Parsers, SelfSimilarWordsCostAlmostNothing) {
  const row thue_morse = substitution_word({0, 1}, {1, 0}, 1 << 19);
  const row fibonacci = substitution_word({0, 1}, {0}, 1 << 19);
  for (const int level : all_levels) {
    EXPECT_LT(coded_size(thue_morse, level), 1000U) << level;
    EXPECT_LT(coded_size(fibonacci, level), 1000U) << level;
  }
}

TEST(Parsers, ADuplicateIsFoundAmongNoiseAndAmongFewSymbols) {
  constexpr std::size_t size = 300'001;
  const std::array<extent, 1> as_symbols = {{{2 * size, content::symbols}}};
  for (const int level : {2, 3, 6}) {
    EXPECT_LT(coded_size(twice(symbols(size, 256)), level), size * 102 / 100) << level;
    EXPECT_LT(coded_size(twice(symbols(size, 4)), level, as_symbols), size / 4 * 105 / 100)
        << level;
  }
}

TEST(Parsers, AMatchInNoiseResumesAfterEachEdit) {
  constexpr std::size_t size = 60'000;
  for (std::uint64_t seed = 1; seed <= 4; ++seed) {
    row data = twice(symbols(size + seed, 256, seed));
    for (std::size_t i = size; i < data.size(); i += 100) ++data[i];
    for (const int level : {2, 3, 4, 6})
      EXPECT_LT(coded_size(data, level), size * 115 / 100) << level << ' ' << seed;
  }
}

TEST(Parsers, EachExtentGetsTablesOfItsOwn) {
  constexpr std::uint32_t size = 5000;
  row data = symbols(4 * size, 16);
  for (std::size_t i = 0; i < data.size(); ++i) data[i] += static_cast<std::uint8_t>(i / size * 16);
  const std::vector<extent> extents(4, {size, content::symbols});
  for (const int level : {2, 6, 9})
    EXPECT_LT(coded_size(data, level, extents), data.size() * 51 / 100) << level;
}

TEST(Parsers, HolesOfZerosCostLittleAndSpoilNothing) {
  const row plain = row_of(text(40'000));
  row holed;
  for (std::size_t i = 0; i < plain.size(); ++i) {
    if (i % 4000 == 0) holed.resize(holed.size() + 20'000 + i);
    holed.push_back(plain[i]);
  }
  for (const int level : {3, 6, 7})
    EXPECT_LT(coded_size(holed, level), coded_size(plain, level) * 110 / 100) << level;
}

TEST(Parsers, TheOptimalLevelsKeepWithinTheirMemory) {
  // Beside the method's own: the block, its payload, and the copies that transforms make.
  const options settings{.level = 9, .method = method::lz};
  const std::size_t block = lz_method.plan(settings).block_size;
  EXPECT_LE(lz_method.encode_memory(block, settings) + 4 * block, 512U << 20);
  EXPECT_LE(lz_method.decode_memory(block, 0) + 3 * block, 96U << 20);
}

}  // namespace
}  // namespace entz::test
