// The filters that run the command, and stock programs with and without with-entz.
#include <entz/codec.hpp>

#include <gtest/gtest.h>

#include "libarchive/archives.hpp"
#include "libarchive/stock_fixture.hpp"

namespace entz::test {
namespace {

TEST(ProgramFilter, StacksWithGzipEitherWayRoundAndTakesOptions) {
  const members content = sample_members();
  for (const bool gzip_first : {true, false}) {
    app_stream app;
    const report written = write_archive(content, [&](archive* out) {
      if (gzip_first) archive_write_add_filter_gzip(out);
      EXPECT_EQ(entz_archive_write_add_filter(out, "level=1,threads=2"), ARCHIVE_OK);
      if (!gzip_first) archive_write_add_filter_gzip(out);
      return archive_write_open(out, &app, nullptr, app_stream::write, nullptr);
    });
    EXPECT_EQ(written.failed_call, "") << written.message;
    const report result = read_archive([&](archive* in) {
      EXPECT_EQ(entz_archive_read_support_filter(in), ARCHIVE_OK);
      const int status = archive_read_open_memory(in, app.data.data(), app.data.size());
      EXPECT_EQ(archive_filter_count(in), 3);
      return status;
    });
    EXPECT_EQ(result.failed_call, "") << result.message;
    EXPECT_TRUE(result.found == content);
  }
}

TEST(ProgramFilter, ABadOptionNeverReachesACommandLine) {
  const handle out = new_writer();
  EXPECT_EQ(entz_archive_write_add_filter(out.get(), "level=1 -o x"), ARCHIVE_FATAL);
  EXPECT_EQ(archive_filter_count(out.get()), 0);
  const handle in = new_reader();
  EXPECT_EQ(entz_archive_read_support_filter_with(in.get(), "rm=1"), ARCHIVE_FATAL);
  EXPECT_EQ(archive_errno(in.get()), EINVAL);
}

TEST_F(Stock, BsdtarPacksAndUnpacksThroughFilesAndPipes) {
  make_archive();
  passes(verify);
  passes("bsdtar --use-compress-program 'entz -1' -cf - src | cat > x.tar.entz" + verify);
  EXPECT_EQ(std::filesystem::file_size(folder / "x.tar.entz") % 10'240, 0U) << "bsdtar pads";
  passes(R"(mkdir file pipe
            bsdtar --use-compress-program 'entz -d' -xf x.tar.entz -C file
            cat x.tar.entz | bsdtar --use-compress-program 'entz -d' -xf - -C pipe
            diff -r src file/src; diff -r src pipe/src)");
}

TEST_F(Stock, GnuTarPacksAndUnpacksThroughFilesAndPipes) {
  passes("tar -I 'entz -5' -cf x.tar.entz src" + verify);
  passes(R"(mkdir file pipe
            tar -I entz -xf x.tar.entz -C file
            tar -I entz -cf - src | tar -I entz -xf - -C pipe
            diff -r src file/src; diff -r src pipe/src)");
}

TEST_F(Stock, StoppingEarlySucceedsEveryTimeNative) {
  write_file(folder / "large", noise(3 << 20));
  passes(R"(bsdtar --use-compress-program 'entz -1' -cf x.tar.entz src/run.sh large
            bsdtar --use-compress-program entz -b 2048 -cf - src/run.sh | cat > padded.entz
            for round in {1..100}; do
              bsdtar --use-compress-program 'entz -d' -qxOf x.tar.entz src/run.sh >> early
              bsdtar --use-compress-program 'entz -d' -xOf padded.entz >> padded
              with-entz bsdtar -qxOf x.tar.entz src/run.sh >> wrapped
            done)");
  EXPECT_EQ(passes("grep -c hello early padded wrapped"), "early:100\npadded:100\nwrapped:100\n");
}

TEST_F(Stock, TruncationFailsInEveryProgram) {
  make_archive();
  for (const char* cut : {"-1", "100000"}) {
    passes(std::string("head -c ") + cut + " x.tar.entz > cut.entz");
    for (const char* reader : {"bsdtar --use-compress-program 'entz -d' -tf", "tar -I entz -tf",
                               "with-entz bsdtar -tf", "with-entz bsdcat"}) {
      EXPECT_PRED2(has, complaint_of(reader + std::string(" cut.entz")), "truncated") << cut;
    }
  }
}

TEST_F(Stock, WithEntzWritesBySuffixOnly) {
  passes("with-entz bsdtar -acf x.tar.entz src" + verify);
  passes("with-entz bsdtar --use-compress-program entz -cf x.tar.entz src" + verify);
  passes("with-entz bsdtar -acf x.tgz src; gzip -t x.tgz; with-entz bsdtar -tf x.tgz");
  passes("with-entz bsdtar -cf x.tar src; bsdtar -cf y.tar src; cmp x.tar y.tar");
}

TEST_F(Stock, WithEntzDetectsInFilesPipesAndNestedArchives) {
  make_archive();
  passes(R"(mkdir file pipe nested cpio
            with-entz bsdtar -xf x.tar.entz -C file
            cat x.tar.entz | with-entz bsdtar -xf - -C pipe
            with-entz bsdtar -cf - @x.tar.entz | tar -x -C nested
            (cd cpio; with-entz bsdcpio -id --quiet < ../x.tar.entz)
            for copy in file pipe nested cpio; do diff -r src $copy/src; done
            with-entz bsdcat x.tar.entz | cmp - <(entz -dc x.tar.entz)
            find src | with-entz bsdcpio -o --quiet -O x.cpio.entz; entz -qt x.cpio.entz)");
}

TEST_F(Stock, AppendingIsRefusedAndLeavesTheArchiveIntact) {
  make_archive();
  const bytes before = read_file(folder / "x.tar.entz");
  for (const char* mode : {"-r", "-u"}) {
    EXPECT_PRED2(has, complaint_of(std::string("with-entz bsdtar ") + mode + "f x.tar.entz src"),
                 "compressed");
    EXPECT_EQ(read_file(folder / "x.tar.entz"), before);
  }
}

TEST_F(Stock, AFullDiskIsReported) {
  passes("ln -s /dev/full full.entz");
  EXPECT_PRED2(has, complaint_of("with-entz bsdtar -cf full.entz src/run.sh"), "rror");
}

TEST_F(Stock, OptionsComeFromTheEnvironment) {
  passes(
      "ENTZ_WRITE_OPTIONS=level=1,method=arithmetic,order=0,code=fano,block-size=8k,memory=1G "
      "with-entz bsdtar -cf x.tar.entz src");
  const bytes data = read_file(folder / "x.tar.entz");
  EXPECT_EQ(data,
            compress(decompress(data),
                     {.level = 1, .method = method::arithmetic, .order = 0, .block_size = 8192}));
  EXPECT_PRED2(has, complaint_of("ENTZ_READ_OPTIONS=max-output=1K with-entz bsdcat x.tar.entz"),
               "limit");
  EXPECT_PRED2(has, complaint_of("ENTZ_READ_OPTIONS=memory=1K with-entz bsdtar -tf x.tar.entz"),
               "memory limit");
  EXPECT_PRED2(has, complaint_of("ENTZ_READ_OPTIONS=oops=1 with-entz bsdcat x.tar.entz"), "oops");
  EXPECT_PRED2(has, complaint_of("ENTZ_WRITE_OPTIONS=level=0 with-entz bsdtar -cf x.tar.entz src"),
               "level");
  EXPECT_EQ(read_file(folder / "x.tar.entz"), data);
}

TEST_F(Stock, PythonReadsAndWrites) {
  write_file(folder / "script.py", R"(import libarchive
with libarchive.file_writer("x.tar.entz", "pax") as out:
    out.add_files("src")
with libarchive.file_reader("x.tar.entz") as archive:
    for entry in archive:
        if entry.pathname == "src/run.sh":
            print(b"".join(entry.get_blocks()).decode(), end="")
)");
  EXPECT_EQ(passes("with-entz /usr/bin/python3 script.py" + verify), "echo hello\n");
}

TEST_F(Stock, AMovedTreeFindsItsOwnCommand) {
  const auto build = std::filesystem::path(ENTZ_BIN_DIR).parent_path();
  const std::string lib = std::filesystem::relative(ENTZ_LIB_DIR, build);
  // The copied libraries come first, and the copied command leaves a mark.
  passes("tree=\"$PWD/a \\\"moved\\\" tree\"; lib=$tree/" + lib +
         "; mkdir -p \"$tree/bin\" \"$lib\"" + "\ncp -a " + quote(ENTZ_LIB_DIR) +
         "/libentz*.so* \"$lib\"; cp " + quote(ENTZ_BIN_DIR) +
         "/with-entz \"$tree/bin\"; ln -s \"$tree/bin/with-entz\" link");
  const auto command = folder / "a \"moved\" tree/bin/entz";
  write_file(command,
             "#!/bin/sh\necho ran >> mark\nexec " + quote(ENTZ_BIN_DIR "/entz") + " \"$@\"\n");
  std::filesystem::permissions(command, std::filesystem::perms(0755));
  passes("PATH=/nowhere sanitized ./link /usr/bin/bsdtar -cf x.tar.entz src" + verify);
  EXPECT_EQ(read_text(folder / "mark"), "ran\n");
}

TEST_F(Stock, WithEntzPassesOnTheExitStatus) {
  EXPECT_EQ(folder.script("with-entz sh -c 'exit 7'").status, 7);
  EXPECT_PRED2(has, complaint_of("with-entz"), "usage");
  EXPECT_PRED2(has, complaint_of("with-entz --"), "usage");
  EXPECT_PRED2(has, complaint_of("with-entz -9 bsdtar"), "unknown option -9");
  EXPECT_EQ(folder.script("with-entz no-such-command").status, 127);
}

}  // namespace
}  // namespace entz::test
