// Reads that fall within tar headers.
#include <cstdio>

#include "frame/records.hpp"

namespace entz::test {
namespace {

constexpr std::size_t member_size = 20 * 512;
constexpr std::size_t members = 24;
constexpr std::size_t header_at(std::size_t member) { return member * (512 + member_size); }

/// The later half of the members have the contents of the first.
bytes sample_tar() {
  std::vector<bytes> pieces;
  for (std::size_t member = 0; member < members; ++member) {
    std::string header(512, '\0');
    header.replace(0, 7, "file" + std::to_string(100 + member));
    header.replace(124, 11, "00000024000");
    header.replace(148, 9, "        0");
    header.replace(257, 5, "ustar");
    unsigned sum = 0;
    for (const char letter : header) sum += static_cast<unsigned char>(letter);
    std::snprintf(&header[148], 7, "%06o", sum % 0x40000);
    pieces.push_back(join({to_bytes(header), text(member_size, member % (members / 2))}));
  }
  return join({join(pieces), bytes(1024)});
}

TEST(TarHeaders, AreReadWithoutTheRestOfTheirBlocks) {
  const bytes tar = sample_tar();
  const bytes packed = compress(tar, {.block_size = 64 << 10});
  bytes bad = packed;
  for (const record& header : records_of(packed)) {
    if (header.size == 64 << 10) bad = flipped(bad, header.after().frame - 200);
  }
  std::size_t traffic = 0;
  reader ranges(source_of(bad, &traffic));
  for (std::size_t member = 0; member < members; ++member) {
    EXPECT_EQ(ranges.peek(header_at(member)).size() / 512, 1U);
    EXPECT_EQ(read_range(ranges, header_at(member), 512), slice(tar, header_at(member), 512));
  }
  EXPECT_LT(traffic, packed.size() / 10);
  EXPECT_TRUE(ranges.peek(512).empty());
  EXPECT_FAILS(corrupt, "damaged", ranges.view(512));
  EXPECT_EQ(read_range(ranges, 0, 512), slice(tar, 0, 512));
}

TEST(TarHeaders, AreVerified) {
  const bytes packed = compress(sample_tar());
  const bytes bad = flipped(packed, frame_header.size() + records_of(packed)[0].header_size + 20);
  EXPECT_FAILS(corrupt, "offset 6", reader(source_of(bad)).peek(0));
}

TEST(TarHeaders, AreReadAmongFarRepeats) {
  const bytes tar = sample_tar();
  const bytes packed = compress(tar, {.block_size = 64 << 10, .long_window = 1 << 20});
  EXPECT_LT(packed.size(), compress(tar, {.block_size = 64 << 10}).size() * 2 / 3);
  reader ranges(source_of(packed));
  for (std::size_t member = 0; member < members; ++member)
    EXPECT_GE(ranges.peek(header_at(member)).size(), 512U) << member;
  for (std::size_t member = 0; member < members; ++member)
    EXPECT_EQ(read_range(ranges, header_at(member), 600), slice(tar, header_at(member), 600));
}

}  // namespace
}  // namespace entz::test
