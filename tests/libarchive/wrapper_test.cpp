// What with-entz has to get right in programs that use libarchive in other ways than bsdtar does.
#include <entz/codec.hpp>

#include <filesystem>

#include "libarchive/archives.hpp"
#include "libarchive/stock_fixture.hpp"

namespace entz::test {
namespace {

/// Python, with libarchive's C calls at hand as `c.archive_*`.
std::string python(const std::string& program) {
  return "\nwith-entz timeout 100 /usr/bin/python3 -c " + quote(R"(import ctypes, libarchive
c = ctypes.CDLL(None)
c.archive_read_new.restype = ctypes.c_void_p
c.archive_filter_name.restype = ctypes.c_char_p
def opened(path, *filters):
    a = ctypes.c_void_p(c.archive_read_new())
    for name in filters:
        assert getattr(c, "archive_read_support_filter_" + name)(a) == 0
    c.archive_read_support_format_all(a)
    assert c.archive_read_open_filename(a, path.encode(), 10240) == 0, path
    return a
def chain(a):
    return " ".join(c.archive_filter_name(a, i).decode() for i in range(c.archive_filter_count(a)))
)" + program);
}

constexpr const char* lister = R"(import libarchive, sys
with libarchive.file_reader(sys.argv[1]) as archive:
    list(archive)
)";

TEST_F(Stock, AskingForFiltersAgainLeavesRoomForEntzAndForAllTheOthers) {
  make_archive();
  passes("bsdtar -czf x.tgz src; bsdtar --zstd -cf x.tzst src");
  const std::string program = R"(import os
for filters in (["all", "all"], ["gzip", "bzip2", "xz", "all"], ["all", "gzip", "gzip", "xz", "all"]):
    pipe = os.popen("cat x.tar.entz")
    for path in ("x.tgz", "x.tzst", "x.tar.entz", "/dev/fd/%d" % pipe.fileno()):
        a = opened(path, *filters)
        print(chain(a), end=", ")
        assert c.archive_read_free(a) == 0
)";
  const std::string once = "gzip none, zstd none, entz none, entz none, ";
  EXPECT_EQ(passes(python(program)), once + once + once);
}

TEST_F(Stock, UuencodedArchivesAreStillDetected) {
  const std::string names =
      passes("bsdtar --uuencode -cf x.uu src/run.sh; entz x.uu; bsdtar -tf x.uu");
  for (const char* input : {"x.uu", "x.uu.entz", "<(cat x.uu.entz)"}) {
    EXPECT_EQ(passes("with-entz bsdtar -tf " + std::string(input)), names);
  }
  EXPECT_EQ(passes(python(R"(with libarchive.stream_reader(open("x.uu", "rb")) as archive:
    for entry in archive:
        print(entry.pathname)
)")),
            names);
}

TEST_F(Stock, AFileIsReadInProcessAndShownAsEntz) {
  passes("bsdtar -czf - src | entz > x.tgz.entz");
  EXPECT_EQ(passes(python(R"(import os
a = opened("x.tgz.entz", "all")
print(chain(a))
try:
    os.waitpid(-1, os.WNOHANG)
except ChildProcessError:
    print("no child")
)")),
            "gzip entz none\nno child\n");
  make_archive();
  EXPECT_PRED2(has, passes("with-entz bsdtar -tvvf x.tar.entz"), "Compression: entz\n");
  EXPECT_PRED2(has, passes("with-entz bsdtar -tvvf - < x.tar.entz"), "Compression: entz\n");
  EXPECT_PRED2(has, passes("cat x.tar.entz | with-entz bsdtar -tvvf -"), "Compression: entz\n");
}

// The tar's end marker falls at or just before a multiple of the 64 KiB that libarchive takes from
// a child. And these programs, but for bsdtar, ignore what closing says.
// The tests that run `cmake -E tar` are native: it hangs with the runtime of ASan alone preloaded.
TEST_F(Stock, ACutOrDamagedEndFailsWhereverTheTarEndsNative) {
  write_file(folder / "list.py", lister);
  for (const std::size_t size : {62'000U, 64'000U}) {
    write_file(folder / "one", text(size));
    passes("tar -cf - one | entz > x.entz; head -c -1 x.entz > cut.entz");
    bytes damaged = read_file(folder / "x.entz");
    damaged.back() ^= std::byte{1};
    write_file(folder / "damaged.entz", damaged);
    for (const std::string file : {"cut.entz", "damaged.entz"}) {
      for (const std::string& command :
           {"with-entz bsdtar -tf " + file, "with-entz bsdtar -xOf " + file,
            "with-entz bsdtar -qxOf " + file + " one", "with-entz bsdcpio -it < " + file,
            "with-entz bsdtar -cf - @" + file, "with-entz bsdcat " + file,
            "with-entz cmake -E tar tf " + file, "with-entz /usr/bin/python3 list.py " + file}) {
        EXPECT_PRED2(has, complaint_of(command), "entz: ") << size << " " << command;
      }
    }
  }
}

TEST_F(Stock, ANameThatEndsInEntzNeverGetsAPlainArchiveNative) {
  EXPECT_PRED2(has, complaint_of("with-entz cmake -E tar cf x.tar.entz src"), "cannot compress");
  EXPECT_FALSE(std::filesystem::exists(folder / "x.tar.entz"));
  passes("with-entz cmake -E tar cf x.tar src; tar -tf x.tar");
  passes("with-entz bsdtar -cf - src > x.tar.entz" + verify);
  passes("rm x.tar.entz; with-entz bsdtar -rf x.tar.entz src" + verify);
  // Neither of the first two writers may be taken for the target of the third one's callback.
  passes(
      python(R"(with open("x.tar.entz", "wb") as f, libarchive.fd_writer(f.fileno(), "pax") as out:
    out.add_files("src/run.sh")
with libarchive.file_writer("x.tar.entz", "pax") as out:
    with libarchive.custom_writer(len, "zip") as other:
        other.add_files("src/run.sh")
    out.add_files("src")
)") + verify);
}

TEST_F(Stock, ARefusalRemovesNoFileThatIsStillInUse) {
  const std::string refusal = R"(
try:
    with libarchive.custom_writer(len, "pax"):
        pass
except libarchive.ArchiveError:
    pass
else:
    raise SystemExit("accepted")
)";
  passes(python("f = open('written.entz', 'w')" + refusal + "f.write('mine'); f.close()"));
  EXPECT_EQ(read_text(folder / "written.entz"), "mine");
  passes("{" + python(refusal) + "; printf mine >&5; } 5>open.entz");
  EXPECT_EQ(read_text(folder / "open.entz"), "mine");
  passes("{" + python(refusal + "c.close(1)") + "; printf mine; } >standard.entz");
  EXPECT_EQ(read_text(folder / "standard.entz"), "mine");
}

TEST_F(Stock, OptionsOfTheCodecReachBsdtar) {
  const std::pair<const char*, options> cases[] = {
      {"method=lz,level=9", {.level = 9, .method = method::lz}},
      {"long", {.long_window = default_long_window}},
      {"long=1M", {.long_window = 1 << 20}}};
  passes("bsdtar -cf x.tar src/a.txt");
  for (const auto& [text, settings] : cases) {
    passes("ENTZ_WRITE_OPTIONS=" + std::string(text) + R"( with-entz bsdtar -cf x.entz src/a.txt
           with-entz bsdtar -xOf x.entz | cmp - src/a.txt
           cat x.entz | with-entz bsdtar -xOf - | cmp - src/a.txt)");
    EXPECT_EQ(read_file(folder / "x.entz"), compress(read_file(folder / "x.tar"), settings))
        << text;
  }
}

// A hang ends in ctest's timeout, or in that of the script.
TEST(ProgramFilter, AWriterEndsWhileALaterOneLives) {
  app_stream streams[2];
  handle writers[2] = {new_writer(), new_writer()};
  for (const int i : {0, 1}) {
    ASSERT_EQ(entz_archive_write_add_filter(writers[i].get(), nullptr), ARCHIVE_OK);
    ASSERT_EQ(
        archive_write_open(writers[i].get(), &streams[i], nullptr, app_stream::write, nullptr),
        ARCHIVE_OK);
  }
  for (const int i : {0, 1}) {
    EXPECT_EQ(archive_write_close(writers[i].get()), ARCHIVE_OK);
    EXPECT_EQ(decompress(streams[i].data), bytes(1024));
  }
}

TEST_F(Stock, PythonCopiesFromAPipeToAWriterWithDescriptorsAsNames) {
  write_file(folder / "src/large", noise(10 << 20));
  passes("bsdtar -cf - src | entz -1 > in.entz" + python(R"(import sys
with libarchive.file_reader(sys.argv[1]) as source, libarchive.file_writer("x.tar.entz", "pax") as out:
    out.add_entries(source)
)") + " <(cat in.entz)" +
         verify);
  passes("entz -dc /dev/fd/5 5< <(cat in.entz) | tar -t");
}

TEST_F(Stock, ACutEndFailsThroughAPipeWhereverTheTarEndsNative) {
  write_file(folder / "list.py", lister);
  for (const std::size_t size : {62'000U, 64'000U}) {
    write_file(folder / "one", text(size));
    passes("tar -cf - one | entz | head -c -1 > cut.entz");
    for (const char* reader :
         {"with-entz bsdtar -tf -", "bsdtar --use-compress-program 'entz -d' -tf -",
          "with-entz cmake -E tar tf /dev/stdin",
          "with-entz /usr/bin/python3 list.py /dev/stdin"}) {
      EXPECT_PRED2(has, complaint_of("cat cut.entz | " + std::string(reader)), "truncated");
    }
  }
}

}  // namespace
}  // namespace entz::test
