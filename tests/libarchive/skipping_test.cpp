// Which blocks are decoded when members are skipped. Damage shows it: it fails only what reads it.
#include <entz/codec.hpp>

#include <archive_entry.h>

#include <algorithm>

#include "libarchive/archives.hpp"
#include "libarchive/stock_fixture.hpp"

namespace entz::test {
namespace {

constexpr std::size_t member_size = 100'000;

/// The long name needs a pax or GNU record.
members three_members() {
  return {{"first", to_string(text(member_size, 1))},
          {std::string(150, 'n'), to_string(text(member_size, 2))},
          {"last", to_string(text(member_size, 3))}};
}

bytes flipped(bytes data, std::size_t offset) {
  data.at(offset) ^= std::byte{1};
  return data;
}

/// Goes through all the headers, and reads only the members at `wanted`.
report take(app_stream& app, const std::vector<int>& wanted) {
  report result;
  const handle in = new_reader();
  if (!result.note(in.get(), "open", app.reading(true, "threads=2")(in.get()))) return result;
  archive_entry* entry = nullptr;
  for (int index = 0;; ++index) {
    const int status = archive_read_next_header(in.get(), &entry);
    if (status == ARCHIVE_EOF || !result.note(in.get(), "header", status)) break;
    if (std::count(wanted.begin(), wanted.end(), index) == 0) continue;
    member item{archive_entry_pathname(entry), std::string(member_size, '\0')};
    result.note(in.get(), "data", archive_read_data(in.get(), item.data.data(), member_size));
    result.found.push_back(item);
  }
  result.note(in.get(), "close", archive_read_close(in.get()));
  return result;
}

TEST(ArchiveSkipping, ASkippedMemberIsNotDecodedWhateverIsReadAroundIt) {
  const members content = three_members();
  const bytes whole = compress(plain_archive(content), {.block_size = 16 << 10});
  app_stream app{.data = flipped(whole, whole.size() / 2)};
  for (const std::vector<int>& wanted : {std::vector<int>{}, {0}, {2}, {0, 2}}) {
    app.position = 0;
    const report result = take(app, wanted);
    EXPECT_EQ(result.failed_call, "") << result.message;
    members expected;
    for (const int index : wanted) expected.push_back(content.at(static_cast<std::size_t>(index)));
    EXPECT_TRUE(result.found == expected);
  }
  app.position = 0;
  EXPECT_EQ(take(app, {1}).failed_call, "data");
}

// The reader would fetch each block header more than once, and under `long` each block too.
TEST(ArchiveSkipping, ExtractingEverythingStreamsTheFileOnce) {
  members content;
  for (unsigned i = 0; i < 20; ++i)
    content.push_back({std::to_string(i), to_string(noise(member_size, i % 10))});
  for (const std::uint64_t window : {std::uint64_t{0}, default_long_window}) {
    app_stream app{
        .data = compress(plain_archive(content), {.block_size = 16 << 10, .long_window = window}),
        .piece = 4096};
    const report result = read_archive(app.reading(true, "threads=2"));
    EXPECT_TRUE(result.found == content) << result.message;
    EXPECT_LT(app.bytes_read, app.data.size() + app.data.size() / 8);
  }
}

TEST(ArchiveSkipping, ACutFileFailsEvenIfOnlyItsFirstHeaderIsRead) {
  bytes data = packed(plain_archive(three_members()));
  data.pop_back();
  const report result = read_archive(from_memory(data), false, 1);
  EXPECT_EQ(result.found.size(), 1U);
  EXPECT_EQ(result.failed_call, "close");
  EXPECT_PRED2(has, result.message, "truncated");
}

TEST(ArchiveSkipping, CallbacksMayStartAfterAHeaderOfTheirOwn) {
  const members content = three_members();
  app_stream app{.data = join({to_bytes("header"), packed(plain_archive(content))}), .position = 6};
  EXPECT_TRUE(take(app, {0, 2}).found == (members{content[0], content[2]}));
}

TEST(ArchiveSkipping, AListingDecodesNoMemberEvenInTheBlockOfItsHeader) {
  for (const char* format : {"paxr", "gnutar"}) {
    for (const int level : {2, 7}) {
      const bytes padded = join({plain_archive(three_members(), format), bytes(5120)});
      const bytes whole = compress(padded, {.level = level});
      const bytes damaged = flipped(whole, whole.size() / 2);
      const report listing = read_archive(from_memory(damaged, "threads=2"), false);
      EXPECT_EQ(listing.failed_call, "") << format << level << listing.message;
      EXPECT_EQ(listing.found.size(), 3U);
      EXPECT_EQ(read_archive(from_memory(damaged)).number, EILSEQ);
    }
  }
}

TEST(ArchiveSkipping, NoFlippedBitChangesAListingWithoutAnError) {
  const bytes whole =
      compress(plain_archive({{"a", to_string(text(3000))}, {"b", "short"}, {"c", ""}}));
  const members expected = {{"a", ""}, {"b", ""}, {"c", ""}};
  // Damage to the magic makes it another kind of file.
  for (std::size_t offset = 4; offset < whole.size(); ++offset) {
    const bytes damaged = flipped(whole, offset);
    const report result = read_archive(from_memory(damaged), false);
    ASSERT_TRUE(!result.failed_call.empty() || result.found == expected) << offset;
  }
}

TEST_F(Stock, BsdtarListsWithoutDecodingMembersAndEntzChecksThem) {
  const std::string names = passes("tar -cf x.tar src; bsdtar -tf x.tar");
  const bytes whole = compress(read_file(folder / "x.tar"));
  write_file(folder / "x.entz", flipped(whole, whole.size() / 2));
  EXPECT_EQ(passes("with-entz bsdtar -tf x.entz"), names);
  EXPECT_EQ(passes("with-entz bsdtar -tf - < x.entz"), names);
  EXPECT_PRED2(has, complaint_of("with-entz bsdtar -xOf x.entz"), "damaged");
  EXPECT_PRED2(has, complaint_of("entz -t x.entz"), "damaged");
}

}  // namespace
}  // namespace entz::test
