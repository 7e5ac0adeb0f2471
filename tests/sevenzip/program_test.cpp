// The codec inside the real 7z.
#include <entz/codec.hpp>

#include <gtest/gtest.h>

#include "hosts/stock.hpp"

namespace entz::test {
namespace {

/// The packed streams of a .7z file start after its fixed header.
constexpr std::size_t header_size = 32;

class SevenZip : public testing::Test {
 protected:
  std::string succeeds(const std::string& script) {
    const outcome result = folder.script(script);
    EXPECT_EQ(result.status, 0) << script << "\n" << result.out << result.err;
    return result.out;
  }

  void fails_with(const std::string& script, const std::string& message) {
    const outcome result = folder.script(script + " 2>&1");
    EXPECT_EQ(result.status, 2) << script;
    EXPECT_NE(result.out.find(message), std::string::npos) << result.out;
  }

  void round_trips(const std::string& switches, const std::string& password = "") {
    succeeds("rm -rf x.7z out; 7z a -snl x.7z src " + switches + password + "; 7z t x.7z" +
             password + "; 7z x -oout x.7z" + password + "; diff -r --no-dereference src out/src");
  }

  void flip(std::size_t offset) {
    bytes archive = read_file(folder / "x.7z");
    archive.at(offset) ^= std::byte{1};
    write_file(folder / "x.7z", archive);
  }

  stock_folder folder;
};

TEST_F(SevenZip, AFrozenArchiveStillOpens) {
  const std::string frozen = quote(ENTZ_SOURCE_DIR "/tests/frozen/v1/solid.7z");
  succeeds("7z x " + frozen + "; seq 1000 | cmp - one; seq 500 2000 | cmp - two");
}

TEST_F(SevenZip, IsListedAsAnEncoderAndDecoder) {
  succeeds("7z i | grep -E 'ED +3F8C44B427F70001 +entz$'");
}

TEST_F(SevenZip, ExportsOnlyItsEntryPointsAndWorksAsACopy) {
  EXPECT_EQ(succeeds("nm -D --defined-only -j 7zip/Codecs/entz-7z.so | grep -v '^__' | xargs"),
            "CreateDecoder CreateEncoder GetMethodProperty GetModuleProp GetNumberOfMethods\n");
  EXPECT_EQ(succeeds("readelf -d 7zip/Codecs/entz-7z.so").find("libentz"), std::string::npos);
  succeeds("cp 7zip/Codecs/entz-7z.so . && mv entz-7z.so 7zip/Codecs");
  round_trips("-m0=entz");
}

TEST_F(SevenZip, RoundTripsSolidSeparateAndChained) {
  round_trips("-m0=ENTZ -mmt=2");
  EXPECT_NE(succeeds("7z l x.7z").find("Method = entz"), std::string::npos);
  round_trips("-m0=entz -ms=off -mmt=1");
  round_trips("-m0=delta:4 -m1=entz");
  round_trips("-m0=entz:x1 -m1=entz:c=64k:mt=2");
  round_trips("-m0=entz -mhe=on", " -psecret");
  succeeds("cp /bin/ls src");
  round_trips("-m0=entz");
}

TEST_F(SevenZip, SwitchesGiveTheSameStreamAsTheLibrary) {
  const bytes plain = text(50'000);
  write_file(folder / "one", plain);
  const std::pair<const char*, options> cases[] = {
      {"-m0=entz", {}},
      {"-m0=entz -mx=0", {.method = method::stored}},
      {"-m0=entz -mx=1 -mmt=2", {.level = 1}},
      {"-m0=entz -mx=6", {.level = 6}},
      {"-m0=entz -mx=9 -mmt=1", {.level = 9}},
      {"-m0=entz:x2:c=4k", {.level = 2, .block_size = 4096}},
      {"-m0=entz:d=8k", {.block_size = 8192}},
      {"-m0=entz -md=256m", {.block_size = 64 << 20}},
  };
  for (const auto& [switches, settings] : cases) {
    succeeds(std::string("rm -f x.7z; 7z a x.7z one ") + switches + "; 7z x -so x.7z | cmp - one");
    const std::string expected = to_string(compress(plain, settings));
    EXPECT_TRUE(read_text(folder / "x.7z").substr(header_size).starts_with(expected)) << switches;
  }
}

TEST_F(SevenZip, OneFileComesOutOfASolidArchiveWithoutTheRest) {
  succeeds("7z a -m0=entz:c=16k x.7z src/a.txt src/deep");
  succeeds("7z x -so x.7z src/deep/c.txt | cmp - src/deep/c.txt");
  flip(std::filesystem::file_size(folder / "x.7z") - 5000);
  succeeds("7z x -so x.7z src/a.txt | cmp - src/a.txt");
  fails_with("7z t x.7z", "Data Error");
}

TEST_F(SevenZip, DamageAnywhereInTheStreamIsADataError) {
  succeeds("7z a -m0=entz x.7z src/a.txt");
  const std::size_t size = compress(read_file(folder / "src/a.txt")).size();
  for (const std::size_t offset : {std::size_t{0}, std::size_t{14}, size / 2, size - 1}) {
    flip(header_size + offset);
    fails_with("7z t x.7z", "Data Error");
    flip(header_size + offset);
  }
}

TEST_F(SevenZip, AWrongPasswordIsAnError) {
  succeeds("7z a -m0=entz -psecret x.7z src/a.txt");
  fails_with("7z t -pwrong x.7z", "Wrong password");
}

TEST_F(SevenZip, BadSettingsAndLimitsAreRefused) {
  fails_with("7z a -m0=entz:c=100b x.7z src", "E_INVALIDARG");
  EXPECT_EQ(folder.script("7z a -m0=entz:mem=16k x.7z src").status, 8);
  succeeds("7z a -m0=entz x.7z src");
  EXPECT_NE(folder.script("7z t -mmemuse=16k x.7z").status, 0);
}

TEST_F(SevenZip, WithoutTheCodecTheMethodIsUnsupported) {
  succeeds("7z a -m0=entz x.7z src; rm 7zip/Codecs/*; 7z l x.7z | grep 3F8C44B427F70001");
  fails_with("7z t x.7z", "Unsupported Method");
}

TEST_F(SevenZip, AFullDiskIsAnError) {
  succeeds("7z a -m0=entz x.7z src");
  EXPECT_NE(folder.script("7z x -so x.7z > /dev/full").status, 0);
}

TEST_F(SevenZip, FilesAreDeletedAndUpdatedInASolidArchive) {
  succeeds(R"(7z a -snl -m0=entz x.7z src
              rm src/a.txt src/link; 7z d -m0=entz x.7z src/a.txt src/link
              echo more >> src/deep/b.bin; 7z a -m0=entz x.7z src/deep/b.bin
              7z x -oout x.7z; diff -r src out/src)");
}

}  // namespace
}  // namespace entz::test
