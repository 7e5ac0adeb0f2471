// Ranges, recovery and limits, from files and from pipes.
#include <algorithm>

#include "program/command.hpp"

namespace entz::test {
namespace {

TEST_F(Command, GivesAnyRangeFromAFileOrAPipe) {
  ok("{ cat z.entz z.entz; head -c 5000 /dev/zero; } >two");
  const std::string whole = to_string(plain) + to_string(plain);
  const std::vector<std::tuple<std::string, std::size_t, std::size_t>> cases = {
      {"0:1", 0, 1},           {"16k:16K", 16384, 16384},  {"199990:20", 199990, 20},
      {"70000:0", 70000, 0},   {"350000:", 350000, 50000}, {"399999:1G", 399999, 1},
      {"400000:5", 400000, 0}, {"1T:5", 400000, 0},        {"7:18446744073709551615", 7, 400000},
  };
  for (const auto& [range, offset, length] : cases) {
    const std::string expected = whole.substr(offset, length);
    EXPECT_TRUE(ok("entz -dc two --range=" + range) == expected) << range;
    EXPECT_TRUE(ok("entz -d --range=" + range + " < <(cat two)") == expected) << range;
  }
}

TEST_F(Command, NativeListsAndSeeksPastFourGiB) {
  ok("head -c 64M /dev/zero | entz >zeros; cat $(printf 'zeros %.0s' {1..64}) z.entz >long");
  EXPECT_EQ(ok("entz -l --json long | jq .bytes"), "4295167296\n");
  ok("entz -d --range=4G: long | cmp - a");
}

TEST_F(Command, ARangeNeverTakesTheNameOfTheWholeFile) {
  EXPECT_EQ(ok("entz -d --range=5:9 z.entz"), to_string(plain).substr(5, 9));
  EXPECT_EQ(files(), "a z.entz");
}

TEST_F(Command, ARangeCountsFromWhereStandardInputStands) {
  EXPECT_EQ(ok("{ echo head; cat z.entz; } >b; { read -r; entz -d --range=5:9; } <b"),
            to_string(plain).substr(5, 9));
}

TEST_F(Command, ARangeDecodesOnlyTheBlocksThatItTouches) {
  write_damaged("bad.entz");
  ok("entz -dc --range=190000: bad.entz | cmp - <(tail -c 10000 a)");
  says(1, "entz -dc --range=0: bad.entz", "bad.entz: damaged");
  says(1, "head -c 30000 z.entz >short; entz -dc --range=190000:1 short", "short: truncated");
}

TEST_F(Command, PiecesFromGnuParallelMakeOneSeekableFile) {
  ok("HOME=$PWD parallel --will-cite --pipepart -a a --block 50k --recend '' -k entz -T1 >a.entz");
  ok("entz -dc a.entz | cmp - a");
  EXPECT_EQ(ok("entz -l --json a.entz | jq .frames"), "4\n");
  EXPECT_EQ(ok("entz -dc --range=149990:20 a.entz"), to_string(plain).substr(149990, 20));
}

TEST_F(Command, RecoveryZeroesAndListsExactlyTheLostBlock) {
  write_damaged("bad.entz");
  const outcome result = folder.run("entz -dq --recover --rm bad.entz");
  EXPECT_EQ(result.status, 2);
  const bytes recovered = read_file(folder / "bad");
  ASSERT_EQ(recovered.size(), plain.size());
  const auto lost = std::ranges::mismatch(plain, recovered).in1 - plain.begin();
  bytes expected = plain;
  std::fill_n(expected.begin() + lost, block_size, std::byte{0});
  EXPECT_TRUE(recovered == expected);
  EXPECT_TRUE(contains(result.err, "bad.entz: lost 16384 bytes at offset " + std::to_string(lost)))
      << result.err;
  EXPECT_TRUE(to_bytes(says(2, "cat bad.entz | entz -d --recover | cat", "lost 16384")) ==
              expected);
  says(2, "entz -t --recover bad.entz", "recovered 183616 of 200000");
  EXPECT_EQ(files(), "a bad bad.entz z.entz");
}

TEST_F(Command, RecoveryKeepsTheLengthWhenTheLastBlockIsLost) {
  bytes stored = compress(plain, {.method = method::stored, .block_size = block_size});
  stored[stored.size() - 1000] ^= std::byte{1};
  write_file(folder / "bad.entz", stored);
  says(2, "entz -d --recover bad.entz", "lost 3392 bytes at offset 196608");
  ok("cmp bad <(head -c 196608 a; head -c 3392 /dev/zero)");
}

TEST_F(Command, RecoverySaysWhenTheEndIsGone) {
  const std::string start = says(2, "head -c 30000 z.entz | entz -d --recover", "unknown amount");
  EXPECT_GE(start.size(), block_size);
  EXPECT_TRUE(to_string(plain).starts_with(start));
}

TEST_F(Command, RecoveryLosesNothingToADamagedFirstHeader) {
  says(2, "{ printf XXXX; tail -c +5 z.entz; } >bad.entz; entz -d --recover bad.entz",
       "is damaged");
  ok("cmp a bad");
}

TEST_F(Command, RecoveryOfASoundFileIsNoWarningAndOfOtherDataIsAnError) {
  ok("entz -d --recover z.entz; cmp a z");
  says(1, "entz -d --recover a -o out", "a: not");
  EXPECT_EQ(files(), "a z z.entz");
}

TEST_F(Command, ARefusalSaysWhichFlagAllowsIt) {
  for (const char* flags : {"-9 a", "-d z.entz", "-d --recover z.entz", "-d --range=0:1 z.entz"}) {
    says(1, std::string("entz --memory=1k ") + flags, "raise it with --memory=SIZE");
  }
  for (const char* flags : {"-d", "-t", "-d --recover", "-d --range=0: -o part"}) {
    says(1, std::string("entz z.entz --max-output=199999 ") + flags, "raise it with --max-output");
  }
  EXPECT_EQ(files(), "a z.entz");
  ok("entz -d --max-output=200000 z.entz; cmp a z");
  ok("entz -d --max-output=9 --range=150000:9 -o part < <(cat z.entz)");
}

TEST_F(Command, LongStoresFarRepeatsOnceAndNeedsNoFlagToDecode) {
  const bytes copy = noise(300000);
  write_file(folder / "b", join({copy, plain, copy, copy}));
  ok("entz --long --block-size=64K b; entz -d b.entz -o c; cmp b c; cat b.entz | entz -d | cmp - "
     "b");
  EXPECT_LT(read_file(folder / "b.entz").size(), copy.size() + packed.size() + 20000);
  ok("entz -d --range=700000:200000 b.entz | cmp - <(tail -c +700001 b | head -c 200000)");
  EXPECT_EQ(ok("entz -lq b.entz z.entz | awk '{ print $6 }' | grep -o 'long.*'"), "long=256M\n");
  EXPECT_EQ(ok("entz -l --json b.entz z.entz | jq .long_window"), "268435456\n0\n");
}

TEST_F(Command, AWindowOverTheMemoryLimitIsRefusedWithTheFlagThatAllowsIt) {
  // Asking for the window allows its memory, unless a limit is given too.
  ok("entz --long=2G a");
  says(1, "entz --long=2G --memory=1G -c a", "raise it with --memory=SIZE");
  says(1, "ENTZ_OPTIONS=memory=1G entz --long=2G -c a", "raise it with --memory=SIZE");
  EXPECT_EQ(says(1, "entz -dc a.entz", "raise it with --memory=SIZE"), "");
  EXPECT_TRUE(contains(ok("entz -l a.entz"), "long=2G "));
  ok("entz -dc --memory=3G a.entz | cmp - a");
}

TEST_F(Command, NativeRunningOutOfMemoryIsAnErrorThatLeavesNothing) {
  ok("head -c 64M /dev/zero | entz -1 --block-size=64M >wide.entz");
  says(1, "ulimit -v 50000; entz -d --rm wide.entz", "wide.entz: out of memory");
  EXPECT_EQ(files(), "a wide.entz z.entz");
}

TEST_F(Command, NativeDefaultThreadsFitTheLimitOnData) {
  ok("seq 4000000 >f; ulimit -d 50000; entz <f >f.entz; entz -d <f.entz | cmp - f");
}

TEST_F(Command, AMemoryLimitLowersTheThreadCount) {
  ok("entz -T1000 --memory=128M -c a | entz -d -T1000 --memory=128M | cmp - a");
}

}  // namespace
}  // namespace entz::test
