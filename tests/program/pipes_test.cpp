// The command between other programs: no fault is hidden from them, and live data is not held.
#include <csignal>

#include "program/command.hpp"

namespace entz::test {
namespace {

const std::string bsdtar = "bsdtar --use-compress-program 'entz -d' ";

TEST_F(Command, ArchiversHearOfAFaultAfterTheirEndMarker) {
  // With 62000 bytes, libarchive's 64 KiB read ends between the marker and the end of the padding.
  // With -b, the padding is larger than a pipe, and has blocks of its own.
  ok("head -c 62000 a >b; tar -c b | entz >1; tar -b 4096 -c b | entz --block-size=1M >2;"
     "bsdtar --format v7 -b 256 -cf - b | entz >3; bsdtar --format newc -b 256 -cf - b | entz >4");
  for (const std::string archive : {"1", "2", "3", "4"}) {
    ok("cp " + archive + " sound; head -c -1 sound >cut; cat sound a >followed");
    std::vector<std::string> readers = {bsdtar};
    if (archive != "4") readers.emplace_back("tar -I entz ");
    for (const std::string& reader : readers) {
      EXPECT_EQ(ok(reader + "-tf sound"), "b\n");
      for (const char* input : {"cut", "- < <(cat cut)", "followed"}) {
        const outcome result = folder.run(reader + "-tf " + input);
        EXPECT_NE(result.status, 0) << archive << ' ' << reader << input;
        EXPECT_TRUE(contains(result.err, "entz: (stdin): ")) << archive << ' ' << reader << input;
      }
    }
  }
}

TEST_F(Command, NativeBsdtarMayLeaveASoundArchiveAtTheEndOfABlock) {
  // It has then read all that has been decoded, and closes the command's input in mid-stream.
  write_file(folder / "rest", noise(3 << 20));
  ok("head -c 60000 a >b");
  for (const std::string format : {"ustar", "newc", "zip"}) {
    ok("bsdtar --format " + format + " -cf - b rest | entz -1 --block-size=64K >x");
    EXPECT_EQ(ok("for _ in {1..25}; do " + bsdtar + "-qxOf x b; done | wc -c"), "1500000\n");
  }
}

TEST_F(Command, WhatAnArchivesReaderDoesDecidesTheStatusHoweverSlowItIs) {
  ok("tar -c a | entz | head -c -1 >cut; tar -c a >whole");
  // The reader starts, and takes its time before it goes on or leaves.
  const auto script = [](const std::string& then) {
    return await_function +
           "{ cat cut; await 'test -e started'; } | entz -d |"
           "{ dd bs=1 count=1 status=none; touch started; sleep 0.6; " +
           then + "; }";
  };
  EXPECT_TRUE(says(1, script("cat"), "truncated") == read_text(folder / "whole"));
  ok("rm started");
  const outcome left = folder.run(script("true"));
  EXPECT_EQ(left.status, 128 + SIGPIPE);
  EXPECT_EQ(left.err, "");
}

TEST_F(Command, TruncationIsReportedWithoutWaitingForTheReader) {
  ok("head -c 30 z.entz >1; head -c 20000 a | entz | head -c -1 >2;"
     "head -c 9 a >b; tar -c b | entz | head -c -1 >3");
  // The reader takes nothing until the message has come.
  for (const char* cut : {"1", "2", "3"}) {
    says(1,
         await_function + "cat " + cut +
             " | entz -d 2>message | { await 'test -s message' && cat message >&2; }",
         "truncated");
    ok("rm message");
  }
}

TEST_F(Command, RecoveryReportsItsLossesEvenIfTheReaderLeaves) {
  // tar takes the zeros that stand for a lost block for its end marker.
  write_file(folder / "b", noise(3 << 20));
  ok("head -c 15872 a >c; tar -c c b | entz --method=stored --block-size=16K >sound;"
     "cp sound bad; printf XXXX | dd of=bad bs=1 seek=20000 conv=notrunc status=none");
  says(2, "tar -I 'entz --recover' -tf bad", "lost 16384 bytes at offset 16384");
  const outcome left = folder.run("entz -dc --recover sound | true");
  EXPECT_EQ(left.status, 128 + SIGPIPE);
  EXPECT_EQ(left.err, "");
}

TEST_F(Command, AsAFilterItHoldsNoOtherPipeOpen) {
  // `cat` ends only when the command, which is still running, has let go of descriptor 5.
  ok(await_function +
     "mkfifo other; { cat other; touch ended; } &"
     "await 'test -e ended' | entz 5>other >out");
  ok("entz -c /dev/fd/5 5< <(cat a) | entz -do /dev/fd/6 6>&1 | cmp - a");
}

TEST_F(Command, TwoProcessesAnswerEachOtherLineByLine) {
  EXPECT_EQ(ok(R"(answer() { while read -r line; do echo "${line}x"; done; }
                  coproc { entz --flush=line | entz -d | answer | entz --flush=line | entz -d; }
                  line=WARC/  # A short line is no archive, whatever it starts with.
                  for _ in {1..50}; do
                    echo "$line" >&"${COPROC[1]}"; read -rt 20 line <&"${COPROC[0]}"
                  done
                  eval "exec ${COPROC[1]}>&-"; wait; echo "$line")"),
            "WARC/" + std::string(50, 'x') + "\n");
}

TEST_F(Command, FlushesAfterEachLineHoweverTheInputArrives) {
  ok("seq 300 >lines; printf end >>lines");
  const bytes lines = read_file(folder / "lines");
  encoder live;
  std::string expected;
  const auto drain = [&] {
    for (auto part = live.read(); !part.empty(); part = live.read()) expected += to_string(part);
  };
  for (const std::byte& next : lines) {
    ASSERT_EQ(live.write({&next, 1}), 1U);
    if (next == std::byte{'\n'}) live.flush();
    drain();
  }
  live.finish();
  drain();
  EXPECT_TRUE(ok("entz --flush=line <lines") == expected);
  EXPECT_TRUE(ok("dd if=lines bs=7 status=none | entz --flush=line") == expected);
  // GNU tar passes the same flags for decoding.
  ok("entz --flush=line <lines | entz --flush=line -d | cmp - lines");
}

TEST_F(Command, ALogThatIsFlushedAtEachLineStillShrinks) {
  ok("seq -f 'GET /items/%g HTTP/1.1 200 served from the cache' 2000 >log; entz --flush=line log");
  EXPECT_LT(read_file(folder / "log.entz").size(), read_file(folder / "log").size() / 3);
  ok("entz -dc log.entz | cmp - log");
}

/// Starts `entz FLAGS` on a pipe that descriptor 3 holds open; `shows` waits until log.entz does.
std::string start_logger(const std::string& flags) {
  return await_function + "rm -f pipe; mkfifo pipe; entz <pipe " + flags +
         " & logger=$!; exec 3>pipe;"
         "shows() { await \"[[ \\$(entz -dc log.entz 2>/dev/null) == '$1' ]]\"; }; ";
}

TEST_F(Command, TheTimedFlushFiresWhenTheInputIsQuietAndWhenItIsNot) {
  ok(start_logger("--flush=.05 >log.entz") +
     "printf one >&3; shows one; printf two >&3; shows onetwo; exec 3>&-; wait; entz -t log.entz");
  // The writer never pauses for as long as the interval.
  ok(await_function +
     "await 'printf x; test -s busy.entz' | entz --flush=0.2 >busy.entz; entz -t busy.entz");
}

TEST_F(Command, AKilledWriterLosesNoFlushedLine) {
  for (const std::string signal : {"KILL", "TERM"}) {
    EXPECT_EQ(says(1,
                   start_logger("--flush=line -fo log.entz") +
                       "printf 'one\\ntwo\\nthree\\nfo' >&3; shows $'one\\ntwo\\nthree'; kill -" +
                       signal + " $logger; wait; entz -dc log.entz",
                   "truncated"),
              "one\ntwo\nthree\n");
    EXPECT_EQ(files(), "a log.entz pipe z.entz");
  }
}

TEST_F(Command, RecoveryReadsOnIntoWhatARestartedWriterAppended) {
  EXPECT_EQ(says(2,
                 start_logger("--flush=line >log.entz") +
                     "seq 4 >&3; shows \"$(seq 4)\"; kill -KILL $logger; wait;"
                     "seq 5 8 | entz --flush=line >>log.entz; entz -dc --recover log.entz",
                 "unknown amount"),
            "1\n2\n3\n4\n5\n6\n7\n8\n");
}

TEST_F(Command, ALiveFileCanBeFollowedFromItsStart) {
  EXPECT_EQ(ok("umask 022;" + start_logger("--flush=line -o log.entz") +
               "await 'test -e log.entz'; stat -c %a log.entz;"
               "tail --pid=$logger -s 0.01 -c +1 -f log.entz 3>&- | entz -d >seen 3>&- &"
               "for n in 1 2 3 4; do echo $n >&3; await \"grep -qs $n seen\"; done;"
               "exec 3>&-; wait $!; cat seen; entz -dc --range=2:3 log.entz"),
            "644\n1\n2\n3\n4\n2\n3");
}

TEST_F(Command, ALiveFileReplacesAnotherOnlyWithForceAndUsableOptions) {
  says(1, "entz --flush=1 -o z.entz <a", "already exists");
  says(1, "entz --flush=1 --memory=1K -fo z.entz <a", "raise it with --memory");
  EXPECT_TRUE(read_file(folder / "z.entz") == packed);
  EXPECT_EQ(ok("touch -d @981173106 a; entz --flush=9 --rm a; stat -c %Y a.entz"), "981173106\n");
  EXPECT_EQ(files(), "a.entz z.entz");
}

}  // namespace
}  // namespace entz::test
