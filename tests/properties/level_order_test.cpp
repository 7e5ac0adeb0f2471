// A higher level never gives a much larger file. Each family runs with one seed; to try others,
// give
// --gtest_shuffle, with --gtest_repeat=N or --gtest_random_seed=N.
#include <gtest/gtest.h>
#include <entz/codec.hpp>

#include "methods/method.hpp"
#include "properties/families.hpp"

namespace entz::test {
namespace {

constexpr std::size_t input_size = 192 << 10;

class NativeLevelOrder : public testing::TestWithParam<std::string> {};

std::vector<std::string> family_names() {
  std::vector<std::string> names;
  names.reserve(families.size());
  for (const auto& each : families) names.push_back(each.first);
  return names;
}

INSTANTIATE_TEST_SUITE_P(Families, NativeLevelOrder, testing::ValuesIn(family_names()),
                         [](const auto& info) { return info.param; });

TEST_P(NativeLevelOrder, Holds) {
  const int seed = GTEST_FLAG_GET(shuffle) ? testing::UnitTest::GetInstance()->random_seed() : 1;
  std::mt19937 random(static_cast<unsigned>(seed));
  const bytes data = families.at(GetParam())(input_size, random);
  // The least size at the levels so far. Every bound allows 0.1% of the input besides.
  std::size_t least = SIZE_MAX;
  const auto expect_within = [&](std::size_t percent, const options& settings) {
    const bytes packed = compress(data, settings);
    EXPECT_LE(packed.size(), least + least * percent / 100 + data.size() / 1000)
        << "level " << settings.level << (settings.method == method::lz ? "e" : "") << ", seed "
        << seed;
    EXPECT_TRUE(decompress(packed) == data);
    return packed.size();
  };
  least = compress(data, {.level = 1}).size();
  for (int level = 2; level <= 6; ++level)
    least = std::min(least, expect_within(10, {.level = level}));
  expect_within(1, {.level = 9, .method = method::lz});
  for (int level = 7; level <= 9; ++level)
    least = std::min(least, expect_within(1, {.level = level}));
}

// A smaller block would hide far repeats that the level below finds.
TEST(LevelOrder, BlocksNeverShrinkAsTheLevelRises) {
  for (const method name : {method::automatic, method::lz}) {
    std::size_t below = 0;
    for (int level = 1; level <= 9; ++level) {
      const options settings = {.level = level, .method = name};
      const std::size_t size = choose_method(settings).unit->plan(settings).block_size;
      EXPECT_GE(size, below) << level;
      below = size;
    }
  }
}

}  // namespace
}  // namespace entz::test
