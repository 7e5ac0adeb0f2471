// What a release wrote must open for ever. README.md lists the files.
#include <gtest/gtest.h>
#include <entz/arithmetic.hpp>
#include <entz/codes.hpp>

#include <cmath>
#include <sstream>

#include "api/stream.hpp"
#include "base/checksum.hpp"
#include "support/process.hpp"
#include "support/streams.hpp"

namespace entz::test {
namespace {

std::filesystem::path frozen(const std::string& name) {
  return ENTZ_SOURCE_DIR "/tests/frozen/" + name;
}

/// The listed files whose decoded size is from `least` to `most`, whole and by range.
void check_listed(std::size_t least, std::size_t most) {
  const std::string list = read_text(frozen("README.md"));
  int checked = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(frozen(""))) {
    if (entry.path().extension() != ".entz") continue;
    const std::string name = entry.path().lexically_relative(frozen(""));
    SCOPED_TRACE(name);
    ASSERT_NE(list.find(name), std::string::npos);
    std::istringstream row(list.substr(list.find(name) + name.size()));
    std::size_t size = 0;
    std::uint64_t hash = 0;
    ASSERT_TRUE(row.ignore(9, '|') >> size && row.ignore(9, '`') >> std::hex >> hash);
    if (size < least || size > most) continue;

    const bytes file = read_file(entry.path());
    const bytes data = decompress(file);
    EXPECT_EQ(data.size(), size);
    EXPECT_EQ(checksum(as_numbers(data)), hash);
    reader ranges(source_of(file));
    EXPECT_EQ(read_range(ranges, size - size / 8, 100), slice(data, size - size / 8, 100));
    ++checked;
  }
  EXPECT_GT(checked, 0);
}

TEST(Frozen, EveryListedFileIsPresent) {
  std::istringstream list(read_text(frozen("README.md")));
  int listed = 0;
  for (std::string line; std::getline(list, line);) {
    if (!line.starts_with("| `")) continue;
    EXPECT_TRUE(exists(frozen(line.substr(3, line.find('`', 3) - 3)))) << line;
    ++listed;
  }
  EXPECT_GE(listed, 24);
}

TEST(Frozen, ShortFilesDecode) { check_listed(0, 199'999); }
TEST(Frozen, NativeLongFilesDecode) { check_listed(200'000, SIZE_MAX); }

TEST(Frozen, PrefixCodesAndTheirMessagesDecode) {
  bytes rest = read_file(frozen("v1/prefix-codes.bin"));
  using symbols = std::vector<std::uint32_t>;
  for (const symbols& message : {symbols{7, 20, 7, 123456, 8}, symbols{4, 0, 1, 3, 0}}) {
    std::size_t used = 0;
    const prefix_code code = prefix_code::deserialize(rest, &used);
    rest = slice(rest, used);
    EXPECT_EQ(code.decode(rest, &used), message);
    rest = slice(rest, used);
  }
  EXPECT_TRUE(rest.empty());
}

/// Symbol s owns the points from s^2 up to (s + 1)^2.
struct ramp {
  static unsigned end_symbol() { return 5; }
  static unsigned total() { return 36; }
  static share share_of(unsigned symbol) { return {symbol * symbol, 2 * symbol + 1}; }
  static unsigned symbol_at(unsigned point) { return static_cast<unsigned>(std::sqrt(point)); }
};

TEST(Frozen, AMessageUnderAUsersModelDecodes) {
  std::vector<unsigned> message(300);
  for (unsigned i = 0; i < message.size(); ++i) message[i] = i * i % 7 % 5;
  EXPECT_EQ(arithmetic_decode(ramp{}, read_file(frozen("v1/model.bin"))), message);
}

}  // namespace
}  // namespace entz::test
