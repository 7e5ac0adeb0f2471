// The encoder and decoder on sound input, on one thread and on several.
#include <sys/resource.h>

#include <filesystem>
#include <sstream>

#include "base/checksum.hpp"
#include "frame/records.hpp"
#include "support/process.hpp"

extern "C" {
#include "frame/c_caller.h"
}

namespace entz::test {
namespace {

TEST(Frame, EveryMethodRoundTripsAtTheEdgesOfABlock) {
  for (const options& settings : each_method) {
    for (const std::size_t size : {0U, 1U, 2U, 1023U, 1024U, 1025U, 2048U, 5000U}) {
      const bytes data = text(size);
      const bytes packed = compress(data, settings);
      EXPECT_EQ(decoded_size(packed), size);
      bytes out(size);
      EXPECT_EQ(decompress(packed, out), size);
      EXPECT_EQ(out, data);
      for (const std::size_t piece : {1U, 1000U, 1024U, 4096U}) {
        EXPECT_EQ(streamed(encoder(settings), data, piece), packed);
        EXPECT_EQ(streamed(decoder(), packed, piece), data);
      }
    }
  }
}

TEST(Frame, TheFormatPagesExampleIsWhatTheEncoderWrites) {
  const std::string page = read_text(ENTZ_SOURCE_DIR "/docs/format.md");
  std::istringstream lines(page.substr(page.find("```\n", page.find("## An example")) + 4));
  bytes listed;
  for (std::string line; std::getline(lines, line) && line != "```";) {
    std::istringstream digits(line.substr(0, line.find("  ")));
    for (unsigned value = 0; digits >> std::hex >> value;)
      listed.push_back(static_cast<std::byte>(value));
  }
  EXPECT_EQ(listed, compress(to_bytes("abcdefgh-abcdefgh-abcdefgh-abcdefgh!")));
}

TEST(Frame, TheChecksumIsXxh3AtEveryLengthClass) {
  // From libxxhash, for that many zero bytes.
  EXPECT_EQ(checksum({}), 0x2D06800538D394C2U);
  EXPECT_EQ(checksum(std::vector<std::uint8_t>(100)), 0x801FEDC74CCD608CU);
  EXPECT_EQ(checksum(std::vector<std::uint8_t>(100'000)), 0x315C72A64B7DF4D2U);
}

TEST(Frame, OverheadIsWithinTheFormatsPromise) {
  EXPECT_EQ(compress({}).size(), 17U);
  const bytes data = noise(1'100'000);
  for (options settings : each_method) {
    settings.block_size = 0;
    EXPECT_EQ(compress_bound(data.size(), settings), compress_bound(data.size()));
    for (const std::size_t size : {1U, 200U, 20'000U, 262'145U, 1'100'000U}) {
      EXPECT_LE(compress(std::span(data).first(size), settings).size(), size + size / 2000 + 96);
    }
  }
  const options tiny = {.level = 1, .block_size = 1024};
  EXPECT_LE(streamed(encoder(tiny), data, 4096).size(), compress_bound(data.size(), tiny));
  EXPECT_EQ(compress_bound(SIZE_MAX - 5), SIZE_MAX);
}

TEST(Frame, AnExactBufferServesAndOneByteLessIsRefused) {
  const bytes data = mixture(5000);
  for (const options& settings : each_method) {
    const bytes packed = compress(data, settings);
    bytes exact(packed.size());
    EXPECT_EQ(compress(data, exact, settings), packed.size());
    EXPECT_EQ(exact, packed);
    bytes small(packed.size() - 1);
    EXPECT_FAILS(output_too_small, "does not fit", compress(data, small, settings));
    bytes less(data.size() - 1);
    EXPECT_FAILS(output_too_small, "4999 bytes", decompress(packed, less));
  }
}

TEST(Frame, BadOptionsAreNamed) {
  EXPECT_FAILS(bad_option, "level must be from 1 to 9, not 0", encoder({.level = 0}));
  EXPECT_FAILS(bad_option, "not 10", compress({}, options{.level = 10}));
  EXPECT_FAILS(bad_option, "order", encoder({.order = 3}));
  EXPECT_FAILS(bad_option, "method", encoder({.method = static_cast<method>(9)}));
  EXPECT_FAILS(bad_option, "code", encoder({.code = static_cast<code_kind>(3)}));
  EXPECT_FAILS(bad_option, "block size", encoder({.block_size = 1023}));
  EXPECT_FAILS(bad_option, "block size", encoder({.block_size = (64 << 20) + 1}));
}

TEST(Frame, WritingAfterTheEndIsAnErrorUntilReset) {
  const bytes data = text(3000);
  encoder packer({.block_size = 1024});
  bytes first;
  bytes second;
  feed(packer, data, first);
  EXPECT_EQ(packer.encoded(), 2048U);
  feed_all(packer, {}, first);
  EXPECT_FAILS(bad_option, "after finish", packer.write(data));
  EXPECT_FAILS(bad_option, "after finish", packer.read());
  packer.reset();
  feed_all(packer, data, second);
  EXPECT_EQ(first, second);
}

TEST(Frame, FramesConcatenateWithZerosBetween) {
  const bytes a = text(3000);
  const bytes b = noise(10);
  const bytes packed = join({compress(a), compress({}), bytes(700), compress(b), bytes(3)});
  for (const std::size_t piece : {1U, 7U, 10'000U})
    EXPECT_EQ(streamed(decoder(), packed, piece), join({a, b}));
  EXPECT_EQ(decompress(packed), join({a, b}));
}

TEST(Frame, TheIndexStaysSmallUnderManyFlushes) {
  encoder packer({.level = 1});
  const bytes data = text(20'000);
  bytes packed;
  for (const std::byte& next : data) {
    feed(packer, {next}, packed);
    packer.flush();
    drain(packer, packed);
  }
  feed_all(packer, {}, packed);
  EXPECT_LT(records_of(packed).back().length(), packed.size() / 400);
  EXPECT_EQ(decompress(packed), data);
  reader ranges(source_of(packed));
  EXPECT_EQ(read_range(ranges, 12'345, 300), slice(data, 12'345, 300));
}

TEST(Frame, TheIndexThinsOutInALongFrame) {
  frame_ledger ledger;
  for (int i = 0; i < 50'000; ++i) {
    ledger.add({.at = ledger.next(),
                .kind = 0,
                .size = 1 << 26,
                .payload_size = 1 << 26,
                .header_size = 40});
    ASSERT_LT(ledger.index().size(), 2048U);
  }
  EXPECT_GE(ledger.index().size(), 1024U);
  const auto end = ledger.end_record();
  const record header = parse_header(end, 0);
  EXPECT_EQ(header.at.decoded, std::uint64_t{50'000} << 26);
  EXPECT_TRUE(parse_index(byte_view(end).subspan(header.header_size, header.payload_size),
                          header) == ledger.index());
}

TEST(Frame, NativeStreamsPass4GiBInBoundedMemory) {
  const auto peak_kib = [] {
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_maxrss;
  };
  const long before = peak_kib();
  bytes piece(1 << 20);
  constexpr std::uint64_t pieces = 4200;
  encoder packer({.level = 1});
  bytes packed;
  for (std::uint64_t i = 0; i < pieces; ++i) {
    store(piece.data(), i);
    for (std::span rest(piece); !rest.empty(); drain(packer, packed))
      rest = rest.subspan(packer.write(rest));
  }
  feed_all(packer, {}, packed);

  decoder unpacker;
  std::uint64_t total = 0;
  for (std::span rest(packed); !rest.empty();) {
    rest = rest.subspan(unpacker.write(rest));
    for (auto run = unpacker.read(); !run.empty(); total += run.size(), run = unpacker.read()) {
      ASSERT_EQ(load<std::uint64_t>(run.data()), total % piece.size() == 0 ? total >> 20 : 0);
    }
  }
  unpacker.finish();
  EXPECT_TRUE(unpacker.read().empty());
  EXPECT_EQ(total, pieces << 20);
  reader ranges(source_of(packed));
  EXPECT_EQ(load<std::uint64_t>(ranges.view(std::uint64_t{4150} << 20).data()), 4150U);
  EXPECT_LT(peak_kib() - before, 16 << 10);
}

TEST(CApi, RoundTripsInOneCall) { EXPECT_STREQ(c_round_trips_in_one_call(), nullptr); }
TEST(CApi, RoundTripsAsAStream) { EXPECT_STREQ(c_round_trips_as_a_stream(), nullptr); }
TEST(CApi, ReportsFailures) { EXPECT_STREQ(c_reports_failures(), nullptr); }

std::ptrdiff_t running_threads() {
  return std::distance(std::filesystem::directory_iterator("/proc/self/task"), {});
}

TEST(Threads, GiveTheSameBytesForAnyCount) {
  const bytes data = mixture(30'000);
  for (options settings : each_method) {
    const bytes packed = compress(data, settings);
    for (const unsigned threads : {0U, 2U, 3U, 40U}) {
      settings.threads = threads;
      EXPECT_EQ(compress(data, settings), packed);
      EXPECT_EQ(streamed(encoder(settings), data, 1500), packed);
      EXPECT_EQ(streamed(decoder({.threads = threads}), packed, 1500), data);
      bytes out(data.size());
      decompress(packed, out, {.threads = threads});
      EXPECT_EQ(out, data);
    }
  }
}

TEST(Threads, AFlushReachesAReaderThatFetchesOnlyWhatIsWanted) {
  for (const unsigned threads : {1U, 2U, 4U}) {
    encoder packer({.threads = threads, .block_size = 1024});
    decoder unpacker({.threads = threads});
    for (const std::size_t size : {5U, 0U, 9000U, 1024U, 1U}) {
      bytes packed;
      bytes out;
      feed(packer, text(size), packed);
      packer.flush();
      drain(packer, packed);
      for (std::size_t done = 0; done < packed.size();) {
        const std::size_t wanted = unpacker.wanted();
        ASSERT_LE(wanted, packed.size() - done);
        feed(unpacker, slice(packed, done, wanted), out);
        done += wanted;
      }
      unpacker.flush();
      drain(unpacker, out);
      EXPECT_EQ(out, text(size));
    }
  }
}

TEST(Threads, TheFirstErrorComesAfterAllTheDataBeforeIt) {
  const bytes data = text(40 * 1024);
  std::vector<bytes> parts = parts_of(compress(data, {.block_size = 1024}));
  parts[21] = flipped(parts[21], 100);
  parts[23] = flipped(parts[23], 0);
  const std::string offset = std::to_string(join({parts.begin(), parts.begin() + 21}).size());
  for (const unsigned threads : {1U, 2U, 8U}) {
    decoder unpacker({.threads = threads});
    bytes out;
    EXPECT_FAILS(corrupt, "offset " + offset, feed_all(unpacker, join(parts), out));
    EXPECT_EQ(out, slice(data, 0, 20 * 1024));
    EXPECT_FAILS(corrupt, "offset " + offset, unpacker.read());
    unpacker.reset();
    out.clear();
    feed_all(unpacker, compress(data, {.block_size = 1024}), out);
    EXPECT_EQ(out, data);
  }
}

TEST(Threads, WorkInFlightCanBeAbandoned) {
  const bytes data = text(8000);
  encoder packer({.threads = 4, .block_size = 1024});
  const auto start = [&] {
    for (int i = 0; i < 6; ++i) ASSERT_EQ(packer.write(data), 1024U);
  };
  start();
  packer.reset();
  bytes packed;
  feed_all(packer, data, packed);
  EXPECT_EQ(decompress(packed), data);
  packer.reset();
  start();
}

TEST(Threads, BlocksThatGrowShrinkThePool) {
  const bytes small = text(9000);
  const bytes large = text(900'000);
  const bytes tiny_blocks = compress(small, {.level = 1, .block_size = 1024});
  const bytes packed = join({tiny_blocks, compress(large, {.level = 1}), tiny_blocks});
  EXPECT_TRUE(decompress(packed, {.threads = 4, .memory_limit = 1 << 20}) ==
              join({small, large, small}));
}

TEST(Threads, NativeNoneStartByDefaultOrBeyondTheMemoryLimit) {
  const bytes data = text(4 << 20);
  const auto started = [&](auto codec, const bytes& in) {
    bytes out;
    const std::ptrdiff_t before = running_threads();
    feed(codec, in, out, 1 << 20);
    return running_threads() - before;
  };
  const bytes packed = compress(data, {.level = 1});
  EXPECT_EQ(started(encoder({.level = 1}), data), 0);
  EXPECT_EQ(started(decoder(), packed), 0);
  EXPECT_EQ(started(encoder({.level = 1, .threads = 4}), text(1000)), 0);
  EXPECT_EQ(started(encoder({.level = 1, .threads = 4, .memory_limit = 2 << 20}), data), 0);
  EXPECT_EQ(started(decoder({.threads = 4, .memory_limit = 2 << 20}), packed), 0);
  EXPECT_EQ(started(encoder({.level = 1, .threads = 2}), data), 1);
}

}  // namespace
}  // namespace entz::test
