// Bad input, failing devices and limits all surface, and stay raised.
#include <gtest/gtest.h>

#include <boost/iostreams/compose.hpp>
#include <boost/iostreams/device/file.hpp>
#include <boost/iostreams/device/file_descriptor.hpp>

#include <fstream>

#include "faults/allocation/starve.hpp"
#include "filter/devices.hpp"

namespace entz::test {
namespace {

const std::string plain = prose(100'000);

std::optional<errc> code_on_input(const std::string& data, const decode_options& settings = {}) {
  io::filtering_istream in(decompressor(settings) | source_of(data));
  return code_of([&] { read_all(in); });
}

std::optional<errc> code_on_output(const std::string& data, const decode_options& settings = {}) {
  std::string result;
  io::filtering_ostream out(decompressor(settings) | io::back_inserter(result));
  out << data;
  return code_of([&] { out.reset(); });
}

/// The cause that closing reports, after `data` has been written to `sink`.
template <class Sink>
std::error_code failure_of(Sink&& sink, const std::string& data) {
  io::filtering_ostream out;
  out.push(compressor(small_blocks));
  out.push(sink);
  out << data;
  try {
    out.reset();
  } catch (const std::ios_base::failure& caught) {
    return caught.code();
  }
  return {};
}

TEST(FilterFailures, EveryTruncationIsAnError) {
  const std::string data = packed(prose(300));
  for (std::size_t size = 0; size < data.size(); ++size) {
    EXPECT_EQ(code_on_input(data.substr(0, size)), errc::truncated) << size;
    EXPECT_EQ(code_on_output(data.substr(0, size)), errc::truncated) << size;
  }
}

TEST(FilterFailures, TheExceptionCarriesTheCode) {
  std::string damaged = packed(plain);
  damaged[damaged.size() / 2] ^= 1;
  EXPECT_EQ(code_on_input(damaged), errc::corrupt);
  EXPECT_EQ(code_on_output(damaged), errc::corrupt);
  EXPECT_EQ(code_on_input(plain), errc::not_entz);
  EXPECT_EQ(code_on_output(plain), errc::not_entz);
}

TEST(FilterFailures, AnErrorOutlivesClearButNotClose) {
  const std::string whole = packed(plain);
  const std::string cut = whole.substr(0, whole.size() - 1);
  io::filtering_istream in(decompressor() | source_of(cut));
  std::string result(plain.size(), '\0');
  EXPECT_TRUE(in.read(result.data(), std::ssize(result)));
  EXPECT_EQ(result, plain);
  for (int round = 0; round < 3; ++round) {
    in.get();
    EXPECT_TRUE(in.bad());
    in.clear();
  }
  in.exceptions(std::ios::badbit);
  EXPECT_EQ(code_of([&] { in.get(); }), errc::truncated);

  in.pop();
  in.push(source_of(whole));
  EXPECT_EQ(read_all(in), plain);
}

TEST(FilterFailures, CopyPassesTheErrorOn) {
  const std::string cut = packed(plain).substr(0, 30'000);
  io::filtering_istream in(decompressor() | source_of(cut));
  std::string result;
  EXPECT_EQ(code_of([&] { io::copy(in, io::back_inserter(result)); }), errc::truncated);
  EXPECT_TRUE(plain.starts_with(result));
}

TEST(FilterFailures, LimitsApplyInBothDirections) {
  const std::string data = packed(plain);
  EXPECT_EQ(code_on_input(data, {.output_limit = plain.size()}), std::nullopt);
  EXPECT_EQ(code_on_input(data, {.output_limit = plain.size() - 1}), errc::over_limit);
  EXPECT_EQ(code_on_output(data, {.output_limit = plain.size() - 1}), errc::over_limit);
  const std::string large = packed(prose(1 << 20), {.level = 1, .block_size = 1 << 20});
  EXPECT_EQ(code_on_input(large, {.memory_limit = 500'000}), errc::over_limit);
  EXPECT_EQ(code_of([] { compressor({.level = 9, .memory_limit = 1000}); }), errc::over_limit);
}

TEST(FilterFailures, AFullDiskIsAnErrorHoweverSmallTheOutput) {
  for (const std::string& data : {std::string(), std::string("x"), plain}) {
    EXPECT_EQ(failure_of(io::file_sink("/dev/full"), data), std::errc::no_space_on_device);
    EXPECT_TRUE(failure_of(io::file_descriptor_sink("/dev/full"), data));

    // Boost never flushes a standard stream, so its owner has to.
    std::ofstream file("/dev/full");
    const bool reported = static_cast<bool>(failure_of(file, data));
    file.close();
    EXPECT_TRUE(reported || file.fail());
  }
  EXPECT_THROW(io::copy(source_of(plain), io::compose(compressor(), io::file_sink("/dev/full"))),
               std::ios_base::failure);
}

TEST(FilterFailures, FlushReportsAFullDisk) {
  io::filtering_ostream out(compressor({}, on_flush::emit) | io::file_sink("/dev/full"));
  EXPECT_FALSE(out << "line" << std::endl);
}

TEST(FilterFailures, AStalledSinkIsAnErrorAndNotAHang) {
  std::string result;
  EXPECT_TRUE(failure_of(paced_sink(result, paced({0})), "small enough for Boost's buffer"));
  int calls = 0;
  EXPECT_TRUE(failure_of(paced_sink(result, [&] { return ++calls < 3 ? 4096 : 0; }), plain));
}

TEST(FilterFailures, AFilterIsReusableAfterAFailedClose) {
  compressor filter(small_blocks);
  std::string result;
  paced_sink broken(result, []() -> std::streamsize { throw std::ios_base::failure("broken"); });
  EXPECT_THROW(io::close(filter, broken, std::ios::out), std::ios_base::failure);

  paced_sink sound(result, paced({1000}));
  io::write(filter, sound, plain.data(), std::ssize(plain));
  io::close(filter, sound, std::ios::in | std::ios::out);
  EXPECT_EQ(result, packed(plain));
}

/// Fails once, at call number `fault`, and then works again.
pace failing_at(int fault, bool& fired) {
  return [fault, &fired]() mutable -> std::streamsize {
    if (fault-- != 0) return 1 << 20;
    fired = true;
    throw std::ios_base::failure("injected");
  };
}

TEST(FilterFaults, AFailureOfAnyWriteIsReported) {
  for (int fault = 0;; ++fault) {
    bool fired = false;
    std::string result;
    const bool failed =
        static_cast<bool>(failure_of(paced_sink(result, failing_at(fault, fired)), plain));
    ASSERT_EQ(failed, fired) << fault;
    if (fired) continue;
    EXPECT_GT(fault, 5);
    EXPECT_EQ(result, packed(plain));
    break;
  }
}

TEST(FilterFaults, AFailureOfAnyReadIsReportedAndStays) {
  const std::string data = packed(plain);
  for (int fault = 0;; ++fault) {
    bool fired = false;
    io::filtering_istream in(decompressor() | paced_source(data, failing_at(fault, fired)));
    try {
      EXPECT_EQ(read_all(in), plain);
      EXPECT_FALSE(fired);
      EXPECT_GT(fault, 5);
      break;
    } catch (const std::ios_base::failure&) {
      EXPECT_THROW(read_all(in), std::ios_base::failure) << fault;
    }
  }
}

/// Also lets `next` fail each seek.
struct paced_file : paced_source {
  struct category : io::input_seekable, io::device_tag {};
  paced_file(std::string_view data, pace next) : paced_source(data, std::move(next)), whole(data) {}

  std::streampos seek(io::stream_offset offset, std::ios::seekdir way) {
    limit();
    if (way != std::ios::beg) offset += std::ssize(whole);
    if (way == std::ios::cur) offset -= std::ssize(rest);
    rest = whole.substr(static_cast<std::size_t>(offset));
    return offset;
  }

  std::string_view whole;
};

TEST(FilterFaults, AFailureOfAnyReadOrSeekNeverGivesTheWrongRange) {
  const std::string data = packed(plain);
  int absorbed = 0;
  bool fired = true;
  for (int fault = 0; std::exchange(fired, false); ++fault) {
    io::filtering_istream in(decompressor() | paced_file(data, failing_at(fault, fired)));
    std::string range(20'000, '\0');
    if (in.seekg(50'000).read(range.data(), std::ssize(range))) {
      EXPECT_EQ(range, plain.substr(50'000, range.size())) << fault;
      absorbed += fired ? 1 : 0;
    } else {
      EXPECT_TRUE(fired) << fault;
    }
  }
  EXPECT_EQ(absorbed, 1) << "a source whose first seek fails is taken for a pipe";
}

// Not in a chain: if push runs out of memory, Boost closes the filter on a null device.
TEST(FilterFaults, AFailureOfAnyAllocationIsReported) {
  const std::string start = plain.substr(0, 40'000);
  const std::string data = packed(start);
  for (const unsigned threads : {1U, 2U}) {
    options settings = small_blocks;
    settings.threads = threads;
    starve([&] {
      std::string result;
      io::copy(source_of(start), io::compose(compressor(settings), io::back_inserter(result)));
      return result == data ? ending::right : ending::wrong;
    });
    starve([&] {
      decompressor filter({.threads = threads});
      paced_file file(data, [] { return 5000; });
      std::string result;
      char piece[4000];
      for (std::streamsize count = 0; count >= 0; count = filter.read(file, piece, sizeof piece)) {
        result.append(piece, static_cast<std::size_t>(count));
      }
      filter.seek(file, -9, std::ios::end);
      const bool right = result == start && filter.read(file, piece, sizeof piece) == 9 &&
                         start.ends_with({piece, 9});
      return right ? ending::right : ending::wrong;
    });
  }
}

}  // namespace
}  // namespace entz::test
