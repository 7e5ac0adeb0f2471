// The filters in every arrangement that the gzip filters allow.
#include <gtest/gtest.h>
#include <unistd.h>

#include <boost/iostreams/compose.hpp>
#include <boost/iostreams/device/file_descriptor.hpp>
#include <boost/iostreams/filter/counter.hpp>
#include <boost/iostreams/filter/gzip.hpp>

#include <sstream>

#include "filter/devices.hpp"

namespace entz::test {
namespace {

const std::string plain = prose(200'000);

template <class Filter>
std::string through_output(const Filter& filter, const std::string& data) {
  std::string result;
  io::filtering_ostream out;
  out.push(filter);
  out.push(io::back_inserter(result));
  out << data;
  out.reset();
  return result;
}

template <class Filter>
std::string through_input(const Filter& filter, const std::string& data) {
  io::filtering_istream in;
  in.push(filter);
  in.push(source_of(data));
  return read_all(in);
}

TEST(FilterChains, BothFiltersWorkInBothDirections) {
  for (const std::string& data : {std::string(), std::string("x"), plain}) {
    const std::string expected = packed(data, {});
    EXPECT_EQ(through_output(compressor(), data), expected);
    EXPECT_EQ(through_input(compressor(), data), expected);
    EXPECT_EQ(through_output(decompressor(), expected), data);
    EXPECT_EQ(through_input(decompressor(), expected), data);
  }
}

TEST(FilterChains, OptionsReachTheCodec) {
  const std::string data = prose(20'000);
  EXPECT_EQ(through_output(compressor({.level = 9}), data), packed(data, {.level = 9}));
  EXPECT_EQ(code_of([] { compressor({.level = 10}); }), errc::bad_option);
}

TEST(FilterChains, ThreadsChangeNoByte) {
  options threaded = small_blocks;
  threaded.threads = 3;
  EXPECT_EQ(through_output(compressor(threaded), plain), packed(plain));
  EXPECT_EQ(through_input(compressor(threaded), plain), packed(plain));
  EXPECT_EQ(through_output(decompressor({.threads = 3}), packed(plain)), plain);
  EXPECT_EQ(through_input(decompressor({.threads = 3}), packed(plain)), plain);
}

TEST(FilterChains, ConcatenatedAndPaddedFramesReadAsOne) {
  const std::string data = packed("one ") + packed("") + std::string(5000, '\0') + packed(plain);
  EXPECT_EQ(through_input(decompressor(), data), "one " + plain);
  EXPECT_EQ(through_output(decompressor(), data), "one " + plain);
}

TEST(FilterChains, PipelinesStackWithGzipInEitherOrder) {
  std::string data;
  io::filtering_ostream out(io::gzip_compressor() | compressor() | io::gzip_compressor() |
                            io::back_inserter(data));
  out << plain << std::flush;
  out.reset();
  io::filtering_istream in(io::gzip_decompressor() | decompressor() | io::gzip_decompressor() |
                           source_of(data));
  EXPECT_EQ(read_all(in), plain);
}

TEST(FilterChains, ComposeWithDevicesAndCopy) {
  std::string data;
  io::copy(source_of(plain), io::compose(compressor(small_blocks), io::back_inserter(data)));
  EXPECT_EQ(data, packed(plain));
  std::string result;
  io::copy(io::compose(decompressor(), source_of(data)), io::back_inserter(result));
  EXPECT_EQ(result, plain);

  std::istringstream in(data);
  std::ostringstream out;
  io::copy(io::compose(decompressor(), in), out);
  EXPECT_EQ(out.str(), plain);
}

TEST(FilterChains, ComposeWithFiltersSurvivesFlushes) {
  std::string data;
  io::filtering_ostream out;
  out.push(io::compose(compressor({}, on_flush::emit), compressor()));
  out.push(io::back_inserter(data));
  out << "first" << std::endl << plain;
  out.reset();
  EXPECT_EQ(through_input(io::compose(decompressor(), decompressor()), data), "first\n" + plain);
  EXPECT_EQ(through_output(io::compose(compressor(), io::counter()), plain), packed(plain, {}));
}

TEST(FilterChains, CopyClosesAFilteringStream) {
  std::string data;
  io::filtering_ostream out(compressor() | io::back_inserter(data));
  io::copy(source_of(plain), out);
  EXPECT_EQ(unpacked(data), plain);
}

TEST(FilterChains, OptionsReachTheCodecAndNeedNoneToDecode) {
  for (const options& settings :
       {options{.level = 9, .method = method::lz},
        options{.block_size = 16 << 10, .long_window = default_long_window}}) {
    const std::string data = through_output(compressor(settings), plain + plain);
    EXPECT_EQ(data, packed(plain + plain, settings));
    EXPECT_EQ(through_input(decompressor(), data), plain + plain);
  }
}

TEST(FilterChains, AClosedFilterStartsAfresh) {
  io::filtering_ostream out;
  out.push(compressor(small_blocks));
  io::filtering_istream in;
  in.push(decompressor());
  for (const std::string& data : {plain, std::string(), prose(70'000, 2)}) {
    std::string result;
    out.push(io::back_inserter(result));
    out << data;
    out.pop();
    EXPECT_EQ(result, packed(data));

    in.push(source_of(result));
    std::string start(std::min<std::size_t>(data.size(), 100), '\0');
    in.read(start.data(), std::ssize(start));
    EXPECT_EQ(start, data.substr(0, 100));
    in.pop();
  }
}

TEST(FilterChains, CopiesAreIndependent) {
  const compressor shared(small_blocks);
  std::string first;
  std::string second;
  io::filtering_ostream a(shared | io::back_inserter(first));
  io::filtering_ostream b(shared | io::back_inserter(second));
  const std::string other = prose(plain.size(), 2);
  for (std::size_t at = 0; at < plain.size(); at += 10'000) {
    a << plain.substr(at, 10'000) << std::flush;
    b << other.substr(at, 10'000) << std::flush;
  }
  a.reset();
  b.reset();
  EXPECT_EQ(first, packed(plain));
  EXPECT_EQ(second, packed(other));

  compressor assigned;
  assigned = shared;
  EXPECT_EQ(through_output(assigned, plain), packed(plain));
}

TEST(FilterChains, ShortAndWouldBlockReadsLoseNothing) {
  const std::string data = packed(plain);
  io::filtering_istream in(decompressor() | paced_source(data, paced({1, 0, 7, 0, 0, 500})));
  EXPECT_EQ(read_all(in), plain);

  std::string result;
  io::copy(io::compose(compressor(small_blocks), paced_source(plain, paced({0, 333}))),
           io::back_inserter(result));
  EXPECT_EQ(result, data);
}

TEST(FilterChains, NotYetIsNotTheEnd) {
  const std::string data = packed(plain);
  std::streamsize budget = 5;
  io::filtering_istream in(decompressor() |
                           paced_source(data, [&] { return budget-- > 0 ? 4000 : 0; }));
  std::string result = read_all(in);
  EXPECT_GT(result.size(), 0U);
  EXPECT_LT(result.size(), plain.size());
  budget = 1000;
  EXPECT_EQ(result + read_all(in), plain);
}

TEST(FilterChains, ShortAndWouldBlockWritesLoseNothing) {
  for (const std::streamsize buffer_size : {0, 100, 4096}) {
    io::filtering_ostream out;
    out.push(compressor(small_blocks));
    for (const std::string& data : {plain, std::string("tiny")}) {
      std::string result;
      out.push(paced_sink(result, paced({3, 0, 1, 0, 0, 900, 50})), buffer_size);
      out << data;
      out.pop();
      EXPECT_EQ(result, packed(data)) << "buffer of " << buffer_size;
    }
  }
}

TEST(FilterChains, AnArrayOfExactlyTheRightSizeIsEnough) {
  std::string result(packed(plain).size(), '\0');
  io::filtering_ostream out(compressor(small_blocks) |
                            io::array_sink(result.data(), result.size()));
  out << plain;
  out.reset();
  EXPECT_EQ(result, packed(plain));
}

TEST(FilterFlush, ByDefaultEndlCutsNoBlock) {
  std::string data;
  std::string lines;
  io::filtering_ostream out(compressor() | io::back_inserter(data));
  for (int i = 0; i < 2000; ++i) {
    out << "line " << i << std::endl;
    lines += "line " + std::to_string(i) + "\n";
  }
  out.reset();
  EXPECT_EQ(data, packed(lines, {}));
}

// One thread does both ends, so a reader that waited for more than the line would hang.
TEST(FilterFlush, EmitDeliversEachLineOverALivePipe) {
  for (const unsigned threads : {1U, 2U}) {
    int ends[2];
    ASSERT_EQ(::pipe(ends), 0);
    io::filtering_istream in(decompressor({.threads = threads}) |
                             io::file_descriptor_source(ends[0], io::close_handle));
    io::filtering_ostream out(compressor({.threads = threads}, on_flush::emit) |
                              io::file_descriptor_sink(ends[1], io::close_handle));
    std::string line;
    for (const std::string& sent : {std::string("first"), std::string(9000, 'x'), std::string()}) {
      out << sent << std::endl << std::flush;
      ASSERT_TRUE(std::getline(in, line));
      EXPECT_EQ(line, sent);
    }
    out.reset();
    EXPECT_FALSE(std::getline(in, line));
    EXPECT_FALSE(in.bad());
  }
}

TEST(FilterFlush, FlushingAnInputChainDoesNothing) {
  io::filtering_istream in(compressor(small_blocks, on_flush::emit) | source_of(plain));
  EXPECT_TRUE(in.strict_sync());
  const char first = static_cast<char>(in.get());
  EXPECT_TRUE(in.strict_sync());
  EXPECT_EQ(first + read_all(in), packed(plain));
}

}  // namespace
}  // namespace entz::test
