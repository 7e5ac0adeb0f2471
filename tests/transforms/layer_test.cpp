// The layer itself: every row on any bytes, generated blocks, damage, and memory.
#include "reference/decoder/conventions.hpp"
#include "reference/generator/transforms.hpp"
#include "transforms/samples.hpp"

namespace entz::test {
namespace {

using reference::coded_block;
using reference::fate;
using reference::transformed_fields;

coded_block coded(const reference::block& made) {
  return {static_cast<std::uint8_t>(made.kind), reference::hash(made.data), made.payload,
          made.data.size()};
}

/// The fields around 2,000 zeros.
coded_block forged(transformed_fields fields) {
  reference::generator maker(1);
  if (fields.left.empty()) fields.left = bytes(2000);
  fields.data = bytes(2000);
  return coded(transformed_block(maker, fields));
}

bytes varints(std::initializer_list<std::uint64_t> values) {
  reference::output out;
  for (const std::uint64_t value : values) out.varint(value);
  return out.written;
}

bytes small_archive() {
  return join({tar_member("a", x86_program(8300)), tar_member("b", to_bytes("text")), bytes(1024)});
}

TEST(Rows, EachGivesBackAnyBytesWithTheClassifierBypassed) {
  for (const transform_row* row : reference::all_rows()) {
    unsigned restored = 0;
    for (std::size_t size = 1, choice = 0; size < 20'000;
         size += 1 + size / 3, choice = (choice + 1) % 7) {
      std::string table;
      while (table.size() < size) table += std::to_string(table.size()) + ",7\t7;7|7 x\n";
      reference::output counters;
      for (std::size_t i = 0; i < size / 2; ++i) counters.number(i * 1237 + i % 3, 4);
      counters.u8(0);
      for (const bytes& data :
           {counters.written, noise(size, size), text(size), bytes(size), numbers(size, 4),
            to_bytes(table), slice(join({small_archive(), arm64_program(size)}), 0, size)}) {
        const fate result =
            reference::round_trip(*row->unit, data, reference::any_parameter(*row, choice));
        ASSERT_NE(result, fate::lost) << "row " << int{row->id} << ", " << size << " bytes";
        restored += result == fate::restored ? 1 : 0;
      }
    }
    EXPECT_GT(restored, 0U) << "row " << int{row->id};
  }
}

TEST(Rows, TheGeneratorKnowsEach) {
  std::set<unsigned> ids;
  for (const transform_row& row : region_rows()) ids.insert(row.id);
  EXPECT_EQ(reference::generated_transforms(), ids);
}

TEST(Layer, OnlyLzAndMixingTransform) {
  for (const method name : {method::stored, method::huffman, method::arithmetic}) {
    EXPECT_LT(block_of(small_archive(), {.method = name}).kind, transformed_mark);
    EXPECT_TRUE(find_regions(small_archive(), {.method = name}).empty());
  }
  for (const method name : {method::lz, method::mixing}) {
    const coded_block block = block_of(small_archive(), {.method = name});
    EXPECT_GE(block.kind, transformed_mark);
    EXPECT_EQ(method_of_kind(block.kind)->name, name);
    EXPECT_TRUE(block.by_both().reference == small_archive());
  }
  for (const int kind : {0x80, 0x90, 0xA0, 0xBF, 0xC0, 0xC2, 0xC6, 0xD0})
    EXPECT_EQ(method_of_kind(static_cast<std::uint8_t>(kind)), nullptr);
}

TEST(Layer, RegionsAreReportedByBlockWithTheirOffsetsInTheData) {
  const auto found = find_regions(join({text(65'536), small_archive()}), {.block_size = 32'768});
  ASSERT_EQ(found.size(), 2U);
  EXPECT_EQ(found[0].kind, region_kind::tar_headers);
  EXPECT_EQ(found[0].offset, 65'536U);
  EXPECT_EQ(found[0].length, small_archive().size());
  EXPECT_EQ(found[1].kind, region_kind::x86_code);
  EXPECT_GE(found[1].offset, 65'536U + 512);
  EXPECT_TRUE(find_regions({}).empty());
  EXPECT_FAILS(bad_option, "level", find_regions({}, {.level = 0}));
}

TEST(Layer, MemoryFollowsTheBlock) {
  const options extreme = {.level = 9, .method = method::lz};
  const std::size_t size = lz_method.plan(extreme).block_size;
  const std::uint8_t kind = block_of(small_archive(), extreme).kind;
  // The block, a payload of half its size, and the scratch memory.
  EXPECT_LE(size + size / 2 + payload_decode_memory(kind, size), 96U << 20);
  EXPECT_LT(payload_decode_memory(kind, 100), 512U << 10);
}

TEST(Layer, BothDecodersReadGeneratedBlocksAndJudgeMutationsAlike) {
  reference::generator maker(1);
  std::array<unsigned, 2> counts{};
  for (unsigned i = 0; i < 200; ++i) {
    const reference::block made = odd_transformed(maker, 1 + maker.random.up_to(3000));
    const coded_block sound = coded(made);
    ASSERT_TRUE(sound.by_codec() == made.data) << i;
    ASSERT_TRUE(sound.by_both().reference == made.data) << i;
    ASSERT_TRUE(sound.headers_agree_with(made.data)) << i;
    for (unsigned j = 0; j < 5; ++j) {
      coded_block bad = sound;
      bad.payload[maker.random.up_to(bad.payload.size() - 1)] ^= std::byte{1}
                                                                 << maker.random.below(8);
      const reference::verdicts found = bad.by_both();
      ASSERT_TRUE(found.codec == found.reference) << i << ' ' << j;
      ++counts[found.codec ? 1 : 0];
    }
  }
  EXPECT_GT(std::min(counts[0], counts[1]), 0U);
}

TEST(Hostile, EachBrokenRuleIsNamed) {
  const std::vector<std::pair<const char*, transformed_fields>> cases = {
      {"too many regions", {.regions = {5, {0, 1, 1}}}},
      {"outside its block", {.regions = {{1000, 1001, 1}}}},
      {"outside its block", {.regions = {{1, 1, 1}, {UINT64_MAX, 1, 1}}}},
      {"region is empty", {.regions = {{0, 0, 1}}}},
      {"streams are too long", {.streams = bytes(2000 + 2000 / 64 + 65)}},
      {"left over", {.streams = bytes(1)}},
      {"past the end", {.regions = {{0, 8, 3}}}},
      {"headers' size", {.headers = bytes(2001)}},
      {"header lies outside", {.headers = varints({3, 0, 0, 2000, 2, 1})}},
      {"header lies outside", {.headers = varints({11, 0, 0, 0, UINT64_MAX})}},
      {"too many runs",
       {.headers = join({varints({12, 0, 0}), join({6, varints({0, 2})}), bytes(6)})}},
      {"headers have bytes left", {.headers = varints({0, 0, 0, 1})}},
      {"name in a tar", {.headers = varints({2, 1, 2, 0, 0, 0, 1, 0})}},
      {"name in a tar", {.headers = join({varints({2, 1, 103, 0, 0, 0, 0}), text(101), bytes(1)})}},
      {"size in a tar", {.headers = varints({2, 5, 2, 0, 0, 1ULL << 33, 0, 0})}},
      {"over other data",
       {.headers = varints({2, 0, 0, 0, 2, 1}), .left = bytes(2000, std::byte{1})}},
  };
  for (const auto& each : cases) {
    const coded_block block = forged(each.second);
    EXPECT_FAILS(corrupt, each.first, block.by_codec());
    EXPECT_FALSE(block.by_both().reference) << each.first;
  }
  const coded_block nested = {0xB0, 0, join({bytes(3), {std::byte{0xB0}}, bytes(9)}), 100};
  const coded_block costlier = {0xB0, 0, join({bytes(3), {std::byte{0x42}}, bytes(9)}), 100};
  EXPECT_FAILS(corrupt, "does not allow", nested.by_codec());
  EXPECT_FAILS(corrupt, "does not allow", costlier.by_codec());
}

TEST(Hostile, AnUnknownTransformIsNewerNotDamaged) {
  reference::generator maker(1);
  const bytes zeros(5000);
  const auto made =
      transformed_block(maker, {.regions = {{0, 9, 200}}, .left = zeros, .data = zeros});
  EXPECT_FAILS(unsupported, "transform 200", decompress(reference::frame_of({made}).file));
}

TEST(Hostile, HeadersOfAnotherBlockAreRefused) {
  coded_block block = block_of(small_archive());
  ++block.check;
  EXPECT_FAILS(corrupt, "tar headers fail", block.headers_agree_with({}));
  EXPECT_FAILS(corrupt, "tar headers fail", block.by_codec());
}

TEST(Hostile, EveryFlippedBitIsDamageOrHarmless) {
  const bytes data = small_archive();
  const coded_block sound = block_of(data);
  std::size_t harmless = 0;
  for (std::size_t bit = 0; bit < 8 * sound.payload.size(); bit += bit < 8 * 200 ? 1 : 7) {
    coded_block bad = sound;
    bad.payload[bit / 8] ^= std::byte{1} << bit % 8;
    try {
      ASSERT_TRUE(bad.headers_agree_with(data)) << bit;
      // Other bytes would fail the block's own check.
      harmless += bad.by_codec() == data ? 1U : 0U;
    } catch (const error& failure) {
      ASSERT_EQ(failure.code(), errc::corrupt) << bit;
    }
  }
  EXPECT_LT(harmless, 64U);
}

TEST(Hostile, NoFlippedBitInAFrameOfAnyRowGivesWrongBytes) {
  reference::generator maker(2);
  for (const unsigned id : reference::generated_transforms()) {
    reference::block made;
    // With no headers and one region, the payload opens with 0, 1, the gap, the size and the id.
    const auto suits = [&] {
      return made.kind == 0xB0 &&
             made.payload.size() <= std::min<std::size_t>(made.data.size(), 200) &&
             is_prefix(varints({0, 1}), made.payload) && made.payload[4] == std::byte(id);
    };
    while (!suits()) made = odd_transformed(maker, 120);
    const bytes sound = reference::frame_of({made}).file;
    ASSERT_TRUE(decompress(sound) == made.data);
    for (std::size_t bit = 8 * 6; bit < 8 * sound.size(); ++bit) {
      bytes bad = sound;
      bad[bit / 8] ^= std::byte{1} << bit % 8;
      try {
        ASSERT_TRUE(decompress(bad) == made.data) << id << ' ' << bit;
      } catch (const error& failure) {
        ASSERT_EQ(failure.code(), errc::corrupt) << id << ' ' << bit;
      }
    }
  }
}

TEST(Hostile, EveryCutPayloadIsDamage) {
  for (coded_block block = block_of(small_archive()); !block.payload.empty();) {
    block.payload = slice(block.payload, 0, block.payload.size() - 1);
    EXPECT_FAILS(corrupt, "", block.by_codec());
  }
}

}  // namespace
}  // namespace entz::test
