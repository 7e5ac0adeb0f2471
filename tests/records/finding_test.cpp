// What the encoder finds unaided, and what that gains.
#include <gtest/gtest.h>
#include <entz/regions.hpp>

#include "api/stream.hpp"
#include "records/tables.hpp"
#include "support/streams.hpp"
#include "transforms/records/stride.hpp"

namespace entz::test {
namespace {

/// Also checks the round trip, by both decoders if `by_the_page`.
double packed_size(const bytes& data, const options& settings = {}, bool by_the_page = false) {
  const bytes packed = compress(data, settings);
  EXPECT_TRUE(decompress(packed) == data);
  EXPECT_TRUE(!by_the_page || reference::decode(packed) == data);
  return static_cast<double>(packed.size());
}

TEST(RecordsFinding, AnyStrideIsFoundWithBothEdges) {
  for (const std::size_t stride : {5U, 7U, 12U, 37U, 64U, 100U, 215U, 512U, 1023U, 1024U}) {
    SCOPED_TRACE(stride);
    const bytes table = readings(std::max<std::size_t>(300, 60'000 / stride), stride);
    const std::size_t start = 20'001 + 13 * stride;
    const bytes data = join({text(start), table, noise(9000, 2)});
    const region found = records::find_table(as_numbers(data));
    EXPECT_EQ(found.parameter, stride);
    EXPECT_NEAR(static_cast<double>(found.start), static_cast<double>(start), 128);
    EXPECT_NEAR(static_cast<double>(found.start + found.size),
                static_cast<double>(start + table.size()), 128);
  }
}

TEST(RecordsFinding, AStretchThatRepeatsAtAMultipleDoesNotSetTheStride) {
  const bytes table = readings(40'000, 6);
  const bytes data = join({join({1200, slice(table, 0, 30)}), table});
  EXPECT_EQ(records::find_table(as_numbers(data)).parameter, 6U);
}

TEST(RecordsFinding, ALongTableEndsWhereItsRowsDo) {
  const bytes table = readings(150'000, 20);
  const region found = records::find_table(as_numbers(join({table, text(600'000)})));
  EXPECT_NEAR(static_cast<double>(found.start + found.size), static_cast<double>(table.size()),
              128);
}

TEST(RecordsFinding, NothingIsFoundWhereThereIsNoTable) {
  for (const bytes& data : {text(500'000), noise(500'000), skewed(500'000), bytes(500'000),
                            numbers(500'000, 1), readings(100, 24), bytes()})
    EXPECT_EQ(records::find_table(as_numbers(data)).size, 0U);
}

TEST(RecordsFinding, SilenceDoesNotEndASound) {
  const bytes data = join({sound(20'000, 2, 1), bytes(30'000), sound(20'000, 2, 1)});
  EXPECT_EQ(records::find_table(as_numbers(data)).size, data.size());
}

TEST(RecordsFinding, EachKindOfTableCostsLittleMoreThanWhatIsRandomInIt) {
  struct example {
    bytes data;
    std::size_t stride;
    /// What its generator draws for a row, and a fifth for lz and for noise that differences
    /// double.
    double bits;
  };
  for (const auto& [data, stride, bits] :
       {example{address_ranges(12'000), 24, 20}, example{sound(30'000, 2, 1), 2, 7.2},
        example{sound(20'000, 3, 2), 6, 10}, example{pixels(40'000), 3, 8.5},
        example{readings(6000, 20), 20, 42}}) {
    SCOPED_TRACE(stride);
    const std::vector<region_info> regions = find_regions(data);
    ASSERT_EQ(regions.size(), 1U);
    EXPECT_EQ(regions[0].kind, region_kind::records);
    EXPECT_EQ(regions[0].stride, stride);
    EXPECT_GT(regions[0].saved, 0);
    const std::size_t rows = data.size() / stride;
    EXPECT_LT(8 * packed_size(data, {}, true) / static_cast<double>(rows), bits);
  }
}

TEST(RecordsFinding, ATableCostsTheSameAtAnyOffsetAmongOtherData) {
  for (const bytes& table : {address_ranges(12'000), sound(20'000, 3, 2), pixels(40'000)}) {
    const double alone = packed_size(table);
    for (const std::size_t offset : {1U, 513U, 20'002U, 70'003U}) {
      const bytes before = text(offset);
      const bytes after = text(10'000, 2);
      const double among = packed_size(join({before, table, after}));
      // lz hashes a small block differently, so the text is priced in one of the same size.
      const double around = packed_size(join({before, after, bytes(table.size())}));
      EXPECT_LT(among - around, 1.05 * alone) << offset;
    }
  }
}

TEST(RecordsFinding, NativeNoLevelLosesWhatALowerOneGains) {
  for (const bytes& table : {address_ranges(9000), sound(20'000, 3, 2), readings(400, 300)}) {
    const double usual = packed_size(table);
    for (const options& settings :
         {options{.level = 6}, options{.level = 7}, options{.level = 9, .method = method::lz}})
      EXPECT_LT(packed_size(table, settings), (settings.level > 6 ? 1.01 : 1.1) * usual)
          << table.size() << " bytes at level " << settings.level;
  }
}

TEST(RecordsFinding, PlainArraysOfNumbersAreLeftToTheBytePlanes) {
  bytes floats = noise(400'000);
  for (std::size_t top = 3; top < floats.size(); top += 4)
    floats[top] = std::byte{0x3C} | (floats[top] & std::byte{1});
  EXPECT_EQ(records::find_table(as_numbers(floats)).parameter, 4U);
  EXPECT_TRUE(find_regions(floats).empty());
}

}  // namespace
}  // namespace entz::test
