// Round trips with the classifier bypassed, and hostile streams, put to both decoders.
#include <gtest/gtest.h>

#include "columns/tables.hpp"
#include "reference/generator/columns.hpp"
#include "support/errors.hpp"
#include "transforms/columns/format.hpp"

namespace entz::test {
namespace {

/// Returns whether there are streams.
bool check(const std::optional<bytes>& streams, const std::string& text) {
  if (!streams) return false;
  EXPECT_TRUE(join_by_codec(*streams, text.size()) == text);
  EXPECT_TRUE(join_by_reference(*streams, text.size()) == text);
  return true;
}

bool round_trip(const std::string& text, char separator) {
  return check(split(text, separator), text);
}

bool round_trip_by_any_plan(dice& random, const std::string& text, char separator) {
  std::vector<columns::field_plan> fields(
      std::min(1 + random.up_to(6), columns::most_fields(text.size())));
  std::size_t end = 0;
  for (columns::field_plan& field : fields) {
    const auto kind = static_cast<columns::field_kind>(random.below(4));
    const std::size_t most = kind == columns::field_kind::keys ? columns::max_prefix : 16;
    field = {end += 1 + random.below(2), kind, static_cast<unsigned>(random.up_to(most))};
  }
  return !fields.empty() && check(split_as(text, separator, fields), text);
}

/// Columns of random kinds, with bytes that matter to the transform strewn over them.
std::string near_table(dice& random, char separator) {
  constexpr std::string_view troublesome{"\0\1\"\n\r,; -.e09\\\xFF", 15};
  std::vector<std::size_t> kinds(1 + random.up_to(8));
  for (std::size_t& kind : kinds) kind = random.below(7);
  const std::size_t scale = 1 + random.up_to(1'000'000'000);
  std::string text = lines(70 + random.up_to(400), [&](std::size_t row) {
    std::string line;
    for (const std::size_t kind : kinds) {
      dice few(random.below(5));
      if (kind == 0) line += std::to_string(row * scale * scale);
      if (kind == 1) line += std::to_string(static_cast<int>(random.up_to(999)) - 50) + ".5e-3";
      if (kind == 2) line += word(few, few.below(50));
      if (kind == 3) line += word(random, random.up_to(40));
      if (kind == 4) line += std::string(80, 'k').insert(scale % 80, std::to_string(row));
      if (kind == 5) line += random.one_in(3) ? "" : "0." + std::to_string(random.up_to(scale));
      line += separator;
    }
    return line.substr(0, line.size() - 1);
  });
  for (std::size_t changes = random.up_to(200); changes > 0; --changes)
    text[random.below(text.size())] = troublesome[random.below(troublesome.size())];
  return text.substr(random.below(20), text.size() - random.below(40));
}

TEST(Columns, NearTablesComeBack) {
  std::size_t planned = 0;
  std::size_t forced = 0;
  for (std::uint64_t seed = 0; seed < 120; ++seed) {
    SCOPED_TRACE(seed);
    dice random(seed);
    const char separator = ",;\t |"[seed % 5];
    const std::string text = near_table(random, separator);
    planned += round_trip(text, separator) ? 1 : 0;
    forced += round_trip_by_any_plan(random, text, separator) ? 1 : 0;
  }
  EXPECT_GT(std::min(planned, forced), 30);
}

TEST(Columns, NoiseComesBackOrIsDeclinedWithAnySeparator) {
  std::size_t planned = 0;
  std::size_t forced = 0;
  for (std::uint64_t seed = 0; seed < 256; ++seed) {
    SCOPED_TRACE(seed);
    dice random(seed);
    const char separator = static_cast<char>(seed);
    std::string text = to_string(noise(1 + random.up_to(4000), seed));
    round_trip(text, separator);
    forced += round_trip_by_any_plan(random, text, ',') ? 1 : 0;
    // Repeats leave room for the streams' overhead.
    constexpr std::string_view alphabet{"\n,0123456789-.e\"\0\1", 18};
    for (char& each : text) each = alphabet[static_cast<std::uint8_t>(each) % alphabet.size()];
    forced += round_trip_by_any_plan(random, text.append(text).append(text), ',') ? 1 : 0;
    const std::string numbers = lines(70, [&](std::size_t row) {
      return std::to_string(123'456'789 * row) + separator + std::to_string(row);
    });
    planned += round_trip(numbers, separator) ? 1 : 0;
  }
  EXPECT_GT(std::min(planned, forced), 100);
}

TEST(Columns, MoreColumnsThanFieldsComeBack) {
  const std::string text = lines(130, [](std::size_t row) {
    std::string line;
    for (std::size_t i = 0; i < 1100; ++i)
      line += i % 8 == 0 ? std::to_string(row * i) + "," : "none,";
    return line;
  });
  EXPECT_TRUE(round_trip(text, ','));
}

TEST(Columns, DictionariesThatOverflowComeBack) {
  dice random(2);
  // Every other row repeats, which leaves room for the streams.
  const std::string text = lines(40'000, [&](std::size_t row) {
    if (row % 2 == 0) return std::string("a row that,is the same,every time");
    return word(random, 4) + "," + word(random, 3) + padded(row, 16) + "," + word(random, 3);
  });
  using kind = columns::field_kind;
  const std::array<columns::field_plan, 3> fields = {
      {{1, kind::symbols, 0}, {2, kind::numbers, 0}, {3, kind::symbols, 0}}};
  EXPECT_TRUE(check(split_as(text, ',', fields), text));
}

TEST(Columns, BothDecodersReadGeneratedTablesAndAgreeOnDamagedOnes) {
  std::size_t refused = 0;
  std::size_t accepted = 0;
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    SCOPED_TRACE(seed);
    dice random(seed);
    const std::size_t size = seed % 10 == 0 ? 40'000 : 1 + random.up_to(3000);
    reference::output streams;
    const std::string data = to_string(reference::write_columns(random, streams, size));
    ASSERT_TRUE(join_by_codec(streams.written, size) == data);
    ASSERT_TRUE(join_by_reference(streams.written, size) == data);
    for (int round = 0; round < 20 && size <= 3000; ++round) {
      bytes damaged = streams.written;
      const std::size_t from_edge = random.up_to(damaged.size() - 1);
      damaged[round % 2 == 0 ? from_edge : damaged.size() - 1 - from_edge] ^=
          static_cast<std::byte>(1 + random.up_to(254));
      try {
        const std::string read = join_by_reference(damaged, size);
        EXPECT_TRUE(join_by_codec(damaged, size) == read);
        ++accepted;
      } catch (const reference::refusal&) {
        EXPECT_FAILS(corrupt, "", join_by_codec(damaged, size));
        ++refused;
      }
    }
  }
  EXPECT_GT(std::min(accepted, refused), 200);
}

/// From pairs of hexadecimal digits, each followed by a space.
bytes from_hex(const std::string& text) {
  bytes made;
  for (std::size_t i = 0; i < text.size(); i += 3)
    made.push_back(static_cast<std::byte>(std::stoi(text.substr(i, 2), nullptr, 16)));
  return made;
}

const std::string example =
    "03 01 02 0A 00 02 0F 00 00 00 0A 01 2D 30 2E 30 00 1A 00 2D 30 2E 30 30 00 00 00 00 00 "
    "01 01 32 01 02 00 00 00 DD 02 00 00 00 00 01 01 02 FF 00 00 ";

TEST(Columns, TheFormatPagesExampleDecodes) {
  EXPECT_EQ(join_by_codec(from_hex(example), 16), "-1.5\n-1.25\n-1.0\n");
  EXPECT_EQ(join_by_reference(from_hex(example), 16), "-1.5\n-1.25\n-1.0\n");
}

void expect_refused(const std::string& hex, std::size_t size, std::string_view cause) {
  EXPECT_FAILS(corrupt, cause, join_by_codec(from_hex(hex), size)) << hex;
  EXPECT_THROW(join_by_reference(from_hex(hex), size), reference::refusal) << hex;
}

TEST(Columns, AHostileDescriptionNamesItsFault) {
  const auto with = [](std::size_t index, const std::string& replacement) {
    return std::string(example).replace(3 * index, 2, replacement);
  };
  expect_refused(with(0, "00"), 16, "too many rows, or none");
  expect_refused(with(0, "FF FF FF FF FF FF FF FF FF 01"), 16, "too many rows");
  expect_refused(with(1, "81 08"), 1 << 20, "too many columns");
  expect_refused(with(1, "80 08"), 4096, "too large for its size");
  expect_refused(with(2, "04"), 16, "unknown kind of column");
  expect_refused(with(4, "01"), 16, "parent");
  expect_refused(with(5, "04"), 16, "too many entries");
  expect_refused(with(9, "7F"), 16, "past the end");
  expect_refused(with(10, "12"), 16, "pattern cannot hold");
  expect_refused(with(11, "0F"), 16, "pattern cannot hold");
  expect_refused(with(24, "30"), 16, "literal has no end");
  expect_refused(with(29, "02"), 16, "refer to nothing");
  expect_refused(with(30, "08"), 16, "width");
  expect_refused(with(43, "00"), 16, "entry that its column lacks");
  expect_refused(with(45, "04"), 16, "entry that its column lacks");
  expect_refused(with(46, "00"), 17, "do not fill");
  expect_refused(with(46, "00"), 16, "left over");
  expect_refused(example, 15, "overrun");
  expect_refused("02 01 00 0A 02 00 00 00 61 00 ", 4, "runs out of literals");
  expect_refused("02 01 03 0A 03 00 00 00 61 00 00 00 00 00 00 00 02 ", 5, "prefix is longer");
  for (std::size_t size = 0; size < example.size(); size += 3)
    expect_refused(example.substr(0, size), 16, "past the end");
}

TEST(ColumnsKernel, VectorsMatchTheirPortableTwins) {
  dice random(1);
  for (int round = 0; round < 200; ++round) {
    columns::byte_vector lanes{};
    columns::byte_vector order{};
    for (int lane = 0; lane < 16; ++lane) {
      lanes[lane] = static_cast<std::uint8_t>(random.below(256));
      order[lane] = random.one_in(4) ? columns::no_lane : lanes[lane] % 16;
    }
    const auto mask = std::bit_cast<columns::byte_vector>(lanes < 100);
    EXPECT_EQ(columns::lane_bits(mask), columns::portable_lane_bits(mask));
    using plain = std::array<std::uint8_t, 16>;
    EXPECT_EQ(columns::with_shuffle(
                  [&](auto shuffle) { return std::bit_cast<plain>(shuffle(lanes, order)); }),
              std::bit_cast<plain>(columns::portable_shuffle{}(lanes, order)));
  }
}

TEST(ColumnsKernel, GroupsOfDigitsAreDecimal) {
  std::vector<std::uint64_t> values;
  for (std::uint64_t four = 0; four < 10000; ++four)
    values.insert(values.end(), {four * 10001, four * 10000 + 9999});
  std::vector<std::uint64_t> groups = values;
  columns::spell_groups(groups);
  for (std::size_t i = 0; i < values.size(); ++i) {
    ASSERT_EQ(groups[i] + 0x3030303030303030, load<std::uint64_t>(padded(values[i], 8).data()));
    ASSERT_EQ(columns::group_value(groups[i]), values[i]);
  }
}

}  // namespace
}  // namespace entz::test
