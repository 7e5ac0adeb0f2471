// --analyze says what the encoder finds in a file, where, and what that saves.
#include "program/command.hpp"

namespace entz::test {
namespace {

std::string regions(const std::string& flags, const std::string& query) {
  return "entz --analyze --json " + flags + " | jq -c '.regions | " + query + "'";
}

TEST_F(Command, NativeAnalysisPlacesCodeWithinAStream) {
  // The program lies beyond the first block.
  ok("{ head -c 9M /dev/zero; cat \"$BASH\"; cat a; } >b");
  const std::string end = std::to_string(read_file(folder / "b").size() - plain.size());
  EXPECT_EQ(ok(regions("<(cat b)",
                       "map(select(.kind | endswith(\"-code\"))) | [all(.offset >= 9437184),"
                       "all(.offset + .length <= " +
                           end + "), (map(.saved_bytes) | add > 10000)]")),
            "[true,true,true]\n");
}

TEST_F(Command, AnalysisGivesTheStrideOfRecordsAndWhatTheySave) {
  ok(R"(perl -e 'print pack("VVQ<", $_, $_ * 7 % 1000, $_ * $_) for 1..10000' >b)");
  EXPECT_EQ(ok(regions("b", "map([.kind, .stride, .length > 150000, .saved_bytes > 5000])")),
            "[[\"records\",16,true,true]]\n");
  EXPECT_TRUE(contains(ok("entz --analyze b"), "  stride 16\n"));
}

TEST_F(Command, AnalysisGivesTheSeparatorOfColumns) {
  ok(R"(perl -e 'srand 1; printf "%d\t%.2f\t%s\n", 1000 + $_, rand 99, qw(on off)[rand 2]
                   for 1..5000' >tabs; tr '\t' ';' <tabs >semicolons)");
  EXPECT_EQ(ok(regions("tabs semicolons", "map([.kind, .separator, .saved_bytes > 2000])")),
            "[[\"columns\",\"\\t\",true]]\n[[\"columns\",\";\",true]]\n");
  EXPECT_TRUE(contains(ok("entz --analyze tabs"), "  separator tab\n"));
}

TEST_F(Command, AnalysisJoinsTheRegionsOfSuccessiveBlocks) {
  ok("mkdir d; head -c 20000 a | split -b 97 - d/; tar -b 1 -cf t d");
  const std::string size = std::to_string(read_file(folder / "t").size());
  EXPECT_EQ(ok(regions("--block-size=128K t", "map([.kind, .offset, .length, .saved_bytes > 0])")),
            "[[\"tar-headers\",0," + size + ",true]]\n");
  EXPECT_TRUE(contains(ok("entz --analyze t | tr -s ' '"), "\n tar-headers 0 " + size + " "));
}

TEST_F(Command, AnalysisSaysWhenItFindsNothingOrCannotLook) {
  ok("head -c 9999 a >b");
  EXPECT_EQ(ok(regions("b /dev/null", ".")), "[]\n[]\n");
  EXPECT_EQ(ok(regions("--memory=1K b", ".")), "null\n");
  EXPECT_TRUE(contains(ok("entz --analyze -6 b"), "Level 6 uses no transform"));
}

}  // namespace
}  // namespace entz::test
