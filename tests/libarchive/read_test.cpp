// The in-process read filter.
#include <entz/codec.hpp>

#include <archive_entry.h>
#include <fcntl.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <algorithm>

#include "faults/allocation/starve.hpp"
#include "hosts/stock.hpp"
#include "libarchive/archives.hpp"
#include "support/process.hpp"

namespace entz::test {
namespace {

const members content = sample_members();

members large_members() {
  members result;
  for (unsigned i = 0; i < 4; ++i)
    result.push_back({std::to_string(i), to_string(noise(1'000'000, i + 1))});
  return result;
}

void expect_content(const opener& open, const std::string& label) {
  report result = read_archive(open);
  EXPECT_EQ(result.failed_call, "") << label << ": " << result.message;
  // 7z puts empty files last.
  EXPECT_TRUE(
      std::is_permutation(result.found.begin(), result.found.end(), content.begin(), content.end()))
      << label;
}

opener from_path(const std::string& path) {
  return [=](archive* in) { return entz_archive_read_open_filename(in, path.c_str(), 10'240); };
}

void expect_content_in_every_form(const bytes& data, const std::string& label) {
  const temp_folder folder;
  write_file(folder / "plain", data);
  expect_content(from_path(folder / "plain"), label + " by name");
  expect_content(
      [&](archive* in) { return entz_archive_read_open_memory(in, data.data(), data.size()); },
      label + " in memory");

  write_file(folder / "late", join({to_bytes("header"), data}));
  const int descriptor = ::open((folder / "late").c_str(), O_RDONLY);
  ::lseek(descriptor, 6, SEEK_SET);
  expect_content([&](archive* in) { return entz_archive_read_open_fd(in, descriptor, 0); },
                 label + " by descriptor");
  std::FILE* file = ::fdopen(descriptor, "rb");
  std::fseek(file, 6, SEEK_SET);
  expect_content([&](archive* in) { return entz_archive_read_open_FILE(in, file); },
                 label + " by FILE");
  EXPECT_EQ(std::fclose(file), 0);

  app_stream app{.data = data, .piece = 3};
  expect_content(app.reading(true, "threads=2"), label + " by callbacks");
  EXPECT_EQ(app.opens, 1);
  EXPECT_EQ(app.closes, 1);
}

TEST(ArchiveRead, EveryFormatOpensWithAndWithoutEntzKeepingModesAndSymlinks) {
  for (const char* format : {"paxr", "newc", "zip", "7zip"}) {
    const bytes plain = plain_archive(content, format);
    expect_content_in_every_form(plain, format);
    expect_content_in_every_form(packed(plain), std::string(format) + ".entz");
  }
}

TEST(ArchiveRead, GzipPassesThroughAndStacksInside) {
  const temp_folder folder;
  write_file(folder / "x.tar", plain_archive(content));
  const bytes gzipped = to_bytes(folder.run("gzip -c x.tar").out);
  expect_content(from_memory(gzipped), "tgz");
  expect_content(from_memory(packed(gzipped)), "tgz.entz");
}

TEST(ArchiveRead, PipesAndCallbacksThatCannotSeekStillList) {
  const temp_folder folder;
  const bytes plain = plain_archive(large_members());
  archive_seek_callback* refuse = [](archive*, void*, la_int64_t, int) -> la_int64_t { return -1; };
  for (const bytes& data : {plain, packed(plain)}) {
    write_file(folder / "x", data);
    std::FILE* pipe = ::popen(("cat " + quote((folder / "x").string())).c_str(), "r");
    app_stream simple{.data = data};
    app_stream refusing{.data = data};
    const opener openers[] = {
        [&](archive* in) { return entz_archive_read_open_fd(in, ::fileno(pipe), 512); },
        simple.reading(false),
        [&](archive* in) {
          return entz_archive_read_open_callbacks(in, &refusing, nullptr, app_stream::read, nullptr,
                                                  refuse, nullptr, nullptr);
        }};
    for (const opener& open : openers) {
      const report result = read_archive(open, false);
      EXPECT_EQ(result.failed_call, "") << result.message;
      EXPECT_EQ(result.found.size(), 4U);
    }
    ::pclose(pipe);
  }
}

TEST(ArchiveRead, ListingReadsOnlyTheBlocksWithHeaders) {
  const bytes plain = plain_archive(large_members());
  for (const bytes& data : {plain, packed(plain)}) {
    app_stream app{.data = data, .piece = 1024};
    const report result = read_archive(app.reading(true), false);
    EXPECT_EQ(result.failed_call, "") << result.message;
    EXPECT_EQ(result.found.size(), 4U);
    EXPECT_LT(app.bytes_read, data.size() / 10);
  }
}

TEST(ArchiveRead, AnApplicationsSkipCallbackServesPlainInput) {
  app_stream app{.data = plain_archive(large_members())};
  archive_skip_callback* skip = [](archive*, void* data, la_int64_t count) {
    static_cast<app_stream*>(data)->position += static_cast<std::size_t>(count);
    return count;
  };
  const auto open = [&](archive* in) {
    return entz_archive_read_open_callbacks(in, &app, nullptr, app_stream::read, skip, nullptr,
                                            nullptr, nullptr);
  };
  EXPECT_EQ(read_archive(open, false).found.size(), 4U);
  EXPECT_LT(app.bytes_read, app.data.size() / 10);
}

TEST(ArchiveRead, StoppingEarlyDoesNotPayForTheRest) {
  app_stream app{.data = packed(plain_archive(large_members()))};
  EXPECT_EQ(read_archive(app.reading(false), true, 1).failed_call, "");
  EXPECT_LT(app.bytes_read, 1'100'000U);
}

TEST(ArchiveRead, FramesMayEndAnywhereAndBePadded) {
  const bytes plain = plain_archive(content);
  const bytes first = compress(std::span(plain).first(512));
  app_stream app{
      .data = join({first, compress({}), compress(std::span(plain).subspan(512)), bytes(10'240)}),
      .piece = first.size()};
  expect_content(app.reading(false), "frames");
}

TEST(ArchiveRead, EmptyInputAndAnEmptyPayloadAreEmptyArchives) {
  for (const bytes& data : {bytes(), compress({})}) {
    const report result = read_archive(from_memory(data));
    EXPECT_EQ(result.failed_call, "") << result.message;
    EXPECT_EQ(result.found.size(), 0U);
  }
}

TEST(ArchiveRead, EveryTruncationIsReportedAsOne) {
  // Blocks of 1 KiB end between the entries, where a cut tar looks complete.
  const members small = {{"a", std::string(512, 'a')}, {"b", std::string(99'840, 'b')}, {"c", "c"}};
  const bytes plain = join({plain_archive(small), bytes(20'000)});
  const bytes whole = compress(plain, {.level = 1, .block_size = 1024});
  for (std::size_t size = 1; size < whole.size(); size += size + 200 < whole.size() ? 7 : 1) {
    for (const int way : {0, 1, 2}) {
      app_stream app{.data = bytes(whole.begin(), whole.begin() + static_cast<long>(size))};
      const report result = read_archive(app.reading(way == 2), way == 0);
      ASSERT_EQ(result.number, EILSEQ) << size << " " << way << " " << result.message;
      ASSERT_TRUE(result.message.starts_with("entz: ")) << size << " " << result.message;
      ASSERT_PRED2(has, result.message, "truncated") << size;
    }
  }
}

TEST(ArchiveRead, ATruncatedTarInsideASoundFrameIsAnError) {
  bytes plain = plain_archive(large_members());
  plain.resize(500'000);
  for (const bytes& data : {plain, packed(plain)}) {
    for (const bool seekable : {false, true}) {
      app_stream app{.data = data};
      EXPECT_EQ(read_archive(app.reading(seekable), false).failed_call, "header");
    }
  }
}

TEST(ArchiveRead, DamageAndTrailingJunkAreReported) {
  const bytes whole = packed(plain_archive(content));
  for (const std::size_t offset : {std::size_t{100}, whole.size() / 2, whole.size() - 1}) {
    bytes damaged = whole;
    damaged[offset] ^= std::byte{1};
    const report result = read_archive(from_memory(damaged));
    EXPECT_EQ(result.number, EILSEQ) << offset;
    EXPECT_TRUE(result.message.starts_with("entz: ")) << result.message;
  }
  EXPECT_EQ(read_archive(from_memory(join({whole, to_bytes("junk")}))).failed_call, "close");
}

TEST(ArchiveRead, CloseRestoresAMessageThatAFormatOverwrote) {
  bytes data = packed(plain_archive(large_members(), "newc"));
  data.resize(500'000);
  const handle in = new_reader();
  ASSERT_EQ(from_memory(data)(in.get()), ARCHIVE_OK);
  archive_entry* entry = nullptr;
  ASSERT_EQ(archive_read_next_header(in.get(), &entry), ARCHIVE_OK);
  EXPECT_EQ(archive_read_next_header(in.get(), &entry), ARCHIVE_FATAL);
  EXPECT_EQ(archive_read_close(in.get()), ARCHIVE_FATAL);
  EXPECT_PRED2(has, archive_error_string(in.get()), "entz: ");
}

TEST(ArchiveRead, LimitsSayHowToRaiseThem) {
  const bytes data = compress(plain_archive(large_members()), {.level = 1, .block_size = 1 << 20});
  EXPECT_PRED2(has, read_archive(from_memory(data, "memory=512K")).message, "memory=SIZE");
  for (const bool with_data : {true, false}) {
    const report result = read_archive(from_memory(data, "max-output=2M"), with_data);
    EXPECT_EQ(result.number, EFBIG);
    EXPECT_PRED2(has, result.message, "max-output=SIZE");
  }
  EXPECT_EQ(read_archive(from_memory(data, "max-output=4M,memory=16M")).failed_call, "");
  EXPECT_EQ(read_archive(from_memory(data, "level=1")).number, EINVAL);
}

TEST(ArchiveRead, AMissingFileAndAFolderAreNamed) {
  const temp_folder folder;
  const report result = read_archive(from_path(folder / "none"));
  EXPECT_EQ(result.number, ENOENT);
  EXPECT_PRED2(has, result.message, "none");
  EXPECT_EQ(read_archive(from_path(folder.path())).number, EISDIR);
}

TEST(ArchiveRead, ExtractionDoesNotOverwriteTheArchive) {
  const temp_folder folder;
  const bytes data = packed(plain_archive({{folder / "self", "overwritten"}}));
  write_file(folder / "self", data);
  const handle in = new_reader();
  ASSERT_EQ(from_path(folder / "self")(in.get()), ARCHIVE_OK);
  archive_entry* entry = nullptr;
  ASSERT_EQ(archive_read_next_header(in.get(), &entry), ARCHIVE_OK);
  EXPECT_LT(archive_read_extract(in.get(), entry, 0), ARCHIVE_OK);
  EXPECT_EQ(read_file(folder / "self"), data);
}

TEST(ArchiveRead, CloseRunsOnceHoweverTheOpenFails) {
  for (const bytes& data :
       {noise(5000), packed(noise(5000)), packed(to_bytes("\x1f\x8b\x08\0 bad gzip"))}) {
    app_stream app{.data = data};
    EXPECT_EQ(read_archive(app.reading(false)).failed_call, "open");
    EXPECT_EQ(app.closes, 1);
  }
  app_stream first{.data = packed(plain_archive(content))};
  app_stream second;
  {
    const handle in = new_reader();
    ASSERT_EQ(first.reading(false)(in.get()), ARCHIVE_OK);
    EXPECT_EQ(second.reading(false)(in.get()), ARCHIVE_FATAL);
  }
  EXPECT_EQ(first.closes, 1);
  EXPECT_EQ(second.calls, 0);
}

TEST(ArchiveRead, AFailureOfAnyCallbackIsReported) {
  for (const char* format : {"paxr", "zip"}) {
    const bytes data = packed(plain_archive(content, format));
    int absorbed = 0;
    for (int fault = 0;; ++fault) {
      app_stream app{.data = data, .fault = fault};
      const report result = read_archive(app.reading(true));
      EXPECT_EQ(app.closes, 1) << fault;
      if (!app.fault_fired()) break;
      if (result.failed_call.empty()) ++absorbed;
    }
    // If it cannot tell its position, or find its end, the input is taken for a pipe.
    EXPECT_EQ(absorbed, 2);
  }
}

TEST(ArchiveRead, AFailureOfAnyAllocationIsReported) {
  const members few = {{"a", to_string(text(20'000))}};
  for (const char* format : {"paxr", "zip"}) {
    const bytes data = packed(plain_archive(few, format));
    starve([&] {
      const report result = read_archive(from_memory(data, "threads=2"));
      if (result.number == ENOMEM) return ending::out_of_memory;
      return result.failed_call.empty() && result.found == few ? ending::right : ending::wrong;
    });
  }
}

TEST(ArchiveRead, ANewerFormatIsToldFromDamage) {
  EXPECT_EQ(read_archive(from_memory(from_the_future())).number, ENOTSUP);
}

}  // namespace
}  // namespace entz::test
