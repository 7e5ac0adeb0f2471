// Hostile input: sweeps over every kind of damage, forged headers, and limits.
#include <sys/resource.h>

#include "frame/block.hpp"
#include "frame/linked.hpp"
#include "frame/settings.hpp"
#include "reference/generator/transforms.hpp"
#include "transforms/header_prefix.hpp"
#include "transforms/input_kind.hpp"
#include "transforms/transformed.hpp"

namespace entz::test {
namespace {

/// The code that decoding `packed` fails with, having given nothing but the start of `data`.
std::optional<errc> refusal(const bytes& packed, const bytes& data) {
  bytes out;
  decoder unpacker;
  try {
    feed_all(unpacker, packed, out);
  } catch (const error& failure) {
    if (is_prefix(out, data)) return failure.code();
  }
  return std::nullopt;
}

/// Two blocks that every method can shrink, the second so short that sweeps stay quick.
bytes sample(std::uint64_t seed = 1) { return join({periodic(1024, 3, seed), skewed(100, seed)}); }

class Sweep : public testing::TestWithParam<std::size_t> {
 protected:
  const options settings = each_method[GetParam()];
};
INSTANTIATE_TEST_SUITE_P(Methods, Sweep, testing::Range<std::size_t>(0, 5));

TEST_P(Sweep, EveryProperPrefixIsTruncated) {
  const bytes data = sample();
  const bytes packed = compress(data, settings);
  for (std::size_t size = 0; size < packed.size(); ++size) {
    const bytes cut = slice(packed, 0, size);
    ASSERT_EQ(refusal(cut, data), errc::truncated) << size;
    EXPECT_FAILS(truncated, "offset " + std::to_string(size) + ":", reader(source_of(cut)).size());
  }
}

TEST_P(Sweep, EveryFlippedBitIsDamageOrHarmless) {
  const bytes data = sample();
  const bytes packed = compress(data, settings);
  std::size_t harmless = 0;
  for (std::size_t bit = 0; bit < 8 * packed.size(); ++bit) {
    const bytes bad = flipped(packed, bit / 8, bit % 8);
    if (const std::optional<errc> code = refusal(bad, data)) {
      ASSERT_EQ(code, bit < 32 ? errc::not_entz : errc::corrupt) << bit;
    } else {
      ASSERT_EQ(decompress(bad), data) << bit;
      ++harmless;
    }
  }
  // A payload can have a few bits that change nothing, such as the end of an arithmetic code.
  EXPECT_LT(harmless, 64U);
}

TEST_P(Sweep, BlocksCannotBeDroppedRepeatedSwappedOrSpliced) {
  const bytes data = join({bytes(2048), skewed(2048)});
  const std::vector<bytes> parts = parts_of(compress(data, settings));
  const std::vector<bytes> others =
      parts_of(compress(join({bytes(2048, std::byte{1}), skewed(2048, 2)}), settings));
  for (std::size_t i = 1; i < parts.size(); ++i) {
    const auto with = [&](const bytes& replacement) {
      std::vector<bytes> changed = parts;
      changed[i] = replacement;
      return changed;
    };
    EXPECT_TRUE(refusal(join(with({})), data)) << i;
    EXPECT_EQ(refusal(join(with(join({parts[i], parts[i]}))), data), errc::corrupt) << i;
    for (std::size_t j = 1; j < i; ++j) {
      std::vector<bytes> swapped = with(parts[j]);
      swapped[j] = parts[i];
      EXPECT_EQ(refusal(join(swapped), data), errc::corrupt) << i << ' ' << j;
    }
    // Another file's first block is a sound start, so only the record after it can tell.
    const bytes spliced = join(with(others[i]));
    EXPECT_FAILS(corrupt, "from another file", decompress(spliced));
    if (i > 1) {
      EXPECT_EQ(refusal(spliced, data), errc::corrupt) << i;
    }
    reader ranges(source_of(spliced));
    EXPECT_FAILS(corrupt, "damaged", ranges.view(std::min((i - 1) * 1024, data.size() - 1)));
  }
}

/// A stored block, and then one with both tar headers and a region.
reference::sample_file transformed_frame() {
  reference::generator maker(1);
  const bytes start = text(20);
  for (;;) {
    const reference::block made = odd_transformed(maker, 100);
    if (made.payload.size() > std::min<std::size_t>(made.data.size(), 500)) continue;
    byte_view rest = as_numbers(made.payload);
    if (take_prefix(rest).size() > 1 && take_varint(rest) != 0)
      return reference::frame_of({{0x00, start, start}, made});
  }
}

TEST(Damage, NoCutOrFlipOfATransformedBlockGivesAWrongByteToAnyReader) {
  const auto [packed, data] = transformed_frame();
  expect_read_every_way(packed, data);
  sweep_flips(packed, data, 8);
  for (std::size_t size = 0; size < packed.size(); ++size) {
    const bytes cut = slice(packed, 0, size);
    ASSERT_EQ(refusal(cut, data), errc::truncated) << size;
    EXPECT_FAILS(truncated, "offset " + std::to_string(size) + ":", reader(source_of(cut)).size());
  }
}

TEST(Damage, EveryBitOfAnIndexIsChecked) {
  const bytes packed = compress(noise(9000), each_method[0]);
  const record end = records_of(packed).back();
  ASSERT_GT(end.payload_size, 0U);
  for (std::size_t bit = 8 * end.at.frame; bit < 8 * packed.size(); ++bit) {
    const bytes bad = flipped(packed, bit / 8, bit % 8);
    EXPECT_FAILS(corrupt, "damaged", decompress(bad));
    EXPECT_FAILS(corrupt, "damaged", list_frames(source_of(bad), [](const frame_info&) {}));
  }
}

TEST(Damage, AFailedBlockLeavesNothingInTheCallersBuffer) {
  const bytes data = noise(1000);
  bytes out(data.size());
  EXPECT_FAILS(corrupt, "offset 6: a block's data fails",
               decompress(flipped(compress(data), 500), out));
  EXPECT_EQ(out, bytes(data.size()));
}

TEST(Damage, OtherFormatsAreNamed) {
  EXPECT_FAILS(not_entz, "gzip", decompress(to_bytes("\x1F\x8B")));
  EXPECT_FAILS(not_entz, "xz",
               decompress(to_bytes("\xFD"
                                   "7zXZ and more")));
  EXPECT_FAILS(not_entz, "zstd", decompress(to_bytes("\x28\xB5\x2F\xFD and more")));
  EXPECT_FAILS(not_entz, "no entz signature", decompress(to_bytes("x")));
  EXPECT_FAILS(not_entz, "no entz signature", decompress(join({bytes(1), compress({})})));
}

TEST(Damage, TrailingDataIsAnErrorAfterTheGoodData) {
  const bytes data = text(100);
  const bytes packed = join({compress(data), bytes(9)});
  for (const std::string_view tail : {"x", "a longer tail"}) {
    decoder unpacker;
    bytes out;
    EXPECT_FAILS(corrupt, std::to_string(packed.size()) + ": trailing",
                 feed_all(unpacker, join({packed, to_bytes(tail)}), out));
    EXPECT_EQ(out, data);
  }
  EXPECT_EQ(refusal(join({packed, slice(packed, 0, 2)}), data), errc::truncated);
}

TEST(Damage, WhatANewerEntzMadeIsNotCalledDamaged) {
  const bytes version = flipped(flipped(compress({}), 4), 5);
  for (const bytes& packed :
       {version, forged_frame({.at = {}, .kind = 0x70, .size = 9, .payload_size = 1}),
        forged_frame({.at = {}, .kind = 0x11, .size = 9, .payload_size = 1}),
        forged_frame({.at = {}, .kind = 0x90, .size = 9, .payload_size = 1}),
        forged_frame(
            {.at = {}, .kind = 0x50, .size = 9, .payload_size = 1, .kept = {1 << 20, 0x70, 9}})}) {
    EXPECT_FAILS(unsupported, "newer entz", decompress(packed));
    EXPECT_FAILS(unsupported, "newer entz", reader(source_of(packed)).view(0));
    EXPECT_FAILS(unsupported, "newer entz", recovered(source_of(packed)));
  }
}

TEST(Damage, NothingIsAssumedOfALaterVersionButItsFrameHeader) {
  const bytes known = compress(text(100));
  const bytes later =
      join({slice(flipped(flipped(known, 4), 5), 0, frame_header.size()), noise(99)});
  for (const bytes& packed : {later, join({known, later}), join({later, known})}) {
    EXPECT_FAILS(unsupported, "version 3", decompress(packed));
    EXPECT_FAILS(unsupported, "version 3",
                 list_frames(source_of(packed), [](const frame_info&) {}));
    EXPECT_FAILS(unsupported, "version 3", reader(source_of(packed)).view(100));
    EXPECT_FAILS(unsupported, "version 3", recovered(source_of(packed)));
  }
}

TEST(Limits, SayWhatIsNeededBeforeAnyPayloadArrives) {
  const bytes packed = compress(text(100'000));
  const bytes headers = slice(packed, 0, frame_header.size() + records_of(packed)[0].header_size);
  bytes out;
  decoder cramped({.memory_limit = 100'000});
  EXPECT_FAILS(over_limit, "1 MiB), over the memory limit of 100000", feed(cramped, headers, out));
  decoder capped({.output_limit = 99'999});
  EXPECT_FAILS(over_limit, "100000 bytes, over the output limit of 99999",
               feed(capped, headers, out));
  EXPECT_EQ(decompress(packed, {.output_limit = 100'000}).size(), 100'000U);
  EXPECT_FAILS(over_limit, "encoding with these options needs", encoder({.memory_limit = 1 << 20}));
  for (const decode_options& tight :
       {decode_options{.memory_limit = 100'000}, {.output_limit = 99'999}}) {
    EXPECT_FAILS(over_limit, "limit", reader(source_of(packed), tight).view(0));
    EXPECT_FAILS(over_limit, "limit", recovered(source_of(packed), tight));
  }
}

TEST(Limits, ThoseThatServedReleaseOneStillDo) {
  // The least that it accepted, in KiB.
  const std::vector<std::pair<options, unsigned>> cases = {
      {{.level = 1}, 905},
      {{.level = 2}, 12'277},
      {{.level = 3}, 21'237},
      {{.level = 6}, 28'405},
      {{.level = 7}, 35'987},
      {{.level = 8}, 113'573},
      {{.level = 9}, 387'017},
      {{.level = 9, .method = method::lz}, 28'405},
      {{.method = method::arithmetic}, 3337},
      {{.block_size = 64 << 10}, 2048},
      {{.block_size = 1 << 20}, 6901}};
  const bytes data = text(3000);
  for (auto [settings, kib] : cases) {
    settings.memory_limit = std::uint64_t{kib} << 10;
    EXPECT_EQ(decompress(compress(data, settings), {.memory_limit = settings.memory_limit}), data)
        << kib;
  }
}

TEST(Limits, ThoseInTheManualServeAFullBlockOfAnyData) {
  // From docs/library.md, in MiB.
  const std::vector<std::tuple<options, unsigned, unsigned>> rows = {
      {{.level = 1}, 1, 1},
      {{.level = 2}, 32, 24},
      {{.level = 3}, 64, 48},
      {{.level = 6}, 64, 48},
      {{.level = 7}, 96, 64},
      {{.level = 8}, 160, 128},
      {{.level = 9}, 448, 400},
      {{.level = 7, .method = method::lz}, 128, 48},
      {{.level = 9, .method = method::lz}, 448, 128},
      {{.method = method::arithmetic, .order = 2}, 16, 16}};
  for (auto [settings, encoding, decoding] : rows) {
    SCOPED_TRACE(settings.level);
    const std::size_t size = settle(settings).block_size;
    settings.memory_limit = std::uint64_t{encoding} << 20;
    EXPECT_EQ(settle(settings).block_size, size);
    record block = {.at = {}, .kind = plain_kind(settings), .size = size, .payload_size = size};
    if (takes_transforms(choose_method(settings))) block.kind |= transformed_mark;
    EXPECT_LE(admit_block(block, 0, 0, UINT64_MAX).total(), std::uint64_t{decoding} << 20);
  }
}

// The numbers are the format's own, so they do not come from the codec's constants.
TEST(Limits, EachFieldOfAHeaderMayReachItsCapButNotPassIt) {
  constexpr std::size_t most = 1 << 26;
  constexpr std::uint64_t widest = std::uint64_t{1} << 34;
  const auto repeats = [](std::size_t size, std::size_t payload_size, const kept_fields& kept) {
    return record{.at = {}, .kind = 0x50, .size = size, .payload_size = payload_size, .kept = kept};
  };
  const auto plain = [](std::uint8_t kind, std::size_t size, std::size_t payload_size) {
    return record{.at = {}, .kind = kind, .size = size, .payload_size = payload_size};
  };
  const std::vector<std::pair<record, record>> last_and_next = {
      {plain(0x30, most, 1), plain(0x30, most + 1, 1)},
      {plain(0x30, 9, 9), plain(0x30, 9, 10)},
      {plain(0x60, 1 << 20, 0), plain(0x60, (1 << 20) + 1, 0)},
      {plain(0x60, 9, 0), plain(0x60, 9, 1)},
      {repeats(most, 1, {widest}), repeats(most + 1, 1, {widest})},
      {repeats(9, 1, {widest}), repeats(9, 1, {widest + 1024})},
      {repeats(9, 1, {1 << 20}), repeats(9, 1, {(1 << 20) - 1024})},
      {repeats(9, 73, {widest}), repeats(9, 74, {widest})},
      {repeats(9, 1, {widest, 0x30, 9}), repeats(9, 1, {widest, 0x30, 10})},
      {repeats(9, 1, {widest, 0x30, 1}), repeats(9, 1, {widest, 0x30, 0})},
      {{.at = {1, INT64_MAX}}, {.at = {1, std::uint64_t{1} << 63}}}};
  for (const auto& [last, next] : last_and_next) {
    EXPECT_EQ(parse_header(as_numbers(sealed(last)), 0).size, last.size);
    const bytes bad = sealed(next);
    EXPECT_FAILS(corrupt, "out of range", parse_header(as_numbers(bad), 0));
  }
}

void refuse_forgeries() {
  constexpr std::uint8_t huffman = 0x10;
  const bytes start = copy_of(frame_header);
  const auto block = [&](std::size_t size, std::size_t payload_size) {
    return join(
        {start, sealed({.at = {}, .kind = huffman, .size = size, .payload_size = payload_size})});
  };
  for (const bytes& bad : {block(0, 1), block(1, 0), block(1, 2), block(max_block_size + 1, 1)}) {
    EXPECT_FAILS(corrupt, "sizes are out of range", decompress(bad));
  }
  EXPECT_FAILS(truncated, "", decompress(block(max_block_size, max_block_size)));

  const record huge = {.at = {}, .kind = huffman, .size = max_block_size, .payload_size = 1};
  EXPECT_FAILS(over_limit, "output limit of 1073741824", decompress(forged_frame(huge, 17)));
  EXPECT_FAILS(corrupt, "offset 6", decompress(forged_frame(huge, 16)));

  for (const std::uint64_t offset : {std::uint64_t{1} << 40, std::uint64_t{1} << 62, UINT64_MAX}) {
    for (const position& at :
         {position{offset, 6}, position{offset, offset}, position{1, offset}}) {
      bytes end = sealed({.at = at});
      end.push_back(static_cast<std::byte>(end.size() + trailer_size));
      const bytes bad = join({start, end, {std::byte{1}}});
      EXPECT_FAILS(corrupt, "damaged", decompress(bad));
      EXPECT_FAILS(corrupt, "damaged", reader(source_of(bad)).size());
      if (at.decoded > 1) {
        EXPECT_FAILS(corrupt, "damaged", recovered(source_of(bad)));
      }
    }
  }
}

void read_tiny_frames(std::size_t count) {
  const bytes data = bytes(40);
  const bytes packed = join(std::vector(count, join({compress(data, {.level = 9}), compress({})})));
  EXPECT_EQ(decompress(packed, {.threads = 2}).size(), count * data.size());
  reader ranges(source_of(packed));
  EXPECT_EQ(read_range(ranges, 0, count * data.size() + 1).size(), count * data.size());
  EXPECT_EQ(recovered(source_of(flipped(packed, 0))).size, count * data.size());
  const decode_options tight = {.memory_limit = 50 * count};
  EXPECT_FAILS(over_limit, "list of the frames", reader(source_of(packed), tight).size());
  EXPECT_FAILS(over_limit, "list of the intact parts", recovered(source_of(packed), tight));
}

TEST(Limits, ForgedSizesAndOffsetsAreRefused) { refuse_forgeries(); }
TEST(Limits, TinyFramesAreReadOrRefused) { read_tiny_frames(500); }

TEST(LimitsDeathTest, NativeHostileInputFitsCapsOnMemoryAndTime) {
  const auto capped = [] {
    const rlimit memory = {300 << 20, 300 << 20};
    const rlimit seconds = {60, 60};
    if (setrlimit(RLIMIT_AS, &memory) != 0 || setrlimit(RLIMIT_CPU, &seconds) != 0) return 2;
    refuse_forgeries();
    read_tiny_frames(50'000);
    return HasFailure() ? 1 : 0;
  };
  EXPECT_EXIT(std::_Exit(capped()), testing::ExitedWithCode(0), "");
}

}  // namespace
}  // namespace entz::test
