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
      {"-m0=entz:filter=method=lz,level=9 -mx=1", {.level = 9, .method = method::lz}},
      {"-m0=entz:filter=long -mx=6", {.level = 6, .long_window = default_long_window}},
      {"-m0=entz:filter=long=1m", {.long_window = 1 << 20}},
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

TEST_F(SevenZip, AnotherCoderCanReadFromTheDecoder) {
  succeeds(R"(cp /bin/true one; 7z a -m0=entz -mx=9 x.7z one; 7z l x.7z | grep BCJ2
              7z x -so -mmtf=off x.7z | cmp - one
              7z a -m0=entz:x1 -m1=entz:c=4k -ms=off y.7z src/deep
              7z x -mmtf=off -oout y.7z; diff -r src/deep out/src/deep)");
  const std::string archive = read_text(folder / "x.7z");
  flip(archive.find("\x8ENTZ") + 100);
  fails_with("7z t -mmtf=off x.7z", "Data Error");
}

// The work left is worth many seconds. 7-Zip hands a program to BCJ2, which gets the progress
// object.
TEST_F(SevenZip, AnInterruptDoesNotWaitForTheBlockNative) {
  const bytes data = text(15 << 20);
  write_file(folder / "text", data);
  write_file(folder / "program", join({read_file("/bin/true"), data}));
  for (const std::string name : {"text", "program"}) {
    succeeds("chmod +x program; name=" + name + R"script(
        set -m; "$PWD/7zip/7z" a -m0=entz -mx=9 -mmt=2 x.7z $name > log 2>&1 &
        ticks() { cut -d' ' -f14 /proc/$!/stat; }
        until (($(ticks) >= 40)); do sleep 0.02; done
        kill -INT $!
        while spent=$(ticks 2>/dev/null); do ((spent < 200)) || { kill -9 $!; exit 1; }; sleep 0.02; done
        wait $! || grep 'Break signaled' log
        test ! -e x.7z)script");
  }
}

TEST_F(SevenZip, ThePackageLinksTheCodecOnlyWhereItCanBeLoaded) {
  const std::string maintain =
      "DPKG_ROOT=$PWD/root sh " + quote(ENTZ_SOURCE_DIR "/plugin/sevenzip/link-codec.in");
  const std::string linked = "; find root -path '*/Codecs*' -type l";
  const std::string real = "rm -f root/usr/lib/p7zip/7z; cp 7zip/7z root/usr/lib/p7zip; ";
  const std::string old =
      R"(printf '#!/bin/sh\necho\necho "7-Zip [64] 16.02 : Copyright"\n' > root/usr/lib/p7zip/7z; )";
  const std::string link = "root/usr/lib/p7zip/Codecs/entz-7z.so\n";
  EXPECT_EQ(succeeds("mkdir -p root/usr/lib/p7zip; " + maintain + " configure" + linked), "");
  EXPECT_EQ(succeeds(real + maintain + " triggered" + linked), link);
  EXPECT_EQ(succeeds(old + maintain + " triggered" + linked), "");
  EXPECT_EQ(succeeds(real + maintain + " configure" + linked), link);
  EXPECT_EQ(succeeds(maintain + " remove; ls root/usr/lib/p7zip"), "7z\n");
}

TEST_F(SevenZip, FarRepeatsUnpackWithNoSwitchUnlessTheWindowIsOverTheLimit) {
  succeeds("cp -r src/deep src/later");
  round_trips("-m0=entz:c=16k");
  const std::uintmax_t without = std::filesystem::file_size(folder / "x.7z");
  round_trips("-m0=entz:c=16k:filter=long");
  EXPECT_LT(std::filesystem::file_size(folder / "x.7z"), without - 100'000);
  EXPECT_NE(folder.script("7z t -mmemuse=100m x.7z").status, 0);
  succeeds("7z a -m0=entz:filter=long=2g,memory=4g y.7z src/a.txt; 7z t -mmemuse=4g y.7z");
}

TEST_F(SevenZip, AWrongPasswordIsAnError) {
  succeeds("7z a -m0=entz -psecret x.7z src/a.txt");
  fails_with("7z t -pwrong x.7z", "Wrong password");
}

TEST_F(SevenZip, BadSettingsAndLimitsAreRefused) {
  fails_with("7z a -m0=entz:c=100b x.7z src", "E_INVALIDARG");
  fails_with("7z a -m0=entz:filter=levle=9 x.7z src", "E_INVALIDARG");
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
