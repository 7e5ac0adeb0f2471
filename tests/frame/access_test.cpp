// Ranges, listing and recovery.
#include "frame/records.hpp"

namespace entz::test {
namespace {

constexpr std::size_t block = 5000;
const options stored = {.method = method::stored, .block_size = block};

class Access : public testing::Test {
 protected:
  const bytes data = noise(12 * block - 7);
  const bytes packed = compress(data, stored);
  const std::vector<record> records = records_of(packed);
};

TEST_F(Access, AnyRangeReadsAcrossFramesAndPadding) {
  const bytes words = text(30'000);
  const bytes all =
      join({packed, compress({}), bytes(40'000), compress(words, {.block_size = 1024}), bytes(1)});
  const bytes whole = join({data, words});
  reader ranges(source_of(all));
  EXPECT_EQ(ranges.size(), whole.size());
  for (std::size_t step = 0; step < 200; ++step) {
    const std::size_t offset = step * 7919 * 13 % whole.size();
    ASSERT_EQ(read_range(ranges, offset, step * 31), slice(whole, offset, step * 31));
  }
  EXPECT_TRUE(ranges.view(whole.size()).empty());
  EXPECT_TRUE(ranges.view(UINT64_MAX).empty());
}

TEST_F(Access, ARangeNeedsOnlyItsOwnBlockAndTheEnds) {
  bytes holes = zeroed(packed, frame_header.size(), records[7].at.frame - frame_header.size());
  holes = zeroed(holes, records[8].at.frame, records.back().at.frame - records[8].at.frame);
  std::size_t traffic = 0;
  reader ranges(source_of(holes, &traffic));
  for (int twice = 0; twice < 2; ++twice)
    EXPECT_EQ(read_range(ranges, 7 * block, block), slice(data, 7 * block, block));
  EXPECT_LT(traffic, block + 600);
  EXPECT_FAILS(corrupt, "offset 6", ranges.view(0));
  EXPECT_EQ(read_range(ranges, 7 * block, 1), slice(data, 7 * block, 1));
}

/// Views each of `offsets` while the file `before` is overwritten with `after`, at every moment in
/// turn. A view must be refused, or be the data of one of the two.
void sweep_overwrites(bytes before, bytes after, const std::vector<std::size_t>& offsets) {
  const std::vector<bytes> contents = {decompress(before), decompress(after)};
  before.resize(std::max(before.size(), after.size()));
  after.resize(before.size());
  for (std::size_t moment = 0, reads = 0; moment <= reads; ++moment) {
    reads = 0;
    reader ranges({before.size(), [&](std::uint64_t offset, std::span<std::byte> out) {
                     source_of(reads++ < moment ? before : after).read(offset, out);
                   }});
    for (const std::size_t offset : offsets) {
      data_fault_in([&] {
        const auto seen = ranges.view(offset);
        EXPECT_TRUE(std::ranges::any_of(contents,
                                        [&](const bytes& data) {
                                          return offset <= data.size() &&
                                                 std::ranges::equal(
                                                     seen, slice(data, offset, seen.size()));
                                        }))
            << "offset " << offset << ", after " << moment << " reads";
      });
    }
  }
}

TEST_F(Access, AFileThatIsOverwrittenMeanwhileGivesOnlyVerifiedBytes) {
  sweep_overwrites(compress(text(3000), {.block_size = 1024}), compress(text(3000, 2)), {0, 1500});

  const auto flushed = [](std::size_t lines) {
    encoder packer;
    bytes out;
    for (std::size_t line = 0; line < lines; ++line) {
      feed(packer, text(50, line + 1), out);
      packer.flush();
      drain(packer, out);
    }
    feed_all(packer, {}, out);
    return out;
  };
  sweep_overwrites(flushed(6), flushed(2), {250});

  const options far = {.level = 1, .long_window = 1 << 20};
  sweep_overwrites(compress(data, far), compress(join({slice(data, 0, block), data}), far), {0});
}

TEST_F(Access, ALostIndexIsRebuiltFromTheHeaders) {
  const bytes bad = flipped(packed, packed.size() - 10);
  reader ranges(source_of(bad));
  EXPECT_EQ(read_range(ranges, 0, data.size() + 1), data);
}

TEST_F(Access, ATruncatedFileGivesItsWholeBlocksAndThenTheError) {
  const bytes cut = join({packed, slice(packed, 0, records[3].at.frame + 100)});
  reader ranges(source_of(cut));
  EXPECT_EQ(read_range(ranges, data.size() - 1, 3 * block + 1),
            slice(join({data, data}), data.size() - 1, 3 * block + 1));
  EXPECT_FAILS(truncated, "", ranges.view(data.size() + 3 * block));
  EXPECT_FAILS(truncated, "", ranges.size());
}

TEST_F(Access, AFileCutAtTheEndOfOneInsideItIsNotTakenForIt) {
  const bytes outer = compress(packed, {.method = method::stored});
  const bytes cut = slice(outer, 0, records_of(outer).back().at.frame);
  reader ranges(source_of(cut));
  EXPECT_EQ(read_range(ranges, 0, packed.size()), packed);
  EXPECT_EQ(recovered(source_of(cut)).data, packed);
}

TEST_F(Access, ListingDescribesEachFrame) {
  const bytes mixed = compress(join({text(block), noise(block)}), {.block_size = block});
  const bytes all = join({mixed, bytes(9), compress({})});
  std::vector<frame_info> frames;
  list_frames(source_of(all), [&](const frame_info& frame) { frames.push_back(frame); });
  ASSERT_EQ(frames.size(), 2U);
  EXPECT_EQ(frames[0].compressed_size, mixed.size());
  EXPECT_EQ(frames[0].decoded_size, 2 * block);
  EXPECT_EQ(frames[0].blocks, 2U);
  EXPECT_EQ(frames[0].methods, (std::vector{method::stored, method::lz}));
  EXPECT_EQ(frames[1].blocks, 0U);
}

/// Requires that recovery gives `data` but for the ranges that it lists, and returns their size.
std::uint64_t loss(const bytes& damaged, bytes data, std::size_t open_ends = 0) {
  const rescue result = recovered(source_of(damaged));
  EXPECT_TRUE(result.damaged);
  EXPECT_EQ(result.open_ends.size(), open_ends);
  std::uint64_t total = 0;
  for (const byte_range& lost : result.lost) {
    data = zeroed(data, lost.offset, lost.length);
    total += lost.length;
  }
  EXPECT_TRUE(result.data == data);
  return total;
}

using Recovery = Access;

TEST_F(Recovery, SoundInputIsNotCalledDamaged) {
  const rescue result =
      recovered(source_of(join({packed, bytes(5), compress({}), packed, bytes(5)})));
  EXPECT_FALSE(result.damaged);
  EXPECT_TRUE(result.lost.empty() && result.open_ends.empty());
  EXPECT_EQ(result.data, join({data, data}));
  EXPECT_FAILS(not_entz, "", recovered(source_of(data)));
}

TEST_F(Recovery, ASectorCostsOnlyTheBlocksThatItTouches) {
  // Small entz files fill the blocks, so their headers lie all about.
  std::vector<bytes> files;
  for (std::uint64_t i = 0; i < 30; ++i)
    files.push_back(compress(noise(100 * i, i), each_method[0]));
  for (const bytes& content : {data, join(files)}) {
    const bytes frame = compress(content, stored);
    const std::vector<record> headers = records_of(frame);
    const bytes three = join({packed, frame, packed});
    for (std::size_t start = 0; start + 4096 < headers.back().at.frame; start += 997) {
      std::uint64_t touched = 0;
      for (const record& header : headers) {
        touched += header.at.frame < start + 4096 && header.after().frame > start ? header.size : 0;
      }
      EXPECT_EQ(loss(zeroed(frame, start, 4096), content), touched) << start;
      EXPECT_EQ(loss(zeroed(three, packed.size() + start, 4096), join({data, content, data})),
                touched)
          << start;
    }
  }
}

TEST_F(Recovery, ADamagedFirstHeaderOrAMissingEndCostsNoBlock) {
  EXPECT_EQ(loss(zeroed(packed, 0, frame_header.size()), data), 0U);
  const bytes endless = slice(packed, 0, records.back().at.frame);
  EXPECT_EQ(loss(endless, data, 1), 0U);
  EXPECT_EQ(loss(join({endless, packed}), join({data, data}), 1), 0U);
  EXPECT_EQ(loss(flipped(packed, packed.size() - 10), data), 0U);
}

TEST_F(Recovery, BytesCutOutOrPutInShiftNothing) {
  const bytes head = slice(packed, 0, 3 * block + 500);
  EXPECT_EQ(loss(join({head, slice(packed, head.size() + 1000)}), data), block);
  EXPECT_EQ(loss(join({head, text(1000), slice(packed, head.size())}), data), block);
  EXPECT_EQ(loss(slice(packed, head.size()), data), 4 * block);
  const bytes twice_cut = join({head, slice(packed, head.size() + 10, 4 * block),
                                slice(packed, head.size() + 4 * block + 20)});
  EXPECT_EQ(loss(twice_cut, data), 2 * block);
}

TEST_F(Recovery, BlocksThatAreDroppedRepeatedOrForeignAreLeftOut) {
  const std::vector<bytes> parts = parts_of(packed);
  const auto with = [&](const bytes& replacement) {
    std::vector<bytes> changed = parts;
    changed[4] = replacement;
    return join(changed);
  };
  EXPECT_EQ(loss(with({}), data), block);
  EXPECT_EQ(loss(with(join({parts[4], parts[4]})), data), 0U);
  EXPECT_EQ(loss(with(parts_of(compress(noise(data.size(), 2), stored))[4]), data), block);
}

TEST_F(Recovery, AFileAppendedToATruncatedOneIsFound) {
  const bytes cut = slice(packed, 0, records[2].at.frame + 100);
  const bytes two_blocks = slice(data, 0, 2 * block);
  EXPECT_EQ(loss(join({cut, packed}), join({two_blocks, bytes(block), data}), 1), block);
  EXPECT_EQ(loss(join({cut, compress(text(9))}), join({two_blocks, text(9)}), 1), 0U);
}

TEST_F(Recovery, AFileInsideATruncatedBlockIsNotTakenForData) {
  const bytes content = join({data, compress(text(500)), noise(3000)});
  const bytes frame = compress(content, stored);
  EXPECT_EQ(loss(slice(frame, 0, frame.size() - 1000), slice(content, 0, 12 * block), 1), 0U);
}

TEST_F(Recovery, BytesBetweenFramesMayHaveBeenFrames) {
  EXPECT_EQ(loss(join({packed, text(50), packed}), join({data, data}), 1), 0U);
}

}  // namespace
}  // namespace entz::test
