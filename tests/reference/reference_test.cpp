// The codec against the second decoder: on what the encoder writes, on what only the format allows,
// and on what neither should accept.
#include <gtest/gtest.h>

#include "reference/agreement.hpp"
#include "reference/generator.hpp"
#include "support/streams.hpp"

namespace entz::reference {
namespace {

using namespace test;

enum method_id : unsigned { stored, huffman, arithmetic, lz, mixing };

std::set<std::size_t> numbers_from(std::size_t first, std::size_t last) {
  std::set<std::size_t> all;
  while (first <= last) all.insert(first++);
  return all;
}

bytes mostly_zeros(std::size_t size) {
  bytes data = skewed(size);
  for (std::byte& value : data) value = value < std::byte{5} ? std::byte{0} : value;
  return data;
}

void expect_read_back(const options& settings, std::size_t size) {
  int shape = 0;
  for (const bytes& data : {bytes(), bytes(1), text(100), text(size), numbers(size, 2),
                            numbers(size + 3, 4, true), numbers(size + 1, 8), skewed(size),
                            mostly_zeros(size), periodic(size, 7), mixture(2 * size)}) {
    EXPECT_TRUE(decode(compress(data, settings)) == data)
        << "shape " << shape << ", level " << settings.level << ", order " << settings.order;
    ++shape;
  }
}

void expect_both_read(const block& made) {
  const verdicts found = payload_verdicts(made.kind, made.payload, made.data.size());
  EXPECT_TRUE(found.codec == made.data) << made.data.size() << " bytes of kind " << made.kind;
  EXPECT_TRUE(found.reference == made.data) << made.data.size() << " bytes of kind " << made.kind;
}

void expect_both_read(const sample_file& made) {
  EXPECT_TRUE(decompress(made.file) == made.data);
  EXPECT_TRUE(decode(made.file) == made.data);
  reader ranges(source_of(made.file));
  ASSERT_EQ(ranges.size(), made.data.size());
  for (std::size_t offset = made.data.size(); offset > 0; offset = offset * 2 / 3)
    EXPECT_EQ(read_range(ranges, offset - 1, 50), slice(made.data, offset - 1, 50));
}

tally expect_odd_blocks_read(method_id method, unsigned count, std::size_t least,
                             std::size_t most) {
  generator maker(count);
  for (unsigned i = 0; i < count && !testing::Test::HasFailure(); ++i)
    expect_both_read(maker.odd_block(method, least + maker.random.up_to(most - least)));
  return maker.used;
}

bytes mutated(bytes data, dice& random) {
  const auto place = data.begin() + static_cast<std::ptrdiff_t>(random.below(data.size()));
  switch (random.below(8)) {
    case 0:
      data.erase(place);
      break;
    case 1:
      data.insert(place + 1, random.byte());
      break;
    case 2:
      *place = random.byte();
      break;
    default:
      *place ^= std::byte{1} << random.below(8);
  }
  return data;
}

void expect_same_verdicts(method_id method, unsigned blocks, std::size_t largest) {
  generator maker(blocks);
  unsigned accepted = 0;
  unsigned refused = 0;
  for (unsigned i = 0; i < blocks; ++i) {
    const block made = maker.odd_block(method, 1 + maker.random.up_to(largest));
    for (unsigned j = 0; j < 20; ++j) {
      const verdicts found = payload_verdicts(made.kind, mutated(made.payload, maker.random),
                                              made.data.size() + (j == 0 ? 1 : 0));
      ASSERT_TRUE(found.codec == found.reference) << "block " << i << ", mutation " << j;
      ++(found.codec ? accepted : refused);
    }
  }
  EXPECT_GT(accepted, 0U);
  EXPECT_GT(refused, 0U);
}

TEST(Reference, ReadsStoredBlocksAndTheirIndex) {
  expect_read_back({.method = method::stored, .block_size = 1024}, 20'000);
}

TEST(Reference, ReadsHuffmanAndLzAtEachLevelWithEachCode) {
  for (int level = 1; level <= 6; ++level) {
    for (const code_kind code : {code_kind::huffman, code_kind::fano, code_kind::shannon})
      expect_read_back({.level = level, .code = code}, 2500);
  }
}

TEST(Reference, ReadsBlocksOfSeveralPiecesAndChunks) {
  const bytes data = mixture(300'000);
  for (const int level : {1, 3}) EXPECT_TRUE(decode(compress(data, {.level = level})) == data);
}

TEST(Reference, ReadsArithmeticOfEachOrder) {
  for (int order = 0; order <= 2; ++order)
    expect_read_back({.method = method::arithmetic, .order = order}, 1500);
}

TEST(Reference, ReadsMixingAtEachLevel) {
  for (int level = 7; level <= 9; ++level)
    expect_read_back({.level = level, .method = method::mixing}, 300);
}

TEST(Reference, NativeReadsLargeBlocks) {
  for (int level = 1; level <= 6; ++level) expect_read_back({.level = level}, 70'000);
  for (int order = 0; order <= 2; ++order)
    expect_read_back({.method = method::arithmetic, .order = order}, 40'000);
  for (int level = 7; level <= 9; ++level)
    expect_read_back({.level = level, .method = method::mixing}, 4000);
}

TEST(OddBlocks, HuffmanOfEverySegmentAndTreeDecodes) {
  const tally used = expect_odd_blocks_read(huffman, 400, 1, 3000);
  EXPECT_EQ(used.segment_openings, numbers_from(0, 7));
  EXPECT_EQ(used.strides, (std::set<std::size_t>{1, 2, 4, 8}));
  EXPECT_EQ(used.table_flags, numbers_from(0, 3));
  EXPECT_EQ(used.code_lengths, numbers_from(1, 15));
  EXPECT_EQ(used.leaf_widths, numbers_from(0, 6));
}

TEST(OddBlocks, HuffmanWithATinyLastRunOrPieceDecodes) {
  expect_odd_blocks_read(huffman, 6, 32'768, 32'780);
  expect_odd_blocks_read(huffman, 3, 131'072, 131'080);
}

TEST(OddBlocks, LzOfEveryNearOffsetCodeDecodes) {
  const tally used = expect_odd_blocks_read(lz, 150, 1, 5000);
  EXPECT_EQ(std::set(used.offset_codes.begin(), used.offset_codes.upper_bound(95)),
            numbers_from(0, 95));
  EXPECT_EQ(used.long_length_sizes, numbers_from(1, 2));
}

TEST(OddBlocks, NativeLzChunksMayBeFullButNoFuller) {
  generator maker(1);
  expect_both_read(maker.crowded_block(65'536, 262'144));
  for (const block& made : {maker.crowded_block(65'537, 70'000), maker.crowded_block(1, 262'145)}) {
    const verdicts found = payload_verdicts(made.kind, made.payload, made.data.size());
    EXPECT_FALSE(found.codec || found.reference);
  }
  expect_odd_blocks_read(lz, 4, 500'000, 700'000);
}

// Codes 206 and 207 stand for offsets that no block is long enough to hold.
TEST(OddBlocks, NativeLzOfEveryFarOffsetCodeDecodes) {
  generator maker(1);
  for (const unsigned parity : {0U, 1U}) expect_both_read(maker.far_block(parity));
  EXPECT_EQ(maker.used.offset_codes, numbers_from(16, 205));
}

TEST(OddBlocks, ArithmeticDecodes) { expect_odd_blocks_read(arithmetic, 150, 1, 1500); }

TEST(OddBlocks, ArithmeticOfWholeGroupsDecodes) {
  expect_odd_blocks_read(arithmetic, 12, 4095, 4097);
  expect_odd_blocks_read(arithmetic, 9, 8192, 13'000);
}

TEST(OddBlocks, MixingOfEverySegmentKindAndNumberShapeDecodes) {
  const tally used = expect_odd_blocks_read(mixing, 70, 1, 400);
  EXPECT_EQ(used.mixing_kinds, numbers_from(0, 7));
  EXPECT_EQ(used.number_shapes, numbers_from(0, 7));
}

TEST(OddBlocks, NativeMixingWithLargeTablesDecodes) {
  expect_odd_blocks_read(mixing, 3, 70'000, 80'000);
}

TEST(OddFiles, MixedAndTinyBlocksWithPaddingDecode) {
  generator maker(1);
  for (const std::size_t largest : {1U, 3U, 30U, 300U, 3000U}) {
    for (int i = 0; i < 12; ++i) expect_both_read(maker.odd_file(largest));
  }
  EXPECT_EQ(maker.used.kinds,
            (std::set<std::size_t>{0x00, 0x10, 0x20, 0x21, 0x22, 0x23, 0x24, 0x25, 0x30, 0x40, 0x41,
                                   0x42, 0x43, 0x44, 0x45, 0xB0, 0xC0}));
}

TEST(OddFiles, NativeTheIndexAgreesWhereItsBucketsDouble) {
  generator maker(1);
  std::vector<block> blocks;
  for (std::size_t size = 0; size < 8'000'000; size += blocks.back().data.size() + 30)
    blocks.push_back(maker.odd_block(stored, 1 + maker.random.up_to(20'000)));
  const auto end_offset = [](const bytes& frame) {
    return frame.size() + 256 - load<std::uint16_t>(&as_numbers(frame)[frame.size() - 2]);
  };
  block& last = blocks.emplace_back(maker.odd_block(stored, 100'000));
  const std::size_t before = end_offset(frame_of(blocks).file) - last.data.size();
  for (const std::size_t offset : {(1U << 23) - 1, 1U << 23}) {
    last = maker.odd_block(stored, offset - before);
    const sample_file made = frame_of(blocks);
    ASSERT_EQ(end_offset(made.file), offset);
    expect_both_read(made);
  }
}

TEST(Mutations, BothDecodersJudgeHuffmanAlike) { expect_same_verdicts(huffman, 150, 600); }

TEST(Mutations, BothDecodersJudgeLzAlike) { expect_same_verdicts(lz, 100, 600); }

TEST(Mutations, BothDecodersJudgeArithmeticAlike) { expect_same_verdicts(arithmetic, 100, 200); }

TEST(Mutations, NativeBothDecodersJudgeFourArithmeticCodesAlike) {
  expect_same_verdicts(arithmetic, 40, 9000);
}

TEST(Mutations, BothDecodersJudgeMixingAlike) { expect_same_verdicts(mixing, 60, 60); }

TEST(Mutations, BothDecodersJudgeFilesAlike) {
  generator maker(2);
  bytes sound;
  for (int i = 0; i < 200; ++i) {
    if (i % 20 == 0) sound = maker.odd_file(10).file;
    const bytes file = mutated(sound, maker.random);
    ASSERT_EQ(verdict_of<error>([&] { return decompress(file); }),
              verdict_of<refusal>([&] { return decode(file); }))
        << "file " << i;
  }
}

}  // namespace
}  // namespace entz::reference
