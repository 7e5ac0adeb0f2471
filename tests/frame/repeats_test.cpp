// Far repeats: options::long_window.
#include <sys/resource.h>

#include "frame/linked.hpp"

namespace entz::test {
namespace {

constexpr std::size_t block = 16 << 10;
constexpr options small_blocks = {.level = 1, .block_size = block, .long_window = 1 << 20};

/// With a few bytes put in, every `step`.
bytes edited(const bytes& data, std::size_t step) {
  std::vector<bytes> pieces;
  for (std::size_t at = 0; at < data.size(); at += step)
    pieces.push_back(join({slice(data, at, step), noise(3, at + step)}));
  return join(pieces);
}

/// Adds a block whose kept bytes are stored. `rest_of_list` is what follows their check.
void put_repeats(reference::frame_writer& frame, const bytes& kept, std::size_t copied,
                 const bytes& rest_of_list, std::size_t window = 1 << 20) {
  reference::output list;
  list.number(reference::hash(kept), 8);
  reference::append(list.written, rest_of_list);
  const bytes payload = join({{static_cast<std::byte>(list.written.size())}, list.written, kept});
  frame.put_payload(payload, bytes(kept.size() + copied),
                    frame.put_header({.kind = reference::repeats_kind,
                                      .size = kept.size() + copied,
                                      .window = window,
                                      .kept_size = kept.size(),
                                      .payload_size = payload.size(),
                                      .check = reference::hash(list.written)}));
}

class Repeats : public testing::Test {
 protected:
  const bytes first = noise(4 * block);
  const bytes second = edited(first, 3001);
  const bytes data = join({first, second, text(block), edited(second, 7001), second});
  const bytes packed = compress(data, small_blocks);
};

TEST_F(Repeats, AreFoundAtAnyAlignmentAndReadEveryWay) {
  EXPECT_LT(packed.size(), first.size() + block);
  EXPECT_EQ(long_window(source_of(packed)), 1U << 20);
  EXPECT_EQ(long_window(source_of(compress(first, {.level = 1}))), 0U);
  expect_read_every_way(join({packed, packed}), join({data, data}));
}

TEST_F(Repeats, WorkWithEveryMethodAndSize) {
  const bytes twice = join({text(3000), noise(100), text(3000)});
  for (options settings : each_method) {
    settings.long_window = default_long_window;
    for (const std::size_t size : {0U, 1U, 1024U, 1025U, 6100U}) {
      const bytes start = slice(twice, 0, size);
      EXPECT_EQ(decompress(compress(start, settings)), start);
    }
  }
}

TEST_F(Repeats, ThreadsAndWriteSizesChangeNothing) {
  options settings = small_blocks;
  for (const unsigned threads : {1U, 3U}) {
    settings.threads = threads;
    EXPECT_TRUE(compress(data, settings) == packed);
    encoder packer(settings);
    for (const std::size_t piece : {999U, 40'000U}) {
      bytes out;
      feed_all(packer, data, out, piece);
      EXPECT_TRUE(out == packed);
      EXPECT_TRUE(streamed(decoder({.threads = threads}), packed, piece) == data);
      packer.reset();
    }
  }
}

TEST_F(Repeats, ARangeNeedsOnlyTheBlocksThatItTouches) {
  bytes holes = packed;
  for (const std::size_t index : {0U, 2U, 3U})
    holes = zeroed(holes, records_of(packed)[index].at.frame + 100, 100);
  reader ranges(source_of(holes));
  const std::size_t copy_of_block_1 = first.size() + block + 500;
  EXPECT_EQ(read_range(ranges, copy_of_block_1, 9000), slice(data, copy_of_block_1, 9000));
  EXPECT_FAILS(corrupt, "checksum", ranges.view(first.size() + 500));
}

TEST_F(Repeats, DamageCostsOnlyWhatItsBlockKeptAndTheCopiesOfThat) {
  const std::size_t given =
      recovered_bytes(flipped(packed, records_of(packed)[1].at.frame + 100), data);
  EXPECT_GE(given, data.size() - 4 * block);
  EXPECT_LT(given, data.size() - 3 * block);
}

TEST_F(Repeats, NoFlippedBitOrCutReleasesAWrongByte) {
  const bytes start = join({periodic(1024, 200), periodic(1024, 150, 2)});
  const bytes small = join({start, edited(start, 900)});
  const bytes frame = compress(small, {.block_size = 1024, .long_window = 1 << 20});
  ASSERT_LT(records_of(frame)[2].kept.size, records_of(frame)[2].size);
  // In periodic bytes, a match may have another offset that is as good.
  sweep_flips(frame, small, 8);
  for (std::size_t size = 0; size < frame.size(); ++size)
    EXPECT_FAILS(truncated, "", decompress(slice(frame, 0, size)));
}

TEST_F(Repeats, LimitsBindOnTheWindowAndOnCopies) {
  const bytes headers = slice(packed, 0, frame_header.size() + records_of(packed)[0].header_size);
  bytes out;
  decoder cramped({.memory_limit = 1 << 20});
  EXPECT_FAILS(over_limit, "long window", feed(cramped, headers, out));
  EXPECT_FAILS(over_limit, "long window",
               reader(source_of(packed), {.memory_limit = 1 << 20}).view(0));
  decoder capped({.output_limit = 2 * first.size()});
  EXPECT_FAILS(over_limit, "output limit", feed(capped, packed, out));
  EXPECT_FAILS(over_limit, "memory limit", encoder({.long_window = 1 << 30}));
  EXPECT_FAILS(bad_option, "long window", encoder({.long_window = (1 << 20) - 1}));
  EXPECT_FAILS(bad_option, "long window", encoder({.long_window = (std::uint64_t{16} << 30) + 1}));
}

TEST_F(Repeats, AWindowCountsAgainstEveryBlockOfItsFrameAndNoOther) {
  constexpr std::size_t mib = 1 << 20;
  // A stored block takes twice its size: 6 MiB beside a window of 4, in a limit of 8.
  constexpr decode_options limited = {.memory_limit = 8 * mib};
  reference::frame_writer full(2);
  for (int count = 0; count < 64; ++count) put_repeats(full, bytes(mib / 16), 0, bytes(2), 4 * mib);
  reference::frame_writer mixed = full;
  const bytes zeros(3 * mib);
  mixed.put_payload(zeros, zeros,
                    mixed.put_header({.kind = 0,
                                      .size = zeros.size(),
                                      .payload_size = zeros.size(),
                                      .check = reference::hash(zeros)}));
  EXPECT_FAILS(over_limit, "long window", streamed(decoder(limited), mixed.finish().file));

  // The second block here fits beside its own window, but not beside the last frame's.
  reference::frame_writer next(2);
  put_repeats(next, bytes(1), 0, bytes(2));
  put_repeats(next, bytes(mib / 2), 0, bytes(2));
  const bytes two_frames = join({full.finish().file, next.finish().file});
  EXPECT_EQ(streamed(decoder(limited), two_frames).size(), 4 * mib + 1 + mib / 2);
}

TEST_F(Repeats, NoiseKeepsWithinTheBound) {
  for (const std::size_t block_size : {0U, 1024U, 128U << 10}) {
    const options settings = {
        .level = 1, .block_size = block_size, .long_window = default_long_window};
    for (const std::size_t size : {1U, 300'000U})
      EXPECT_LE(compress(noise(size), settings).size(), compress_bound(size, settings));
  }
}

/// A frame whose first block keeps 100 bytes, whose next keep `filler` bytes, and whose last keeps
/// 50 and has one copy of 20. The list names one source, `distance` bytes after the first block.
bytes one_copy(std::size_t filler, std::size_t distance, unsigned gap, unsigned selector,
               unsigned offset) {
  reference::frame_writer frame(2);
  put_repeats(frame, text(100), 0, bytes(2));
  put_repeats(frame, bytes(filler), 0, bytes(2));
  reference::output list;
  list.varint(1);
  list.varint(100 + filler - distance);
  list.number(reference::hash(text(100)), 4);
  for (const unsigned number : {1U, 4U, gap, 8U, selector, offset}) list.varint(number);
  put_repeats(frame, text(50, 2), 20, list.written);
  return frame.finish().file;
}

TEST_F(Repeats, AReferenceMustBeBackwardsInTheWindowAndKept) {
  constexpr std::size_t window = 1 << 20;
  EXPECT_EQ(slice(decompress(one_copy(window - 1, 0, 50, 9, 80)), window + 149),
            slice(text(100), 80));
  EXPECT_EQ(slice(decompress(one_copy(1, 0, 50, 8, 30)), 151), slice(text(50, 2), 30));
  EXPECT_FAILS(corrupt, "not a block in the window", decompress(one_copy(window, 0, 50, 9, 80)));
  for (const auto& [words, file] : std::initializer_list<std::pair<const char*, bytes>>{
           {"not kept", one_copy(1, 0, 50, 9, 81)},
           {"refers forward", one_copy(1, 0, 49, 8, 30)},
           {"not an earlier block", one_copy(1, 101, 50, 9, 0)},
           {"not a block in the window", one_copy(1, 1, 50, 9, 0)},
           {"has no source", one_copy(1, 0, 50, 10, 0)},
           {"has no source", one_copy(1, 0, 50, 0, 0)},
           {"past its block", one_copy(1, 0, 51, 9, 0)}}) {
    const bytes& bad = file;
    EXPECT_TRUE(fails(errc::corrupt, words, [&] { decompress(bad); })) << words;
    EXPECT_TRUE(fails(errc::corrupt, words, [&] {
      static_cast<void>(reader(source_of(bad)).view(155));
    })) << words;
    EXPECT_THROW(reference::decode(bad), reference::refusal);
    EXPECT_TRUE(recovered(source_of(bad)).damaged);
  }
}

TEST_F(Repeats, BothDecodersJudgeOddFramesAlike) {
  expect_same_verdicts_on_frames(reference::repeats_kind, 400);
}

TEST_F(Repeats, NativeTheWindowMovesOnAndSourcesAreBounded) {
  const bytes many = noise(100 * block);
  const bytes twice = join({many, slice(many, 50 * block), slice(many, 0, 10 * block)});
  const bytes frame = compress(twice, small_blocks);
  EXPECT_NEAR(static_cast<double>(frame.size()), 110.0 * block, block);
  expect_read_every_way(frame, twice);
  const bytes wide =
      compress(join({many, many}), {.level = 1, .block_size = block, .long_window = 2 << 20});
  EXPECT_LT(wide.size(), many.size() + block);
  expect_read_every_way(wide, join({many, many}));
}

/// Each piece starts with fresh bytes, and so the window turns over many times.
int pass_4_gib() {
  constexpr std::size_t piece_size = 1 << 20;
  constexpr std::uint64_t pieces = 4200;
  bytes piece = noise(piece_size);
  encoder packer({.level = 1, .long_window = 16 << 20});
  decoder unpacker;
  std::uint64_t packed = 0;
  std::uint64_t total = 0;
  // A digest of every 4099th byte, on each side.
  std::array<std::uint64_t, 2> digests{};
  const auto digest = [&](std::size_t side, std::uint64_t offset, std::span<const std::byte> run) {
    for (std::size_t at = 4098 - offset % 4099; at < run.size(); at += 4099)
      digests[side] = digests[side] * 257 + std::to_integer<unsigned>(run[at]);
    return run.size();
  };
  const auto pass_on = [&] {
    for (auto run = packer.read(); !run.empty(); run = packer.read()) {
      for (packed += run.size(); !run.empty();) {
        run = run.subspan(unpacker.write(run));
        for (auto out = unpacker.read(); !out.empty(); out = unpacker.read())
          total += digest(1, total, out);
      }
    }
  };
  const bytes fresh = noise(piece_size / 32, 2);
  for (std::uint64_t i = 0; i < pieces; ++i) {
    for (std::size_t at = 0; at < fresh.size(); at += 8)
      store(&piece[at], load<std::uint64_t>(&fresh[at]) * (2 * i + 1));
    digest(0, i * piece_size, piece);
    for (std::span rest(piece); !rest.empty(); pass_on()) rest = rest.subspan(packer.write(rest));
  }
  packer.finish();
  pass_on();
  unpacker.finish();
  return unpacker.read().empty() && digests[0] == digests[1] && total == pieces * piece_size &&
                 packed < total / 24
             ? 0
             : 1;
}

TEST(RepeatsDeathTest, NativeInputOfManyWindowsPasses4GiBInBoundedMemory) {
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  const rlimit memory = {110 << 20, 110 << 20};
  EXPECT_EXIT(std::_Exit(setrlimit(RLIMIT_DATA, &memory) == 0 ? pass_4_gib() : 2),
              testing::ExitedWithCode(0), "");
}

}  // namespace
}  // namespace entz::test
