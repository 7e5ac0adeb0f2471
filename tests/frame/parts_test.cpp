// Streams that are flushed often.
#include "frame/linked.hpp"

namespace entz::test {
namespace {

std::vector<bytes> log_lines(std::size_t count, std::size_t seed = 0) {
  std::vector<bytes> lines;
  for (std::size_t i = seed; i < seed + count; ++i) {
    lines.push_back(to_bytes("2026-01-05 10:" + std::to_string(10 + i / 600) + " GET /items/" +
                             std::to_string(i * 7919 % 1000) + (i % 9 == 0 ? " 404" : " 200") +
                             " from the cache\n"));
  }
  return lines;
}

struct flushed_stream {
  bytes packed;
  /// How much had been written after each flush.
  std::vector<std::size_t> ends;
};

flushed_stream flush_each(const std::vector<bytes>& pieces, const options& settings = {},
                          std::size_t write_size = SIZE_MAX) {
  encoder packer(settings);
  flushed_stream out;
  std::size_t total = 0;
  for (const bytes& piece : pieces) {
    feed(packer, piece, out.packed, write_size);
    packer.flush();
    drain(packer, out.packed);
    out.ends.push_back(out.packed.size());
    EXPECT_EQ(packer.encoded(), total += piece.size());
  }
  feed_all(packer, {}, out.packed);
  return out;
}

/// A letter for each block: P if it has parts.
std::string shape_of(const bytes& packed) {
  std::string shape;
  for (const record& header : records_of(packed))
    shape += header.is_end() ? "" : header.has_parts() ? "P" : "b";
  return shape;
}

TEST(Parts, ALineCostsAFewBytesAtEveryLevel) {
  const std::vector<bytes> lines = log_lines(500);
  for (const int level : {1, 3, 7}) {
    const bytes packed = flush_each(lines, {.level = level}).packed;
    EXPECT_LT(packed.size(), 9 * lines.size());
    EXPECT_EQ(shape_of(packed), "bP");
    EXPECT_EQ(decompress(packed), join(lines));
  }
}

TEST(Parts, AnyPiecesAreReadEveryWay) {
  const std::vector<bytes> pieces = {
      text(50),      text(1),      {},           to_bytes("\n"), to_bytes("a\n\nb\n"),
      bytes(16'383), text(16'384), text(5),      text(9),        noise(8),
      noise(9000),   text(70),     text(3000, 2)};
  EXPECT_EQ(shape_of(flush_each(pieces).packed), "bPbbPbbb");
  for (const options& settings : {options{}, {.block_size = 1024}, {.long_window = 1 << 20}})
    expect_read_every_way(flush_each(pieces, settings).packed, join(pieces));
}

TEST(Parts, AFullBlockIsFollowedByAnother) {
  const std::vector<bytes> lines = log_lines(60);
  const bytes packed = flush_each(lines, {.block_size = 1024}).packed;
  EXPECT_EQ(shape_of(packed), "bPPP");
  expect_read_every_way(packed, join(lines));
}

TEST(Parts, ARareFlushEndsAnOrdinaryBlock) {
  EXPECT_EQ(shape_of(flush_each({text(100), text(20'000), text(100), text(20'000)}).packed),
            "bbbb");
  EXPECT_EQ(flush_each({text(100)}).packed, compress(text(100)));
}

TEST(Parts, ThreadsAndWriteSizesChangeNothing) {
  std::vector<bytes> pieces = log_lines(30);
  pieces.insert(pieces.begin() + 15, text(9000));
  const bytes packed = flush_each(pieces, {.block_size = 1024}).packed;
  EXPECT_EQ(flush_each(pieces, {.threads = 3, .block_size = 1024}, 11).packed, packed);

  // Nor does reading only when write() asks for it.
  encoder packer({.threads = 3, .block_size = 1024});
  bytes lazy;
  for (const bytes& piece : pieces) {
    for (std::span rest(piece); !rest.empty();) {
      const std::size_t taken = packer.write(rest);
      if (taken == 0) reference::append(lazy, packer.read());
      rest = rest.subspan(taken);
    }
    packer.flush();
  }
  feed_all(packer, {}, lazy);
  EXPECT_EQ(lazy, packed);
  EXPECT_EQ(streamed(decoder({.threads = 3}), packed), join(pieces));
}

TEST(Parts, EachLineIsGivenWithoutAFurtherByte) {
  const std::vector<bytes> lines = log_lines(40);
  const flushed_stream stream = flush_each(lines, {.block_size = 1024});
  decoder unpacker;
  for (std::size_t line = 0, done = 0; line < lines.size(); ++line) {
    bytes out;
    while (done < stream.ends[line]) {
      const std::size_t wanted = unpacker.wanted();
      ASSERT_LE(wanted, stream.ends[line] - done);
      feed(unpacker, slice(stream.packed, done, wanted), out);
      done += wanted;
    }
    EXPECT_EQ(out, lines[line]);
  }
}

TEST(Parts, EveryCutIsAnErrorAfterTheWholeLinesAndLosesNoneOnRestart) {
  const std::vector<bytes> lines = log_lines(28);
  const flushed_stream stream = flush_each(lines, {.block_size = 1024});
  const std::vector<bytes> later = log_lines(3, 99);
  const flushed_stream restarted = flush_each(later);
  for (std::size_t size = stream.ends[0]; size < stream.packed.size(); ++size) {
    SCOPED_TRACE(size);
    const bytes whole_lines =
        join({lines.begin(),
              lines.begin() + (std::ranges::upper_bound(stream.ends, size) - stream.ends.begin())});
    const bytes cut = slice(stream.packed, 0, size);
    decoder unpacker;
    bytes out;
    EXPECT_FAILS(truncated, "offset " + std::to_string(size), feed_all(unpacker, cut, out));
    ASSERT_EQ(out, whole_lines);
    EXPECT_FAILS(truncated, "", reader(source_of(cut)).size());
    const bytes killed = slice(restarted.packed, 0, restarted.ends.back());
    ASSERT_EQ(recovered(source_of(join({cut, killed, restarted.packed}))).data,
              join({whole_lines, join(later), join(later)}));
  }
}

TEST(Parts, NoFlippedBitReleasesAWrongByte) {
  const std::vector<bytes> lines = log_lines(28);
  sweep_flips(flush_each(lines, {.block_size = 1024}).packed, join(lines), 0);
}

TEST(Parts, DamageCostsOnlyTheRestOfItsBlock) {
  const std::vector<bytes> lines = log_lines(60);
  const flushed_stream stream = flush_each(lines, {.block_size = 1024});
  const std::size_t block_end = records_of(stream.packed)[1].after().decoded;
  const std::size_t before = join({lines.begin(), lines.begin() + 10}).size();
  EXPECT_EQ(recovered_bytes(flipped(stream.packed, stream.ends[9] + 2), join(lines)),
            join(lines).size() - (block_end - before));
}

TEST(Parts, CannotBeDroppedRepeatedOrSpliced) {
  const std::vector<bytes> lines(4, to_bytes("the same\n"));
  const flushed_stream stream = flush_each(lines);
  const bytes head = slice(stream.packed, 0, stream.ends[2]);
  EXPECT_FAILS(corrupt, "", decompress(join({head, slice(stream.packed, stream.ends[3])})));
  EXPECT_FAILS(corrupt, "", decompress(join({head, slice(stream.packed, stream.ends[1])})));

  const std::vector<bytes> ours = parts_of(flush_each({text(9), text(9), text(9)}).packed);
  const std::vector<bytes> theirs =
      parts_of(flush_each({text(9, 2), text(9, 2), text(9, 2)}).packed);
  const bytes spliced = join({ours[0], ours[1], theirs[2], ours[3]});
  EXPECT_FAILS(corrupt, "another file", decompress(spliced));
  EXPECT_EQ(recovered_bytes(spliced, join({text(9), text(9), text(9)})), 9U);
}

TEST(Parts, KeepWithinTheLimits) {
  const std::vector<bytes> lines = log_lines(20);
  const bytes packed = flush_each(lines).packed;
  EXPECT_EQ(decompress(packed, {.memory_limit = 2 << 20}), join(lines));
  EXPECT_FAILS(over_limit, "memory limit", decompress(packed, {.memory_limit = 1 << 20}));
  decoder capped({.output_limit = 100});
  bytes out;
  EXPECT_FAILS(over_limit, "output limit", feed_all(capped, packed, out));
  EXPECT_EQ(out, join({lines[0], lines[1]}));
}

TEST(Parts, BothDecodersJudgeOddFramesAlike) {
  expect_same_verdicts_on_frames(reference::parts_kind, 150);
}

TEST(Parts, NativeTheSecondDecoderAgreesOnceTheTablesAreFull) {
  std::vector<bytes> pieces = log_lines(600);
  for (std::uint64_t seed = 0; seed < 10; ++seed) pieces.push_back(text(3000, seed));
  expect_read_every_way(flush_each(pieces).packed, join(pieces));
}

}  // namespace
}  // namespace entz::test
