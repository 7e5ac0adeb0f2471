// What the command prints: listings, analyses and progress, and the files that describe it.
#include "program/command.hpp"

namespace entz::test {
namespace {

const std::string share = quote(ENTZ_SOURCE_DIR "/plugin/program/share/");

TEST_F(Command, ListsFramesMethodsSizesAndRatio) {
  const std::string size = std::to_string(packed.size());
  const std::string table = ok("entz -l z.entz z.entz | tr -s ' '");
  EXPECT_TRUE(table.starts_with("frames blocks compressed uncompressed ratio methods name\n"));
  EXPECT_TRUE(contains(table, "\n 1 13 " + size + " 200000 0.")) << table;
  EXPECT_TRUE(contains(table, " lz z.entz\n 2 26 ")) << table;
  EXPECT_TRUE(table.ends_with(" lz (total)\n")) << table;
  EXPECT_EQ(ok("entz </dev/null | entz -lq | awk '{ print $1, $2, $4, $5, $6 }'"), "1 0 0 - -\n");
  says(1, "head -c -1 z.entz | entz -l", "(stdin): truncated");
}

TEST_F(Command, ListsEachFrameWhenVerbose) {
  ok("{ cat z.entz; entz -1c a; head -c 99 /dev/zero; } >two");
  EXPECT_TRUE(contains(ok("entz -lv two | tr -s ' '"), " huffman frame 2\n"));
  EXPECT_EQ(
      ok("entz -lv --json two | jq -c --argjson size $(wc -c <two) '[.frames, .bytes, .methods,"
         ".compressed_bytes == $size, .ratio == $size / 400000, [.frame_list[].methods[]]]'"),
      "[2,400000,[\"huffman\",\"lz\"],true,true,[\"lz\",\"huffman\"]]\n");
}

TEST_F(Command, JsonIsValidForAnyName) {
  // The last bytes are a stray one, an overlong form and a surrogate.
  const std::string json = ok(R"(name=$'é"\\\n\x7f\xff\xc0\xaf\xed\xa0\x80'; cp z.entz "$name";)"
                              R"(entz -l --json "$name" | tee json; jq -e .bytes json >/dev/null)");
  EXPECT_TRUE(
      json.starts_with(R"({"file":"é\"\\\u000a\u007f\ufffd\ufffd\ufffd\ufffd\ufffd\ufffd",)"))
      << json;
}

TEST_F(Command, AnalysisMatchesTheTextbook) {
  // The weights 15 7 6 6 5, for which Fano's code is not optimal.
  write_file(folder / "b", "aaaaaaaaaaaaaaabbbbbbbccccccddddddeeeee");
  EXPECT_EQ(ok("entz --analyze --json b | jq -c '[.bytes, .entropy, .codes[].bits_per_symbol,"
               ".codes.huffman.redundancy] | map(. * 10000 | round)'"),
            "[390000,21858,22308,22821,26154,450]\n");
  const std::string tables = ok("entz --analyze -v b | tr -s ' '");
  for (const char* line :
       {"b: 39 bytes, 5 distinct\n", "order 0 2.1858 ", "fano 2.2821 0.0962 ",
        "'a' 15 1 0 38.46% ########################\n", "'e' 5 3 111 12.82% ########\n"}) {
    EXPECT_TRUE(contains(tables, line)) << line << tables;
  }
  EXPECT_FALSE(contains(ok("entz --analyze b"), "#"));
  EXPECT_EQ(ok("entz --analyze -v --json b | jq -c '.symbols[0]'"),
            R"({"byte":97,"count":15,"huffman":"0","fano":"00","shannon":"00"})"
            "\n");
}

TEST_F(Command, AnalysisTakesEmptyOneSymbolAndPredictableInputs) {
  ok(": >empty; printf x >one; printf abababab >pairs; printf aabba >coin");
  EXPECT_EQ(
      ok("entz --analyze --json empty one pairs coin | jq -c '[.bytes, (.entropy * 100 | round),"
         ".order1_entropy, .codes.huffman.bits_per_symbol]'"),
      "[0,0,0,0]\n[1,0,0,1]\n[8,100,0,1]\n[5,97,1,1]\n");
  EXPECT_FALSE(contains(ok("entz --analyze -v empty one"), "nan"));
}

TEST_F(Command, AnalysisOfASmallFileGivesTheExactSizes) {
  ok("head -c 10000 a >b");
  for (const std::string flags : {"b", "--code=shannon --block-size=4K b"}) {
    EXPECT_EQ(ok("entz --analyze --json " + flags + " | jq '.levels[].compressed_bytes'"),
              ok("for level in 1 3 6 7 9; do entz -c$level " + flags + " | wc -c; done"));
  }
}

TEST_F(Command, AnalysisTriesTheLevelsThatFitInMemory) {
  const std::string sizes = " | jq -c '[.levels[] | [.level, .compressed_bytes]]'";
  EXPECT_EQ(ok("echo hi | entz --analyze --json --memory=64M" + sizes),
            ok("echo hi | entz --analyze --json" + sizes));
  EXPECT_EQ(ok("entz --analyze --json --memory=1K a" + sizes), "[]\n");
  EXPECT_TRUE(contains(ok("entz --analyze --memory=1K a"), "raise it with --memory"));
}

TEST_F(Command, NativeAnalysisSamplesTheWholeOfAStream) {
  write_file(folder / "b", join({bytes(16 << 20), noise(16 << 20)}));
  EXPECT_EQ(ok("cat b | entz --analyze --json | jq -c '[.bytes, .sample_bytes,"
               "(.levels | map(.ratio * 10 | round) | unique)]'"),
            "[33554432,8388608,[5]]\n");
}

TEST_F(Command, ShowsCompletedWorkOnATerminal) {
  // The reader makes the work long: it waits for the line, while the first block fills the pipe.
  write_file(folder / "big", noise(8 << 20));
  ok("entz -1 --block-size=2M big");
  const std::string reader =
      " | { " + await_function + "await 'grep -q left shown'; cat >/dev/null; }";
  for (const std::string work : {"entz -1 --block-size=2M -T2 -c big", "entz -dc -T2 big.entz"}) {
    const std::string shown = ok("rm -f shown; " + on_terminal(work + reader) + " | tee shown");
    for (const char* part : {"\rbig", ": 25%, 2.0 MiB, ", "iB/s, ", " left"}) {
      EXPECT_TRUE(contains(shown, part)) << shown;
    }
    EXPECT_TRUE(shown.ends_with("\r\033[K"));
  }
}

TEST_F(Command, ShowsTheTimeBeforeTheFirstBlockAndNothingWhenQuietOrLogged) {
  const std::string writer = await_function + "await 'grep -qs \":.[2-9] so far\" shown' | ";
  const std::string shown =
      ok(writer + "entz -o logged & " + on_terminal(writer + "entz -qo quiet") + " >unshown & " +
         on_terminal(writer + "entz -o loud") + " | tee shown; wait");
  EXPECT_TRUE(contains(shown, "\r(stdin): 0:")) << shown;
  EXPECT_EQ(read_text(folder / "unshown"), "");
  ok("entz -t logged quiet loud");
}

TEST_F(Command, HelpManPageCompletionAndGuideAgreeOnTheFlags) {
  const std::string flags = " | grep -oE -- '--[a-z][a-z-]+' | sort -u";
  const std::string in_help = ok("entz --help" + flags);
  ASSERT_TRUE(contains(in_help, "--recover\n"));
  const std::string aliases = " | grep -vxE -- '--(to-stdout|uncompress)'";
  EXPECT_EQ(
      ok("sed -n '/^.SH OPTIONS/,/^.SH EXIT/s/\\\\-/-/gp' " + share + "entz.1" + flags + aliases),
      in_help);
  EXPECT_EQ(ok(". " + share +
               "completion.bash; COMP_WORDS=(entz --) COMP_CWORD=1; _entz entz -- entz;"
               "echo \"${COMPREPLY[@]}\"" +
               flags),
            in_help);
  // The guide shows only some, and also other programs' flags.
  EXPECT_EQ(ok("grep -oE '(^|[`| ])entz [^|`#]*' " + quote(ENTZ_SOURCE_DIR "/docs/command.md") +
               flags + " | comm -23 - <(entz --help" + flags + ")"),
            "");
  ok("groff -man -ww -z " + share + "entz.1");
}

TEST_F(Command, CompletesValuesAndFiles) {
  const std::string complete =
      ". " + share +
      "completion.bash; mkdir -p folder; try() { COMP_WORDS=(entz \"$@\") COMP_CWORD=$#;"
      "_entz; printf '%s\\n' \"${COMPREPLY[@]}\" | sort | paste -sd' '; }; ";
  EXPECT_EQ(ok(complete + "try --method = h; try --code =; try --order ''; try -dc ''; try ''"),
            "huffman\nfano huffman shannon\n0 1 2\nfolder z.entz\na folder z.entz\n");
  EXPECT_EQ(
      ok(complete + "try --flush =; try --long =; try --long a;"
                    "COMP_WORDS=(unentz z) COMP_CWORD=1; touch z; set +e; _entz; echo $COMPREPLY"),
      "line\n\na\nz.entz\n");
}

TEST_F(Command, FileRecognisesTheFormat) {
  const std::string file = "file -b -m " + share + "entz.magic ";
  EXPECT_EQ(ok(file + "z.entz"), "entz compressed data, version 2\n");
  EXPECT_EQ(ok(file + "--mime-type z.entz"), "application/x-entz\n");
  EXPECT_FALSE(contains(ok(file + "a"), "entz"));
}

}  // namespace
}  // namespace entz::test
