// Tar headers: all that a listing reads must come from the prefixes alone.
#include "support/process.hpp"
#include "transforms/samples.hpp"

namespace entz::test {
namespace {

/// A 1 for each byte of `data` that the prefixes give, when it is cut into blocks of `block_size`.
std::string listed(const bytes& data, std::size_t block_size = SIZE_MAX,
                   const options& settings = {}) {
  std::string known(data.size(), '0');
  for (std::size_t start = 0; start < data.size(); start += std::min(block_size, data.size())) {
    const bytes part = slice(data, start, block_size);
    const reference::coded_block block = block_of(part, settings);
    EXPECT_TRUE(block.by_codec() == part);
    EXPECT_TRUE(block.headers_agree_with(part));
    block.visit_headers([&](std::size_t offset, std::span<const std::byte> run) {
      known.replace(start + offset, run.size(), run.size(), '1');
    });
  }
  return known;
}

/// An archive in the making, with a 1 for each byte that a listing reads.
struct archive {
  bytes data;
  std::string read;

  archive& add(const bytes& more, std::size_t read_size = SIZE_MAX) {
    data = join({data, more});
    read.append(std::min(read_size, more.size()), '1').resize(data.size(), '0');
    return *this;
  }
  archive& file(std::size_t size) {
    return add(tar_member("file " + std::to_string(data.size()), text(size, size)), 512);
  }
  archive& pax(std::string_view records) { return add(tar_member("pax", to_bytes(records), 'x')); }
  archive& end() { return add(bytes(1024 + -(data.size() + 1024) % 10240)); }

  /// The offset of the first byte that a listing reads and `known` lacks.
  [[nodiscard]] std::size_t first_missing(const std::string& known) const {
    for (std::size_t at = 0; at < read.size(); ++at) {
      if (read[at] > known[at]) return at;
    }
    return SIZE_MAX;
  }
};

TEST(Tar, ThePrefixHoldsWhatAListingReadsAndNothingElse) {
  archive tar;
  tar.file(700).add(tar_header("folder/", 0, '5')).add(tar_header("link", 999, '1')).file(0);
  tar.pax("30 mtime=1700000000.123456789\n").file(5000);
  tar.add(tar_member("././@LongLink", text(600), 'L')).file(512);
  tar.pax("22 GNU.sparse.major=1\n");
  tar.add(tar_member("sparse", join({to_bytes("2\n0\n512\n9000\n512\n"), bytes(495), text(1024)})),
          1024);
  tar.end();
  for (const int level : {2, 6, 7})
    EXPECT_EQ(listed(tar.data, SIZE_MAX, {.level = level}), tar.read);
  EXPECT_EQ(listed(tar.data, SIZE_MAX, {.level = 9, .method = method::lz}), tar.read);
  EXPECT_TRUE(block_of(tar.data).by_both().reference == tar.data);
}

TEST(Tar, HeadersAreFoundAtEveryAlignment) {
  for (std::size_t shift = 1; shift < 512; shift += 13) {
    archive tar;
    tar.add(text(2048 + shift), 0).file(3000).file(100).end();
    EXPECT_EQ(tar.first_missing(listed(tar.data)), SIZE_MAX) << shift;
  }
}

TEST(Tar, AHeaderRecordOrMarkerMayLieAcrossTwoBlocks) {
  archive tar;
  tar.file(17'000).pax("30 mtime=1700000000.123456789\n").file(17'000).file(17'000).end();
  for (std::size_t cut = 17'900; cut < 19'600; cut += 64) {
    const std::string known = listed(slice(tar.data, 0, cut)) + listed(slice(tar.data, cut));
    EXPECT_EQ(tar.first_missing(known), SIZE_MAX) << cut;
  }
}

TEST(Tar, TheEndMarkerIsFoundInABlockWithNoHeader) {
  archive tar;
  tar.file(50'000).end();
  EXPECT_EQ(tar.first_missing(listed(tar.data, 32'768)), SIZE_MAX);
}

TEST(Tar, AnInnerTarOrALookalikeHidesNoOuterHeader) {
  const bytes inner = archive().file(2000).file(30).end().data;
  archive tar;
  tar.add(tar_member("inner.tar", inner), 512).file(100);
  tar.add(tar_member("cut.tar", tar_header("huge", 1 << 30)), 512).file(100);
  tar.add(tar_member("odd", join({text(77), tar_header("pax", 9000, 'x')})), 512).file(100).end();
  EXPECT_EQ(tar.first_missing(listed(tar.data)), SIZE_MAX);
}

TEST(Tar, AnyChangeToAHeaderStillComesBack) {
  const bytes sound = archive().file(100).pax("9 a=bcde\n").file(600).add(bytes(1024)).data;
  for (std::size_t at = 0; at<1700; at += at % 512> 100 && at % 512 < 160 ? 1U : 37U) {
    bytes data = slice(sound, 0, sound.size() - at);
    data[at] ^= static_cast<std::byte>(1 << at % 8);
    ASSERT_TRUE(block_of(data).by_codec() == data) << at;
  }
}

TEST(Tar, SettingHeadersApartCostsNothing) {
  for (const std::size_t size : {0U, 60U, 3000U}) {
    archive tar;
    for (std::size_t member = 0; member < 100; ++member) tar.file(size + member % 7 * size / 5);
    const reference::coded_block block = block_of(tar.end().data);
    EXPECT_GE(block.kind, transformed_mark);
    EXPECT_LE(block.payload.size(), plain_size(tar.data) * 1005 / 1000) << size;
  }
}

// With all else overwritten, the real program must list the archive as before.
TEST(Tar, NativeRealArchivesListFromThePrefixAlone) {
  const temp_folder folder;
  write_file(folder / "in/short", text(3000));
  write_file(folder / ("in/" + std::string(90, 'a') + "/" + std::string(90, 'b')), text(20'000));
  ASSERT_EQ(
      folder.run("for i in $(seq 40); do echo $i | dd of=in/sparse bs=8k seek=$i status=none; done")
          .status,
      0);
  for (const std::string create :
       {"tar -S --format=gnu -cf a.tar in", "tar -S --format=pax -cf a.tar in",
        "tar --format=v7 -cf a.tar in/short in/sparse", "bsdtar --format=ustar -cf a.tar in",
        "bsdtar --format=pax -cf a.tar in", "bsdtar --format=gnutar -cf a.tar in"}) {
    const outcome expected = folder.run(create + " && bsdtar -tvf a.tar");
    ASSERT_EQ(expected.status, 0) << expected.err;
    bytes data = read_file(folder / "a.tar");
    const std::string known = listed(data);
    EXPECT_LT(std::count(known.begin(), known.end(), '1'), 20'000) << create;
    for (std::size_t at = 0; at < data.size(); ++at)
      data[at] = known[at] == '1' ? data[at] : std::byte{'?'};
    write_file(folder / "a.tar", data);
    const outcome found = folder.run("bsdtar -tvf a.tar");
    EXPECT_EQ(found.out + found.err, expected.out) << create;
  }
}

}  // namespace
}  // namespace entz::test
