// What the encoder finds and gains, through the public calls.
#include <gtest/gtest.h>

#include "api/stream.hpp"
#include "columns/tables.hpp"

namespace entz::test {
namespace {

constexpr std::size_t usual_rows = 3000;

/// readings(), with `change` made to each row under the header.
table changed(const std::function<void(std::vector<std::string>&, dice&)>& change) {
  table rows = readings(usual_rows);
  dice random(2);
  for (std::size_t row = 1; row < rows.size(); ++row) change(rows[row], random);
  return rows;
}

std::string clean() { return save(readings(usual_rows)); }

void quote(std::string& cell) { cell = '"' + cell + '"'; }
void use_decimal_comma(std::string& cell) { cell[cell.find('.')] = ','; }

struct form {
  const char* name;
  std::string (*text)();
};

// clang-format off
const std::vector<form> forms = {
    {"Tabs", [] { return save(readings(usual_rows), "\t"); }},
    {"Semicolons", [] { return save(readings(usual_rows), ";"); }},
    {"Bars", [] { return save(readings(usual_rows), "|"); }},
    {"Spaces", [] { return save(readings(usual_rows), " "); }},
    {"CommasAndSpaces", [] { return save(readings(usual_rows), ", "); }},
    {"AlignedWithSpaces", [] { return save(changed([](auto& row, dice&) {
       for (const std::size_t i : {3U, 4U}) row[i].insert(0, 7 - row[i].size(), ' '); }), " "); }},
    {"Crlf", [] { return save(readings(usual_rows), ",", "\r\n"); }},
    {"ByteOrderMark", [] { return "\xEF\xBB\xBF" + clean(); }},
    {"AllQuoted", [] { return save(changed([](auto& row, dice&) {
       for (std::string& cell : row) quote(cell); }), ",", "\r\n"); }},
    {"QuotedSeparators", [] { return save(changed([](auto& row, dice&) {
       if (row[2].size() % 2 == 0) quote(row[2] += R"(, the ""old"", town)"); })); }},
    {"QuotedNewlines", [] { return save(changed([](auto& row, dice&) {
       if (row[2].size() % 2 == 0) quote(row[2] += "\nnorth,\r\nside"); })); }},
    {"StrayQuotes", [] { return save(changed([](auto& row, dice& random) {
       if (random.one_in(100)) row[2].insert(random.below(2), "\""); })); }},
    {"DecimalCommas", [] { return save(changed([](auto& row, dice&) {
       use_decimal_comma(row[3]); }), ";"); }},
    {"QuotedDecimalCommas", [] { return save(changed([](auto& row, dice&) {
       use_decimal_comma(row[3]);
       quote(row[3]); })); }},
    {"Title", [] { return "Readings of 2024, all stations\nExported 1 April\n\n" + clean(); }},
    {"EmptyRows", [] { return save(changed([](auto& row, dice& random) {
       if (random.one_in(40)) row.back() += "\n"; })); }},
    {"RowsOfEmptyCells", [] { return save(changed([](auto& row, dice& random) {
       if (random.one_in(100)) row.assign(row.size(), ""); })); }},
    {"ShortRows", [] { return save(changed([](auto& row, dice&) {
       if (row.back() == "faulty") row.pop_back(); })); }},
    {"MostlyShortRows", [] { return save(changed([](auto& row, dice&) {
       if (row.back() == "good") row.pop_back(); })); }},
    {"LongRows", [] { return save(changed([](auto& row, dice&) {
       if (row.back() == "faulty") row.insert(row.end(), {"see", "note"}); })); }},
    {"RowsOfProse", [] { return save(changed([](auto& row, dice& random) {
       if (random.one_in(300)) row = {"# the logger, number 12, was restarted here"}; })); }},
    {"MissingNumbers", [] { return save(changed([](auto& row, dice& random) {
       if (random.one_in(20)) row[3] = row[4] = "NA"; })); }},
    {"NoLastNewline", [] { return clean().substr(0, clean().size() - 1); }},
    {"CutInMidRow", [] { return clean().substr(60, clean().size() - 80); }},
};
// clang-format on

class SavedTable : public testing::TestWithParam<std::size_t> {};

TEST_P(SavedTable, KeepsMostOfTheGain) {
  const std::string text = forms[GetParam()].text();
  const std::size_t best = packed_size(clean());
  const std::size_t gain = plain_size(to_bytes(clean())) - best;
  ASSERT_GT(gain, 2 * best);
  EXPECT_LT(packed_size(text), best + gain / 8);
}

INSTANTIATE_TEST_SUITE_P(Columns, SavedTable, testing::Range<std::size_t>(0, forms.size()),
                         [](const auto& each) { return forms[each.param].name; });

/// What each row of a table costs.
std::size_t bits_per_row(const std::function<std::string(std::size_t)>& row) {
  constexpr std::size_t rows = 4000;
  return packed_size(lines(rows, row)) * 8 / rows;
}

TEST(Columns, NumbersCostTheirStepsHoweverTheyAreSpelled) {
  const std::vector<std::function<std::string(std::uint64_t)>> spellings = {
      [](auto n) { return std::to_string(n); },
      [](auto n) { return padded(n, 9); },
      [](auto n) { return "-" + std::to_string(n); },
      [](auto n) { return "+" + std::to_string(n) + "000000"; },
      [](auto n) { return std::to_string(n / 100) + "." + padded(n % 100, 2); },
      [](auto n) { return std::to_string(n) + "e5"; },
      [](auto n) { return "98765432109876543" + padded(n, 6); },
      [](auto n) { return "\"$" + std::to_string(n / 1000) + "," + padded(n % 1000, 3) + "\""; },
      [](auto n) {
        std::string text = std::to_string(n / 100) + "." + padded(n % 100, 2);
        while (text.back() == '0') text.pop_back();
        return text.back() == '.' ? text.substr(0, text.size() - 1) : text;
      }};
  for (const auto& spell : spellings) {
    dice random(3);
    std::uint64_t value = 0;
    EXPECT_LE(bits_per_row([&](auto) { return "a,b,c," + spell(value += random.below(16)); }), 4)
        << spell(1250);
  }
}

TEST(Columns, NumbersThatEqualEachOtherKeepTheirSpelling) {
  const std::vector<std::string> odd = {"0",  "-0",  "00", "0.0", "-0.00",
                                        "+0", "0e0", ".0", "0.",  "-"};
  dice random(4);
  EXPECT_LE(bits_per_row([&](std::size_t row) {
              return "a,b,c," + (random.one_in(50) ? odd[row % odd.size()] : std::to_string(row));
            }),
            1);
}

TEST(Columns, ALoneColumnOfNumbersIsATable) {
  dice random(5);
  std::size_t value = 0;
  EXPECT_LE(bits_per_row([&](auto) { return std::to_string(value += random.below(64)); }), 6);
}

TEST(Columns, ANumberFollowsItsSeriesOrItsNeighbour) {
  dice random(6);
  std::array<std::size_t, 4> series = {1000, 5'000'000, 90'000, 700'000'000};
  EXPECT_LE(bits_per_row([&](auto) {
              const std::size_t which = random.below(series.size());
              return std::string(3, static_cast<char>('a' + which)) + "," +
                     std::to_string(series[which] += random.below(8));
            }),
            2 + 3);
  EXPECT_LE(bits_per_row([&](auto) {
              const std::size_t low = random.below(1 << 24);
              return std::to_string(low) + "," + std::to_string(low + random.below(8));
            }),
            24 + 3 + 1);
}

TEST(Columns, ASymbolThatAnEarlierOneFixesIsFree) {
  const table rows = readings(4000);
  dice random(7);
  EXPECT_LE(bits_per_row([&](std::size_t row) {
              return rows[row][1] + "," + std::to_string(random.below(1 << 16)) + "," +
                     rows[row][2];
            }),
            4 + 16);
}

TEST(Columns, SortedKeysCostOnlyWhatChanges) {
  dice random(8);
  std::vector<std::string> keys(4000);
  for (std::string& key : keys) key = "/home/someone/with/a/long/way/to/their/" + word(random, 4);
  std::sort(keys.begin(), keys.end());
  EXPECT_LE(bits_per_row([&](std::size_t row) { return keys[row] + ",file"; }), 14);
}

TEST(Columns, RepeatingRowsNeverLoseToPlainLz) {
  const table pool = readings(1500);
  for (const std::size_t run : {1U, 4U, 30U, 1500U}) {
    for (const bool numbered : {false, true}) {
      dice random(run);
      table rows;
      for (std::size_t from = 0; rows.size() < 6000; ++from) {
        if (rows.size() % run == 0) from = random.below(pool.size() - run);
        rows.push_back(pool[from]);
        if (numbered) rows.back().push_back(std::to_string(rows.size()));
      }
      const std::string text = save(rows);
      EXPECT_LE(packed_size(text), plain_size(to_bytes(text)) + 64) << run << " " << numbered;
    }
  }
}

TEST(Columns, TextThatEchoesAcrossARowDoesNotLoseToPlainLz) {
  dice random(9);
  const std::string text = lines(3000, [&](std::size_t row) {
    const std::string name = word(random, 10);
    return name + "," + std::to_string(row) + "," + name + "@example.org,/home/" + name;
  });
  EXPECT_LT(packed_size(text), plain_size(to_bytes(text)));
}

TEST(Columns, ColumnsThatLagEachOtherDoNotLoseToPlainLz) {
  dice random(11);
  std::vector<std::string> series(1012);
  for (std::string& value : series) value = "0." + padded(random.below(10'000'000), 7);
  const std::string text = lines(1000, [&](std::size_t row) {
    std::string line = std::to_string(row);
    for (std::size_t lag = 0; lag < 12; ++lag) line += "," + series[row + 12 - lag];
    return line;
  });
  EXPECT_LE(packed_size(text), plain_size(to_bytes(text)) + 64);
}

TEST(Columns, MemoryIsAsTheManualStates) {
  for (std::size_t size = 1; size <= 8 << 20; size *= 2) {
    EXPECT_LE(columns_transform.encode_memory(size),
              std::min<std::size_t>(40 * size + (1 << 20), 9 << 20))
        << size;
    EXPECT_LE(columns_transform.decode_memory(size), size * 2 + (2 << 20)) << size;
  }
}

TEST(Columns, EveryLevelFromTwoGains) {
  const std::string text = save(readings(600));
  for (const options& settings : {options{.level = 2},
                                  {.level = 6},
                                  {.level = 7},
                                  {.level = 9},
                                  {.level = 9, .method = method::lz}})
    EXPECT_LT(packed_size(text, settings), plain_size(to_bytes(text), settings)) << settings.level;
}

region find_in(std::string_view text) {
  const bytes data = to_bytes(text);
  return columns_transform.find(as_numbers(data), arena({}));
}

TEST(Columns, EdgesAreExactAtAnyOffset) {
  const std::string rows = save(readings(700), ";");
  const std::string titled = "A title\n\n" + rows + "Total;7";
  for (std::size_t offset = 2000; offset < 20'000; offset += 1237) {
    const std::string prose = to_string(text(offset)) + "\n";
    const region among_prose = find_in(std::string(prose).append(rows).append(prose));
    EXPECT_EQ(among_prose.start, prose.size());
    EXPECT_EQ(among_prose.size, rows.size());
    EXPECT_EQ(among_prose.parameter, ';');
    // As in a tar, where zeros end a header and pad a file.
    const std::string binary = '\0' + to_string(noise(offset)) + '\0';
    const region among_zeros = find_in(std::string(binary).append(titled).append(binary));
    EXPECT_EQ(among_zeros.start, binary.size());
    EXPECT_EQ(among_zeros.size, titled.size());
  }
}

TEST(Columns, ALongTableIsCutBetweenRowsIntoEvenRegions) {
  const std::string rows = save(readings(700));
  std::string text;
  while (text.size() <= 2 * columns::longest_region) text += rows;
  const region first = find_in(text);
  EXPECT_EQ(first.start, 0);
  EXPECT_NEAR(static_cast<double>(first.size), static_cast<double>(text.size()) / 3, 100);
  EXPECT_EQ(text[first.size - 1], '\n');
}

TEST(Columns, TablesSideBySideCostWhatTheyDoAlone) {
  const std::string first = clean();
  const std::string second = save(readings(2000, 2), "\t");
  const std::string other = to_string(text(30'001)) + std::string(300, '\0');
  const std::size_t alone = packed_size(first) + packed_size(second);
  EXPECT_LE(packed_size(other + first + std::string(511, '\0') + second),
            packed_size(other) + alone + alone / 20);
}

TEST(Columns, ProseCodeAndJsonAreNotTables) {
  dice random(10);
  const auto name = [&] { return word(random, 3 + random.below(8)); };
  for (const std::string& other : {
           to_string(text(200'000)),
           to_string(noise(200'000)),
           std::string(200'000, '\n'),
           std::string(200'000, ','),
           lines(4000, [&](auto) { return "\t" + name() + "(" + name() + ", " + name() + ");"; }),
           lines(4000, [&](auto) { return name() + ","; }),
           lines(4000, [&](auto) { return "  \"" + name() + "\": \"" + name() + "\","; }),
       })
    EXPECT_EQ(find_in(other).size, 0) << other.substr(0, 40);
}

}  // namespace
}  // namespace entz::test
