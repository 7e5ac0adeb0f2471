// The command behaves as gzip's users and tar expect.
#include <csignal>

#include "program/command.hpp"

namespace entz::test {
namespace {

TEST_F(Command, NamesTheOutputAfterTheInputAndKeepsBoth) {
  ok("entz a; entz -d z.entz; cmp a z; entz -dc a.entz | cmp - a");
  EXPECT_EQ(files(), "a a.entz z z.entz");
}

TEST_F(Command, FiltersStandardInputWithNoFileOrADash) {
  ok("entz <a | entz -d | cmp - a; cat a | entz - | entz -d - -o - | cmp - a");
  EXPECT_EQ(ok("entz </dev/null | entz -d"), "");
  EXPECT_EQ(files(), "a z.entz");
}

TEST_F(Command, TakesLongSpellingsBundlesAndFlagsAfterFiles) {
  ok("entz --keep --fast --stdout a | entz --decompress --to-stdout | cmp - a");
  ok("entz a --best --output b --threads=2; entz b -dfkqT2 -oc; cmp a c; entz --uncompress --test "
     "b");
  ok("cp a ./-d; entz -- -d; test -e ./-d.entz");
  EXPECT_EQ(ok("entz --version"), std::string("entz ") + ENTZ_VERSION + "\n");
}

TEST_F(Command, AbbreviationsKeepTheirMeaningsAmongSimilarFlags) {
  ok("entz --s a | entz -d --re | cmp - a; entz -dc --rec z.entz | cmp - a");
  EXPECT_EQ(ok("entz --l z.entz"), ok("entz --list z.entz"));
}

TEST_F(Command, WritesWhatTheLibraryWritesForTheSameOptions) {
  const std::vector<std::pair<std::string, options>> cases = {
      {"", {}},
      {"--fast", {.level = 1}},
      {"-6 -T1", {.level = 6}},
      {"--best -7", {.level = 7}},
      {"-9n --no-name -1", {.level = 1}},
      {"-e", {.level = 9, .method = method::lz}},
      {"--extreme -8", {.level = 8, .method = method::lz}},
      {"-7e", {.level = 7, .method = method::lz}},
      {"-1e --method=lz", {.level = 7, .method = method::lz}},
      {"--long", {.long_window = default_long_window}},
      {"--long=2M -1", {.level = 1, .long_window = 2 << 20}},
      {"--long --long=0", {}},
      {"--method=stored", {.method = method::stored}},
      {"--method=arithmetic --order=2", {.method = method::arithmetic, .order = 2}},
      {"-1 --code=fano", {.level = 1, .code = code_kind::fano}},
      {"-1 --code=shannon", {.level = 1, .code = code_kind::shannon}},
      {"--block-size=8k -T3", {.block_size = 8192}},
      {"--block-size=8KiB --memory=1g", {.block_size = 8192}},
  };
  for (const auto& [flags, settings] : cases) {
    EXPECT_TRUE(to_bytes(ok("entz -c " + flags + " a")) == compress(plain, settings)) << flags;
  }
}

TEST_F(Command, RefusesABadCommandLineBeforeTouchingAFile) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"--nope", "unknown option '--nope'"},
      {"--me=1", "'--me' could mean --method or --memory"},
      {"-kx", "unknown option '-x'"},
      {"-0", "level must be from -1 to -9"},
      {"-12", "level must be from -1 to -9, not '-12'"},
      {"-T", "--threads needs a value"},
      {"-T-1", "--threads must be a number from 0 to 1024, not '-1'"},
      {"--rm=yes", "--rm takes no value"},
      {"--order=3", "--order must be a number from 0 to 2"},
      {"--method=zip", "stored, huffman, arithmetic, lz or mixing, not 'zip'"},
      {"--code=", "huffman, fano or shannon"},
      {"--memory=1.5G", "--memory must be a size such as"},
      {"--memory=17179869184G", "below 2^64"},
      {"--block-size=0", "from 1K to 64M"},
      {"--block-size=65M", "from 1K to 64M"},
      {"--long=27", "--long must be from 1M to 16G"},
      {"--long=17G", "--long must be from 1M to 16G"},
      {"--long=", "--long must be a size"},
      {"-e --method=mixing", "-e is an effort of --method=lz"},
      {"--flush", "--flush needs a value"},
      {"--flush=0", "--flush must be 'line' or seconds from 0.001 to 86400, not '0'"},
      {"--flush=lines", "not 'lines'"},
      {"--flush=1s", "not '1s'"},
      {"--flush=-1", "not '-1'"},
      {"--flush=1.0005", "not '1.0005'"},
      {"--flush=86401", "not '86401'"},
      {"--flush=99999999999", "not '99999999999'"},
      {"-d --range=5", "OFFSET:LENGTH"},
      {"-d --range=-5:1", "the offset in --range"},
      {"--range=0:1", "--range needs -d"},
      {"--recover", "--recover needs -d"},
      {"-d --recover --range=0:1", "cannot be combined"},
      {"--json", "--json needs -l or --analyze"},
      {"--max-output=1", "needs -d or -t"},
      {"-t -l", "only one of"},
      {"-t -o x", "-o cannot be combined"},
      {"-c -o x", "more than one output"},
      {"-o ''", "needs a file name"},
      {"-o x z.entz", "-o takes one input"},
  };
  for (const auto& [flags, message] : cases) EXPECT_EQ(says(1, "entz a " + flags, message), "");
  EXPECT_EQ(files(), "a z.entz");
}

TEST_F(Command, ReportsAMissingFileAndGoesOn) {
  says(1, "entz missing a", "entz: missing: No such file or directory");
  EXPECT_EQ(files(), "a a.entz z.entz");
}

TEST_F(Command, SkipsWhatItShouldNotConvertWithStatusTwo) {
  ok("mkdir folder; mkfifo pipe; cp z.entz b");
  says(2, "entz folder", "folder: is a directory");
  says(2, "entz pipe", "pipe: is not a regular file");
  says(2, "entz z.entz", "z.entz: already ends in .entz");
  says(2, "entz -d b", "b: does not end in .entz");
  says(1, "entz folder missing", "missing");
  const outcome quiet = folder.run("entz -q folder");
  EXPECT_EQ(quiet.status, 2);
  EXPECT_EQ(quiet.err, "");
  EXPECT_EQ(files(), "a b folder pipe z.entz");
}

TEST_F(Command, JoinsSeveralInputsAsFrames) {
  ok("entz -c a a >b; cat a a a | cmp - <(entz -dc b z.entz)");
}

TEST_F(Command, ReadsFilesThatReportNoSize) {
  ok("entz -c /proc/version | entz -d | cmp - <(cat /proc/version)");
}

TEST_F(Command, TestsWithoutWritingAndSaysWhatIsWrong) {
  write_damaged("bad.entz");
  ok("head -c -1 z.entz >short.entz; : >empty.entz");
  EXPECT_EQ(ok("entz -t z.entz"), "");
  says(0, "entz -tv z.entz", "z.entz: OK, " + std::to_string(packed.size()) + " -> 200000 bytes");
  says(1, "entz -t bad.entz z.entz", "bad.entz: damaged");
  says(1, "entz -t short.entz", "short.entz: truncated");
  says(1, "entz -t empty.entz", "empty.entz: truncated");
  says(1, "entz -tq a", "a: not");
  EXPECT_EQ(files(), "a bad.entz empty.entz short.entz z.entz");
}

TEST_F(Command, GivesTheGoodDataBeforeAnError) {
  EXPECT_TRUE(to_bytes(says(1, "cat z.entz a | entz -d", "(stdin): ")) == plain);
}

TEST_F(Command, NamesOtherCompressorsFiles) {
  for (const std::string tool : {"gzip", "xz", "zstd"}) {
    ok(tool + " -c a >other");
    for (const char* flags : {"-d other", "-dc other", "-d <other", "-t other", "-l other"}) {
      says(1, std::string("entz ") + flags, tool);
    }
  }
}

TEST_F(Command, PassesOtherDataThroughOnlyWithDcf) {
  ok("entz -dcf a z.entz | cmp - <(cat a a); cat a | entz -df | cmp - a");
  EXPECT_EQ(ok("printf x | entz -dcf; entz -dcf /dev/null"), "x");
  says(1, "entz -dc a", "a: not");
  says(1, "entz -tf a", "a: not");
  says(1, "entz -df a -o b", "a: not");
  says(1, "head -c 6 z.entz | entz -dcf", "truncated");
}

TEST_F(Command, KeepsCompressedDataOffTheTerminal) {
  EXPECT_TRUE(contains(says(1, on_terminal("entz -c a"), ""), "will not write compressed data"));
  EXPECT_TRUE(contains(says(1, on_terminal("entz -d"), ""), "will not read compressed data"));
  EXPECT_TRUE(contains(says(1, on_terminal("entz -l"), ""), "will not read compressed data"));
  EXPECT_FALSE(ok(on_terminal("entz -f </dev/null")).empty());
  EXPECT_EQ(ok(on_terminal("printf hello | entz | entz -d")), "hello");
}

TEST_F(Command, EscapesControlCharactersInNames) {
  says(1, R"(entz $'é\e[31m\n\xff\xc2\x9b\\')", R"(entz: é\x1b[31m\n\xff\xc2\x9b\\: No such)");
  says(1, R"(entz $'--method=\e')", R"(not '\x1b')");
  EXPECT_TRUE(contains(ok(R"(cp z.entz $'\a'; entz -l $'\a')"), " \\x07\n"));
}

TEST_F(Command, DeliversEachBlockWhileThePipeIsStillOpen) {
  encoder live;
  const bytes line = to_bytes("first line\n");
  ASSERT_EQ(live.write(line), line.size());
  live.flush();
  std::string start;
  for (auto part = live.read(); !part.empty(); part = live.read()) start += to_string(part);
  write_file(folder / "start", start);
  // The writer holds the pipe open until the line has come out.
  says(1,
       await_function + "{ cat start; await 'test -s out' && echo prompt >&2; } | entz -d -T2 >out",
       "prompt");
  EXPECT_EQ(read_text(folder / "out"), "first line\n");
}

TEST_F(Command, WaitsOnNonBlockingPipes) {
  const std::string unblock =
      "perl -MFcntl -e 'fcntl($_, F_SETFL, O_NONBLOCK) for STDIN, STDOUT; exec @ARGV' ";
  write_file(folder / "big", noise(3 << 20));
  ok("{ sleep 0.1; cat big; } | " + unblock + "entz | { sleep 0.3; entz -d; } | cmp - big");
}

TEST_F(Command, ServesGnuTarAndBsdtar) {
  ok("mkdir x y; tar -I entz -cf t.tar.entz a; tar -I entz -xf t.tar.entz -C x; cmp a x/a");
  // On a pipe, bsdtar pads the compressed stream with zeros.
  ok("bsdtar --use-compress-program entz -cf - a | cat >padded; entz -t padded;"
     "bsdtar --use-compress-program 'entz -d' -xf padded -C y; cmp a y/a");
}

TEST_F(Command, DiesQuietlyOfSigpipeEvenIfThatWasIgnored) {
  write_file(folder / "big.entz", compress(bytes(8 << 20)));
  const outcome result = folder.run("trap '' PIPE; entz -dc big.entz | head -c 1");
  EXPECT_EQ(result.status, 128 + SIGPIPE);
  EXPECT_EQ(result.err, "");
}

TEST_F(Command, NativeLevelOneStaysUnder16MiBOnALongStream) {
  write_file(folder / "piece", mixture(8 << 20));
  const std::string measure = "/usr/bin/time -f %M -o ";
  EXPECT_EQ(ok("for _ in {1..32}; do cat piece; done | " + measure + "encoding entz -1 -T1 | " +
               measure + "decoding entz -d -T1 | wc -c"),
            "268435456\n");
  EXPECT_LE(std::stoi(read_text(folder / "encoding")), 16 << 10);
  EXPECT_LE(std::stoi(read_text(folder / "decoding")), 16 << 10);
}

}  // namespace
}  // namespace entz::test
