// The records transform by itself, with the classifier bypassed, against the second decoder.
#include <gtest/gtest.h>

#include <optional>

#include "api/stream.hpp"
#include "methods/method.hpp"
#include "records/tables.hpp"
#include "reference/decoder/records.hpp"
#include "reference/generator/records.hpp"
#include "support/errors.hpp"
#include "support/streams.hpp"
#include "transforms/records/records.hpp"

namespace entz::test {
namespace {

byte_span writable(bytes& data) {
  return {reinterpret_cast<std::uint8_t*>(data.data()), data.size()};
}

bytes bytes_of(std::initializer_list<unsigned> values) {
  bytes made;
  for (const unsigned value : values) made.push_back(static_cast<std::byte>(value));
  return made;
}

/// The region rebuilt, followed by what is left of the streams.
bytes undone(bytes region, const bytes& streams) {
  bytes scratch(records_transform.decode_memory(region.size()), std::byte{0xA5});
  byte_view rest = as_numbers(streams);
  records_transform.undo(writable(region), 0, rest, arena(writable(scratch)));
  return join({region, slice(streams, streams.size() - rest.size())});
}

bytes undone_by_the_page(bytes region, const bytes& streams) {
  reference::input rest(streams);
  reference::rebuild_records(region, rest);
  return join({region, slice(streams, streams.size() - rest.rest().size())});
}

/// Room for the streams of a region, and the scratch memory that the transform asks for.
struct workbench {
  workbench(std::size_t size, std::size_t room_size)
      : room(room_size), scratch(records_transform.encode_memory(size), std::byte{0x5A}) {}

  [[nodiscard]] bytes written() const { return slice(room, 0, streams.bytes().size()); }

  bytes room, scratch;
  std::vector<extent> extents = std::vector<extent>(64);
  stream_writer streams{writable(room), extents};
};

TEST(RecordsFormat, TheExampleOnThePageIsRight) {
  const bytes region =
      bytes_of({1, 0, 1, 0xFF, 'N', 'L', 2, 0, 2, 0x0F, 'D', 'E', 2, 0x10, 3, 0x0F, 'N', 'L'});
  const bytes streams = join({bytes_of({6, 0, 5, 4, 5, 2, 0x18, 2}), bytes_of({0, 1, 1, 1, 0, 0}),
                              bytes_of({0xFF, 0x0F, 0xFF, 1, 0, 1}), to_bytes("NLDENL")});
  EXPECT_EQ(undone(bytes(18), streams), region);
  EXPECT_EQ(undone_by_the_page(bytes(18), streams), region);
}

TEST(RecordsFormat, AnyLayoutOfAnyBytesIsSplitAndJoinedAsThePageSays) {
  std::set<unsigned> tags;
  std::set<unsigned> range_widths;
  for (std::uint64_t seed = 1; seed <= 400; ++seed) {
    SCOPED_TRACE(seed);
    reference::dice random(seed);
    // Some have rows for several tiles at the widest stride.
    const std::size_t size = 2 + random.up_to(seed % 20 == 0 ? 150'000 : 6'000);
    const bytes data = seed % 3 == 0 ? skewed(size, seed) : noise(size, seed);
    bytes region = data;
    reference::output made;
    reference::split_records(random, region, made);
    ASSERT_EQ(undone(region, made.written), data);
    ASSERT_EQ(undone_by_the_page(region, made.written), data);

    std::vector<records::field> room(records::max_stride);
    byte_view description = as_numbers(made.written);
    const records::layout form = records::take_layout(description, size, room.data());
    workbench bench(size, size + records::description_room(form.fields.size()));
    region = data;
    ASSERT_TRUE(records::move_to_streams(writable(region), form, bench.streams,
                                         arena(writable(bench.scratch))));
    ASSERT_EQ(bench.written(), made.written);
    ASSERT_EQ(undone(region, made.written), data);
    for (const records::field& each : form.fields) {
      if (each.number) tags.insert(each.width + (each.big_endian ? 4U : 0U) + 8U * each.order);
      if (each.starts_range()) range_widths.insert(each.width);
    }
  }
  EXPECT_EQ(tags.size(), 24U);
  EXPECT_EQ(range_widths.size(), 4U);
}

TEST(RecordsFormat, AnyStrideOnNearTablesAndNoiseIsUndoneOrDeclined) {
  const bytes table = address_ranges(9000);
  const std::vector<bytes> inputs = {table,
                                     join({slice(table, 0, 50'001), slice(table, 70'000)}),
                                     join({sound(9000, 3, 2), text(9000), bytes(9000)}),
                                     readings(256, 1024),
                                     pixels(256),
                                     noise(40'000),
                                     bytes(40'000),
                                     bytes(1)};
  int applied = 0;
  int declined = 0;
  for (const bytes& data : inputs) {
    for (const unsigned stride : {0U, 1U, 2U, 3U, 5U, 6U, 24U, 48U, 156U, 1024U, 1025U}) {
      SCOPED_TRACE(std::to_string(data.size()) + " bytes, stride " + std::to_string(stride));
      bytes region = data;
      workbench bench(data.size(), streams_room(data.size()));
      if (records_transform.apply(writable(region), 0, stride, bench.streams,
                                  arena(writable(bench.scratch)))) {
        ++applied;
        ASSERT_EQ(undone(region, bench.written()), data);
        ASSERT_EQ(undone_by_the_page(region, bench.written()), data);
      } else {
        ++declined;
        ASSERT_EQ(region, data);
        ASSERT_TRUE(bench.written().empty());
      }
    }
  }
  EXPECT_GE(applied, 6);
  EXPECT_GE(declined, 33);
}

TEST(RecordsFormat, ATableWhoseStreamsWouldNotFitIsLeftAlone) {
  const bytes data = address_ranges(3000);
  bytes region = data;
  workbench bench(data.size(), data.size());
  EXPECT_FALSE(records_transform.apply(writable(region), 0, 24, bench.streams,
                                       arena(writable(bench.scratch))));
  EXPECT_EQ(region, data);
  EXPECT_TRUE(bench.written().empty());
}

TEST(RecordsFormat, EachHostileDescriptionIsRefusedWithItsCause) {
  const std::vector<std::pair<bytes, const char*>> cases = {
      {bytes_of({1, 0, 0, 0}), "size is out of range"},
      {bytes_of({0x81, 8, 0}), "size is out of range"},
      {bytes_of({4, 4, 3, 0}), "out of place"},
      {bytes_of({33, 0, 24, 33}), "out of place"},
      {bytes_of({20, 13, 24, 20}), "out of place"},
      {bytes_of({4, 0, 25, 0}), "no known kind"},
      {bytes_of({4, 0, 24, 0}), "do not fill"},
      {bytes_of({4, 0, 24, 0x84, 0x80, 4}), "do not fill"},
      {bytes_of({4, 0, 1, 0, 2, 0}), "do not fill"},
      {bytes_of({4, 0, 1, 0, 1, 1}), "out of reach"},
      {bytes_of({4, 0, 1, 0, 1, 4}), "out of reach"},
      {bytes_of({4, 0, 1, 2, 1, 0}), "has no end"},
      {bytes_of({4, 0, 1, 2, 5, 2}), "has no end"},
      {bytes_of({4, 0, 1, 2, 24, 2}), "has no end"},
      {bytes_of({4, 0, 9, 2, 9, 2}), "has no end"},
      {bytes_of({5, 0, 1, 2, 1, 2, 0, 0}), "has no end"}};
  for (const auto& [description, cause] : cases) {
    const bytes streams = join({description, bytes(32)});
    EXPECT_FAILS(corrupt, cause, undone(bytes(32), streams));
    EXPECT_THROW(undone_by_the_page(bytes(32), streams), reference::refusal) << cause;
  }
  EXPECT_FAILS(corrupt, "cut short", undone(bytes(32), join({bytes_of({4, 0, 3, 0}), bytes(31)})));
}

TEST(RecordsFormat, BothDecodersAgreeOnEveryCutAndFlippedBitOfADescription) {
  const auto outcome = [](auto decode, const bytes& streams) -> std::optional<bytes> {
    try {
      return decode(bytes(60), streams);
    } catch (const error& failure) {
      EXPECT_EQ(failure.code(), errc::corrupt);
    } catch (const reference::refusal&) {
    }
    return std::nullopt;
  };
  for (std::uint64_t seed = 1; seed <= 16; ++seed) {
    reference::dice random(seed);
    bytes region = noise(60, seed);
    reference::output made;
    reference::split_records(random, region, made);
    for (std::size_t size = 0; size < made.written.size(); ++size)
      ASSERT_FALSE(outcome(undone, slice(made.written, 0, size)));
    for (std::size_t bit = 0; bit < 8 * 24; ++bit) {
      bytes streams = join({made.written, noise(24)});
      streams[bit / 8] ^= std::byte{1} << bit % 8;
      ASSERT_EQ(outcome(undone, streams), outcome(undone_by_the_page, streams))
          << seed << ' ' << bit;
    }
  }
}

TEST(RecordsFormat, WorkingMemoryIsSmallAndNeverFallsWithSize) {
  const std::size_t trial = lz_method.encode_memory(128 << 10, {.level = 2});
  std::size_t last = 0;
  for (std::size_t size = 1; size <= 8 << 20; size += size / 3 + 1) {
    EXPECT_GE(records_transform.encode_memory(size), last);
    last = records_transform.encode_memory(size);
    EXPECT_LT(last, trial + (1 << 20));
    EXPECT_LT(records_transform.decode_memory(size), 32U << 10);
  }
}

}  // namespace
}  // namespace entz::test
