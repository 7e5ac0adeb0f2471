// Flushed lines between two processes, and the header's demand on the compiler.
#include <gtest/gtest.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <boost/iostreams/device/file_descriptor.hpp>

#include <sstream>

#include "filter/devices.hpp"
#include "support/process.hpp"
#include "support/streams.hpp"

namespace entz::test {
namespace {

struct conversation {
  conversation(int from, int to, unsigned threads)
      : in(decompressor({.threads = threads}) | io::file_descriptor_source(from, io::close_handle)),
        out(compressor({.threads = threads}, on_flush::emit) |
            io::file_descriptor_sink(to, io::close_handle)) {}

  io::filtering_istream in;
  io::filtering_ostream out;
};

[[noreturn]] void echo(int from, int to, unsigned threads) {
  conversation peer(from, to, threads);
  for (std::string line; std::getline(peer.in, line);) peer.out << "re: " << line << std::endl;
  peer.out.reset();
  ::_exit(peer.in.bad() ? 1 : 0);
}

// Neither side writes before it has the other's line, so a line held back is a hang.
TEST(FilterLive, TwoProcessesAnswerEachOtherLineByLine) {
  for (const bool socket : {false, true}) {
    const unsigned threads = socket ? 2 : 1;
    int there[2];
    int back[2];
    if (socket) {
      ASSERT_EQ(::socketpair(AF_UNIX, SOCK_STREAM, 0, there), 0);
      back[0] = ::dup(there[1]);
      back[1] = ::dup(there[0]);
    } else {
      ASSERT_EQ(::pipe(there) | ::pipe(back), 0);
    }
    const pid_t child = ::fork();
    ::close(child == 0 ? there[1] : there[0]);
    ::close(child == 0 ? back[0] : back[1]);
    if (child == 0) echo(there[0], back[1], threads);

    conversation peer(back[0], there[1], threads);
    std::istringstream lines(prose(20'000) + "\n\n" + std::string(100'000, 'x') + "\nshort\nlast");
    std::string answer;
    for (std::string line; std::getline(lines, line);) {
      peer.out << line << std::endl;
      ASSERT_TRUE(std::getline(peer.in, answer));
      ASSERT_EQ(answer, "re: " + line);
    }
    peer.out.reset();
    if (socket) ::shutdown(back[0], SHUT_WR);
    EXPECT_FALSE(std::getline(peer.in, answer));
    EXPECT_FALSE(peer.in.bad());
    int status = -1;
    ::waitpid(child, &status, 0);
    EXPECT_EQ(status, 0);
  }
}

TEST(FilterLive, TheCodecIsFlushedExactlyWhereTheUserFlushes) {
  std::string data;
  io::filtering_ostream out(compressor({}, on_flush::emit) | io::back_inserter(data));
  encoder codec;
  bytes expected;
  // The long line overflows Boost's buffer several times.
  for (const std::string& line :
       {prose(50), prose(60, 2), prose(70, 3), prose(300'000), prose(9)}) {
    out << line << std::flush << std::flush;
    feed(codec, to_bytes(line), expected);
    codec.flush();
    drain(codec, expected);
    ASSERT_EQ(data, to_string(expected));
  }
}

TEST(FilterHeader, GivesOneErrorBeforeCpp20) {
  const outcome result = run(ENTZ_CXX_COMPILER " -std=c++17 -fsyntax-only -x c++ -I" +
                             quote(ENTZ_SOURCE_DIR "/filter/include") +
                             " - <<< '#include <entz/filter.hpp>' 2>&1 | grep 'error:'");
  EXPECT_EQ(std::count(result.out.begin(), result.out.end(), '\n'), 1) << result.out;
  EXPECT_NE(result.out.find("needs C++20"), std::string::npos);
}

}  // namespace
}  // namespace entz::test
