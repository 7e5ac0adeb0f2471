// Branch filters: what they convert, where they are found, and when they are left out.
#include "reference/decoder/transforms.hpp"
#include "reference/generator.hpp"
#include "transforms/branches/x86.hpp"
#include "transforms/samples.hpp"

namespace entz::test {
namespace {

bytes of(std::initializer_list<std::uint8_t> values) {
  const auto view = std::as_bytes(std::span(values));
  return {view.begin(), view.end()};
}

bytes filtered(bytes code, std::uint32_t sign = 1, isa family = isa::portable) {
  x86::filter(as_writable_numbers(code), sign, family);
  return code;
}

double ratio_to_plain(const bytes& data, const options& settings = {}) {
  const reference::coded_block block = block_of(data, settings);
  EXPECT_TRUE(block.by_codec() == data);
  return static_cast<double>(block.payload.size()) /
         static_cast<double>(plain_size(data, settings));
}

TEST(X86Filter, AddsAFieldsOffsetToNearDisplacementsOnly) {
  EXPECT_EQ(filtered(of({0x90, 0xE8, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0x15, 0xE8, 0, 0, 0})),
            of({0x90, 0xE8, 1, 0, 0, 0, 0xFF, 0x15, 0xF0, 0, 0, 0}));
  EXPECT_EQ(filtered(of({0xE8, 0xFF, 0xFF, 0xFF, 0x07})), of({0xE8, 0, 0, 0, 0xF8}));
  for (const bytes& same :
       {of({0xE8, 0, 0, 0, 0x08}), of({0xE9, 0, 0, 0, 0}), of({0x8B, 5, 0, 0, 0})})
    EXPECT_EQ(filtered(same), same);
}

TEST(X86Filter, EveryKernelMatchesTheSecondDecoderOnOverlappingSites) {
  reference::dice random(1);
  const bytes telling = of({0xE8, 0x8D, 0xFF, 0x05, 0x00, 0x07, 0xF8, 0x41});
  for (std::size_t size = 0; size < 9000; size += 1 + size / 64 * size / 32) {
    bytes code(size);
    const std::size_t variety = 1 + random.below(telling.size());
    for (std::byte& each : code) each = telling[random.below(variety)];
    bytes expected = code;
    reference::filter_x86(expected, 1);
    for (int family = 0; family <= static_cast<int>(best_isa()); ++family) {
      ASSERT_TRUE(filtered(code, 1, isa(family)) == expected) << size << ' ' << family;
      ASSERT_TRUE(filtered(expected, -1U, isa(family)) == code) << size << ' ' << family;
    }
  }
}

TEST(Arm64Filter, ItsKernelMatchesTheSecondDecoder) {
  const bytes data = join({text(1001), arm64_program(20'000), text(999)});
  const reference::coded_block block = block_of(data);
  EXPECT_GE(block.kind, transformed_mark);
  EXPECT_TRUE(block.by_both().reference == data);
}

TEST(Branches, CodeIsFoundAtAnyOffsetAmongOtherData) {
  for (const std::size_t before : {0U, 30'001U, 30'002U, 51'203U}) {
    const std::size_t second = before + 90'000;
    const auto found = find_regions(join({text(before), x86_program(50'000), text(40'000, 2),
                                          arm64_program(60'000), noise(20'000)}));
    ASSERT_EQ(found.size(), 2U) << before;
    EXPECT_EQ(found[0].kind, region_kind::x86_code);
    EXPECT_EQ(found[1].kind, region_kind::arm64_code);
    EXPECT_LT(found[0].offset - before, 32U);
    EXPECT_NEAR(static_cast<double>(found[0].length), 50'000, 512);
    EXPECT_NEAR(static_cast<double>(found[1].offset), static_cast<double>(second), 256);
    EXPECT_NEAR(static_cast<double>(found[1].length), 60'000, 512);
    EXPECT_GT(std::min(found[0].saved, found[1].saved), 1000);
  }
}

TEST(Branches, ProgramsShrinkAtEachLevel) {
  const bytes data = join({x86_program(12'000), arm64_program(12'000)});
  for (int level = 2; level <= 9; ++level)
    EXPECT_LT(ratio_to_plain(data, {.level = level, .method = method::lz}), 0.92) << level;
  EXPECT_LT(ratio_to_plain(data, {.level = 7}), 0.97);
}

TEST(Branches, TheAdrpsOfOneTargetBecomeTwoWordsWhereverTheProgramLies) {
  bytes code = slice(arm64_program(40'000), 1000);
  stream_writer streams({}, {});
  ASSERT_TRUE(find_transform(2)->unit->apply(as_writable_numbers(code), 0, 0, streams, arena({})));
  std::set<std::uint32_t> distinct;
  for (std::size_t at = 0; at < code.size(); at += 4) {
    const auto word = load<std::uint32_t>(&code[at]);
    if ((word & 0x9F000000) == 0x90000000) distinct.insert(word);
  }
  EXPECT_EQ(distinct.size(), 2U);
}

TEST(Branches, UnlinkedCodeAndOtherDataStayPlain) {
  for (const bytes& data :
       {x86_program(60'000, 1, false), text(60'000), noise(60'000), bytes(60'000)})
    EXPECT_LT(block_of(data).kind, transformed_mark);
}

TEST(Branches, CopiesOfAProgramStillMatch) {
  for (const bytes& program : {x86_program(40'000), arm64_program(40'000)}) {
    const bytes padding = periodic(30'001, 3);
    const bytes apart = join({padding, program, padding, program, padding, program});
    EXPECT_LT(block_of(apart).payload.size(), block_of(program).payload.size() * 105 / 100);
    // With nothing between them they make one region, whose filter would make the copies differ.
    EXPECT_LE(ratio_to_plain(join({program, program, program})), 1.0);
  }
}

TEST(Branches, NativeTwoLargeCopiesInOneRegionStillMatch) {
  for (const std::size_t size : {150'001U, 700'003U})
    EXPECT_LE(ratio_to_plain(join({2, x86_program(size)})), 1.0) << size;
}

}  // namespace
}  // namespace entz::test
