// What people expect from other compressors: holes, folders, other names and default options.
#include "program/command.hpp"

namespace entz::test {
namespace {

/// `holey` has holes at its start, in its middle and at its end, none of them aligned.
const std::string make_holey =
    "truncate -s 1000001 holey; cat a >>holey; truncate -s 3000003 holey; echo x >>holey;"
    "truncate -s 5000005 holey; entz -1 holey;"
    "is_sparse() { (($(stat -c '%b * %B' $1) < 1000000)); }; ";

TEST_F(Command, LeavesHolesInANewFile) {
  ok(make_holey +
     "for flags in '' '--no-sparse --sparse' --recover --range=0:; do"
     "  entz -df $flags holey.entz -o out; cmp holey out; is_sparse out; done;"
     "entz -c --block-size=1K holey | entz -d >out; cmp holey out; is_sparse out");
  ok("truncate -s 1M zeros; entz zeros; entz -d zeros.entz -o copy; cmp zeros copy");
  EXPECT_EQ(ok("stat -c %b copy"), ok("stat -c %b zeros"));
}

TEST_F(Command, LeavesHolesInStandardOutputOnlyAtTheEndOfAFile) {
  ok(make_holey +
     "{ echo start; entz -dc holey.entz holey.entz; echo end; } >out;"
     "cmp out <(echo start; cat holey holey; echo end); is_sparse out;"
     "echo start >appended; entz -dc --sparse holey.entz >>appended;"
     "cmp appended <(echo start; cat holey);"
     "head -c 6000000 <(yes) >old; entz -dc --sparse holey.entz 1<>old; cmp -n 5000005 old holey;"
     "entz -dc --sparse holey.entz | cmp - holey; entz -d --sparse holey.entz -o /dev/null");
}

TEST_F(Command, NativeSeeksOverNothingWithNoSparse) {
  const std::string count = " holey.entz -fo out 2>&1 | grep -c ftruncate || true";
  const std::string trace = "strace -e trace=ftruncate entz -d ";
  EXPECT_NE(ok(make_holey + trace + count), "0\n");
  EXPECT_EQ(ok(trace + "--no-sparse" + count + "; cmp holey out"), "0\n");
}

TEST_F(Command, TheZerosBeforeAnErrorAreInTheFile) {
  says(1, make_holey + "head -c -1 holey.entz | entz -d >out", "truncated");
  ok("cmp holey out");
}

const std::string make_tree = "mkdir -p d/e/empty; cp a d/1; cp a d/e/.2; cp z.entz d/e/3.entz; ";
const std::string list_tree = "find d ! -type d | LC_ALL=C sort | paste -sd' '";

TEST_F(Command, WorksThroughFoldersOnTheFilesThatSuitTheAction) {
  EXPECT_EQ(ok(make_tree + "entz -r d; entz -rf d/;" + list_tree),
            "d/1 d/1.entz d/e/.2 d/e/.2.entz d/e/3.entz\n");
  EXPECT_EQ(ok("entz -rt d; entz -rl --json d | jq -r .file"),
            "d/1.entz\nd/e/.2.entz\nd/e/3.entz\n");
  EXPECT_EQ(ok("entz -rdc d | wc -c; entzcat -r d | wc -c"), "600000\n1000000\n");
  says(1, "entz -dr d", "d/1: already exists");
  EXPECT_EQ(ok("entz -drf --rm d; cmp a d/e/3;" + list_tree), "d/1 d/e/.2 d/e/3\n");
  says(1, "entz -r d -o out", "-o takes one input");
  EXPECT_EQ(ok("entz -r <a | entz --recursive -d | wc -c"), "200000\n");
}

TEST_F(Command, FollowsNoLinkAndOpensNoSpecialFileInAFolder) {
  ok("mkdir d outside; cp a outside/f; cp a d/plain; mkfifo d/pipe;"
     "ln -s ../outside d/folder; ln -s ../a d/file; ln -s . d/loop; ln -s nowhere d/dangling");
  for (const char* message : {"d/pipe: is not a regular file", "d/folder: is a symbolic link",
                              "d/file: is a symbolic link", "d/dangling: is a symbolic link"}) {
    says(2, "entz -rc d | entz -d | cmp - a", message);
  }
  says(2, "entz -rf --rm d", "d/loop: is a symbolic link");
  EXPECT_EQ(ok(list_tree), "d/dangling d/file d/folder d/loop d/pipe d/plain.entz\n");
  says(2, "entz -r --rm d/folder", "d/folder: is a symbolic link");
  EXPECT_EQ(ok("ls outside; entz -r d/folder; ls outside"), "f\nf\nf.entz\n");
}

TEST_F(Command, NativeReportsAFolderThatItCannotReadAndGoesOn) {
  says(1,
       make_tree + "cp a d/f; strace -o /dev/null -P d/e -e inject=/^open:error=EACCES entz -r d",
       "d/e: Permission denied");
  EXPECT_EQ(ok(list_tree), "d/1 d/1.entz d/e/.2 d/e/3.entz d/f d/f.entz\n");
}

TEST_F(Command, DecompressesUnderItsOtherNames) {
  ok("entzcat z.entz a | cmp - <(cat a a); unentz <z.entz | cmp - a; unentz -t z.entz");
  ok("\"$(command -v unentz)\" z.entz; cmp a z");
  EXPECT_EQ(files(), "a z z.entz");
}

TEST_F(Command, TakesDefaultsFromTheEnvironmentAndLetsFlagsWin) {
  const std::vector<std::pair<std::string, options>> cases = {
      {"'' entz", {}},
      {"level=6,block-size=8K entz", {.level = 6, .block_size = 8192}},
      {"level=6,block-size=8K entz -1", {.level = 1, .block_size = 8192}},
      {"level=2,method=stored entz -e", {.level = 9, .method = method::lz}},
      {"method=stored entz --method=automatic", {}},
      {"long entz", {.long_window = default_long_window}},
      {"long=2M entz --long=0", {}},
      {"memory=1K,max-output=1 entz --memory=1G", {}},
  };
  for (const auto& [start, settings] : cases) {
    EXPECT_TRUE(to_bytes(ok("ENTZ_OPTIONS=" + start + " -c a")) == compress(plain, settings))
        << start;
  }
  ok("ENTZ_OPTIONS=level=9,long,threads=2 entz -t z.entz");
  says(1, "ENTZ_OPTIONS=max-output=9 entz -t z.entz", "raise it with --max-output");
  says(1, "ENTZ_OPTIONS=memory=1K entzcat z.entz", "raise it with --memory");
}

TEST_F(Command, ABadDefaultNamesTheVariableAndTheOption) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"level=10", "level must be"},       {"colour=red", "unknown option 'colour'"},
      {"-9", "option '-9' is not"},        {"block-size=5", "block-size must be from 1K"},
      {"long=27", "long must be from 1M"},
  };
  for (const auto& [text, message] : cases) {
    says(1, "ENTZ_OPTIONS=" + text + " entz -1 a", "ENTZ_OPTIONS: " + message);
    says(1, "ENTZ_OPTIONS=" + text + " entz -d z.entz", "ENTZ_OPTIONS: " + message);
  }
  EXPECT_TRUE(contains(ok("ENTZ_OPTIONS=bad entz --help"), "ENTZ_OPTIONS"));
  EXPECT_EQ(files(), "a z.entz");
}

}  // namespace
}  // namespace entz::test
