// A transform that suits a table by itself must not lose what plain lz gains from its copies.
#include "reference/generator.hpp"
#include "transforms/samples.hpp"

namespace entz::test {
namespace {

/// Versions of one table, which differ in about one row in thirty and in where they start.
bytes table(std::size_t rows, std::uint64_t version, bool binary) {
  reference::dice values(1);
  reference::dice edits(version);
  std::string text;
  for (std::size_t row = 0, time = 1'700'000'000; row < rows; ++row, time += values.below(9)) {
    const std::array<std::size_t, 3> fields = {time, 5000 + values.below(900), values.below(4)};
    if (edits.one_in(30)) continue;
    for (const std::size_t& field : fields) {
      for (unsigned shift = 0; binary && shift < 32; shift += 8)
        text += static_cast<char>(field >> shift);
      if (!binary) text += std::to_string(field) + (&field == &fields.back() ? "\n" : ",");
    }
  }
  return to_bytes(text);
}

TEST(Planner, ATableAloneIsTransformedAtEachEffort) {
  for (const bool binary : {false, true}) {
    const bytes data = table(6000, 1, binary);
    for (const options& settings : {options{}, options{.level = 7, .method = method::lz}})
      EXPECT_LT(block_of(data, settings).payload.size(), plain_size(data, settings) * 9 / 10);
  }
}

TEST(Planner, ASmallTableIsTransformedOnlyIfItIsAFairShareOfItsBlock) {
  const bytes small = table(1200, 1, false);
  const auto tables_beside = [&](std::size_t times) {
    return std::ranges::count(find_regions(join({small, noise(times * small.size())})),
                              region_kind::columns, &region_info::kind);
  };
  EXPECT_EQ(tables_beside(16), 1);
  EXPECT_EQ(tables_beside(40), 0);
}

TEST(Planner, VersionsOfATableDoNotLoseToPlainLz) {
  for (const bool binary : {false, true}) {
    for (const std::size_t rows : {1000U, 8000U}) {
      for (const std::uint64_t step : {0U, 1U}) {
        std::vector<bytes> files;
        for (std::uint64_t copy = 0; copy < 6; ++copy)
          files.push_back(tar_member("table", table(rows, copy * step, binary)));
        const bytes data = join(files);
        const reference::coded_block block = block_of(data);
        EXPECT_TRUE(block.by_codec() == data);
        EXPECT_LE(block.payload.size(), plain_size(data) * 101 / 100) << binary << rows << step;
      }
    }
  }
}

}  // namespace
}  // namespace entz::test
