// The in-process write filter.
#include <entz/codec.hpp>

#include <archive_entry.h>
#include <fcntl.h>
#include <gtest/gtest.h>
#include <sys/stat.h>
#include <unistd.h>

#include "faults/allocation/starve.hpp"
#include "libarchive/archives.hpp"
#include "support/process.hpp"

namespace entz::test {
namespace {

using file_pointer = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

const members content = sample_members();

opener to_path(const std::string& path, const char* options = nullptr) {
  return [=](archive* out) { return entz_archive_write_open_filename(out, path.c_str(), options); };
}

opener to_descriptor(int descriptor) {
  return [=](archive* out) { return entz_archive_write_open_fd(out, descriptor, nullptr); };
}

opener to_stdio(std::FILE* file) {
  return [=](archive* out) { return entz_archive_write_open_FILE(out, file, nullptr); };
}

opener to_memory(bytes& buffer, std::size_t* used) {
  return [&buffer, used](archive* out) {
    return entz_archive_write_open_memory(out, buffer.data(), buffer.size(), used, nullptr);
  };
}

TEST(ArchiveWrite, EveryFormGivesTheSameFrame) {
  const bytes expected = compress(plain_archive(content));
  const temp_folder folder;
  const auto writes_file = [&](const opener& open, const char* name) {
    EXPECT_EQ(write_archive(content, open).failed_call, "") << name;
    EXPECT_EQ(read_file(folder / name), expected) << name;
  };
  write_file(folder / "path", noise(1 << 20));
  writes_file(to_path(folder / "path"), "path");
  const file_pointer file(std::fopen((folder / "stdio").c_str(), "wb"), std::fclose);
  writes_file(to_stdio(file.get()), "stdio");
  const int descriptor = ::creat((folder / "descriptor").c_str(), 0600);
  writes_file(to_descriptor(descriptor), "descriptor");
  EXPECT_EQ(::close(descriptor), 0);

  bytes buffer(expected.size());
  std::size_t used = 99;
  EXPECT_EQ(write_archive(content, to_memory(buffer, &used)).failed_call, "");
  EXPECT_EQ(used, expected.size());
  EXPECT_EQ(buffer, expected);

  app_stream app;
  app.piece = 777;
  const auto open = [&](archive* out) {
    return entz_archive_write_open_callbacks(out, &app, nullptr, app_stream::write, nullptr,
                                             nullptr, "");
  };
  EXPECT_EQ(write_archive(content, open).failed_call, "");
  EXPECT_EQ(app.data, expected);
  EXPECT_EQ(app.largest_write, 10'240U);
}

TEST(ArchiveWrite, OptionsReachTheCodec) {
  const std::pair<const char*, options> cases[] = {
      {"level=7,threads=2", {.level = 7}},
      {"method=lz,level=9", {.level = 9, .method = method::lz}},
      {"long", {.long_window = default_long_window}},
      {"long=1M,block-size=16K", {.block_size = 16 << 10, .long_window = 1 << 20}},
      {"method=arithmetic,order=2", {.method = method::arithmetic, .order = 2}},
      {"level=1,code=fano,block-size=16K,memory=64m",
       {.level = 1, .code = code_kind::fano, .block_size = 16 << 10}},
  };
  for (const auto& [text, settings] : cases) {
    app_stream app;
    EXPECT_EQ(write_archive(content, app.writing(text)).failed_call, "") << text;
    EXPECT_EQ(app.data, compress(plain_archive(content), settings)) << text;
    EXPECT_TRUE(read_archive(from_memory(app.data)).found == content) << text;
  }
}

TEST(ArchiveWrite, ABadOptionIsNamedAndTheFileIsLeftAlone) {
  const temp_folder folder;
  write_file(folder / "old", "precious");
  const std::pair<const char*, const char*> cases[] = {{"level=10", "level"},
                                                       {"levle=3", "levle"},
                                                       {"9", "KEY=VALUE"},
                                                       {"block-size=1", "block"},
                                                       {"max-output=1M", "max-output"}};
  for (const auto& [text, named] : cases) {
    const report result = write_archive(content, to_path(folder / "old", text));
    EXPECT_EQ(result.failed_call, "open") << text;
    EXPECT_EQ(result.number, EINVAL) << text;
    EXPECT_PRED2(has, result.message, named);
  }
  EXPECT_EQ(read_text(folder / "old"), "precious");
}

TEST(ArchiveWrite, NoPaddingLandsInsideTheStream) {
  app_stream app;
  EXPECT_EQ(write_archive({{"data", "hello"}}, app.writing(), "raw").failed_call, "");
  EXPECT_EQ(to_string(decompress(app.data)), "hello");
  app_stream empty;
  EXPECT_EQ(write_archive({{"data", ""}}, empty.writing(), "raw").failed_call, "");
  EXPECT_EQ(decompress(empty.data), bytes());
}

TEST(ArchiveWrite, AFullDiskReachesEvenLibarchivesOwnClose) {
  const members small = {{"a", "hello"}};
  const file_pointer file(std::fopen("/dev/full", "wb"), std::fclose);
  for (const opener& open :
       {to_path("/dev/full"), to_descriptor(::fileno(file.get())), to_stdio(file.get())}) {
    for (const auto close : {entz_archive_write_close, archive_write_close}) {
      const report result = write_archive(small, open, "paxr", close);
      EXPECT_NE(result.failed_call, "");
      EXPECT_EQ(result.number, ENOSPC);
      EXPECT_PRED2(has, result.message, "No space left");
    }
  }
}

TEST(ArchiveWrite, TheLastByteThatDoesNotFitIsAnErrorAtEverySize) {
  // The sizes straddle the one at which libarchive's last write is not short.
  for (const std::size_t size : {0U, 4092U, 4093U, 4094U, 2 * 4093U}) {
    const members raw = {{"data", to_string(text(size))}};
    bytes buffer(compress(text(size)).size() - 1);
    const report result = write_archive(raw, to_memory(buffer, nullptr), "raw");
    EXPECT_EQ(result.failed_call, "close") << size;
    EXPECT_EQ(result.number, ENOMEM) << size;
  }
}

TEST(ArchiveWrite, AnArchiveIsNotAddedToItself) {
  const temp_folder folder;
  const handle out = new_writer();
  ASSERT_EQ(to_path(folder / "self")(out.get()), ARCHIVE_OK);
  struct stat status {};
  ASSERT_EQ(::stat((folder / "self").c_str(), &status), 0);
  archive_entry* entry = archive_entry_new();
  archive_entry_set_pathname(entry, "self");
  archive_entry_copy_stat(entry, &status);
  EXPECT_EQ(archive_write_header(out.get(), entry), ARCHIVE_FAILED);
  archive_entry_free(entry);
  EXPECT_EQ(entz_archive_write_close(out.get()), ARCHIVE_OK);
}

TEST(ArchiveWrite, AMissingFolderIsNamed) {
  const temp_folder folder;
  const report result = write_archive(content, to_path(folder / "none/x"));
  EXPECT_EQ(result.number, ENOENT);
  EXPECT_PRED2(has, result.message, "none/x");
  EXPECT_EQ(write_archive(content, to_descriptor(-1)).number, EBADF);
}

TEST(ArchiveWrite, FreeingAloneFinishesTheFrame) {
  app_stream app;
  const auto no_close = [](archive*) { return ARCHIVE_OK; };
  EXPECT_EQ(write_archive(content, app.writing(), "paxr", no_close).failed_call, "");
  EXPECT_EQ(decompress(app.data), plain_archive(content));
  EXPECT_EQ(app.closes, 1);
  EXPECT_EQ(app.frees, 1);
}

TEST(ArchiveWrite, ASecondOpenTouchesNothing) {
  app_stream first;
  app_stream second;
  {
    const handle out = new_writer();
    ASSERT_EQ(first.writing()(out.get()), ARCHIVE_OK);
    ASSERT_EQ(entz_archive_write_close(out.get()), ARCHIVE_OK);
    EXPECT_EQ(second.writing()(out.get()), ARCHIVE_FATAL);
  }
  EXPECT_EQ(first.frees, 1);
  EXPECT_EQ(second.calls + second.frees, 0);
}

TEST(ArchiveWrite, AFailureOfAnyCallbackIsReportedAndAllIsReleased) {
  for (int fault = 0;; ++fault) {
    app_stream app;
    app.fault = fault;
    const report result = write_archive(content, app.writing("block-size=16K"));
    // libarchive's later versions do not close a writer that has failed.
    EXPECT_LE(app.closes, fault == 0 ? 0 : 1) << fault;
    EXPECT_EQ(app.frees, 1) << fault;
    if (!app.fault_fired()) {
      EXPECT_EQ(result.failed_call, "");
      EXPECT_EQ(app.closes, 1);
      EXPECT_GT(fault, 10);
      break;
    }
    EXPECT_EQ(result.number, EXDEV) << fault;
    EXPECT_EQ(result.message, "injected") << fault;
  }
}

TEST(ArchiveWrite, AFailureOfAnyAllocationIsReportedAndAllIsReleased) {
  const members few = {{"a", to_string(text(40'000))}};
  const bytes expected = packed(plain_archive(few));
  starve([&] {
    app_stream app;
    const report result = write_archive(few, app.writing("level=1,block-size=16K,threads=2"));
    if (app.frees != 1) return ending::wrong;
    if (result.number == ENOMEM) return ending::out_of_memory;
    return result.failed_call.empty() && app.data == expected ? ending::right : ending::wrong;
  });
}

}  // namespace
}  // namespace entz::test
