// seekg and tellg on the decompressor.
#include <gtest/gtest.h>

#include <boost/iostreams/device/file.hpp>
#include <boost/iostreams/device/file_descriptor.hpp>

#include <fstream>

#include "filter/devices.hpp"
#include "support/process.hpp"

namespace entz::test {
namespace {

const std::string plain = prose(600'000);
const std::string data = packed(plain.substr(0, 250'001)) + std::string(700, '\0') +
                         packed(plain.substr(250'001)) + std::string(9, '\0');

std::string take(std::istream& in, std::size_t count = 50) {
  std::string result(count, '\0');
  in.read(result.data(), std::ssize(result));
  result.resize(static_cast<std::size_t>(in.gcount()));
  return result;
}

void expect_seeks(std::istream& in) {
  EXPECT_EQ(take(in), plain.substr(0, 50));
  for (const std::size_t offset : {400'000U, 3U, 249'990U, 16'384U, 599'950U, 0U}) {
    in.seekg(static_cast<std::streamoff>(offset));
    EXPECT_EQ(in.tellg(), offset);
    EXPECT_EQ(take(in), plain.substr(offset, 50));
    EXPECT_EQ(in.tellg(), offset + 50);
  }
  in.seekg(300'000, std::ios::cur);
  EXPECT_EQ(take(in), plain.substr(300'050, 50));
  in.seekg(-200'000, std::ios::cur);
  EXPECT_EQ(take(in), plain.substr(100'100, 50));
  in.seekg(0, std::ios::end);
  EXPECT_EQ(in.tellg(), plain.size());
  in.seekg(-400'000, std::ios::end);
  EXPECT_EQ(read_all(in), plain.substr(200'000));
  in.seekg(700'000);
  EXPECT_EQ(take(in), "");
  EXPECT_FALSE(in.bad());
}

TEST(FilterSeek, WorksOnArraysFilesAndDescriptors) {
  const temp_folder folder;
  const std::string path = folder / "data.entz";
  write_file(path, data);
  io::filtering_istream array(decompressor({.threads = 2}) | source_of(data));
  expect_seeks(array);
  io::filtering_istream file(decompressor() | io::file_source(path));
  expect_seeks(file);
  io::filtering_istream descriptor(decompressor() | io::file_descriptor_source(path));
  expect_seeks(descriptor);
}

TEST(FilterSeek, WorksOnAnIfstreamThatStartsAfterAHeader) {
  const temp_folder folder;
  write_file(folder / "data", "header" + data);
  std::ifstream file(folder / "data", std::ios::binary);
  file.ignore(6);
  io::filtering_stream<io::input_seekable> in;
  in.push(decompressor());
  in.push(file);
  expect_seeks(in);
}

TEST(FilterSeek, TouchesOnlyTheBlocksThatItNeeds) {
  std::string damaged = data;
  damaged[5000] ^= 1;
  io::filtering_istream in(decompressor() | source_of(damaged));
  in.exceptions(std::ios::badbit);
  in.seekg(200'000);
  EXPECT_EQ(take(in), plain.substr(200'000, 50));
  in.seekg(0);
  EXPECT_EQ(code_of([&] { take(in); }), errc::corrupt);
}

std::string sample_tar() {
  const temp_folder folder;
  for (const unsigned i : {1U, 2U, 3U}) write_file(folder / std::to_string(i), prose(102'400, i));
  return folder.run("tar -cf - 1 2 3").out;
}

TEST(FilterSeek, WalkingATarsHeadersDecodesNoMember) {
  const std::string tar = sample_tar();
  std::string damaged = packed(tar, {});
  damaged[damaged.size() / 2] ^= 1;
  io::filtering_istream in(decompressor({.threads = 2}) | source_of(damaged));
  in.exceptions(std::ios::badbit);
  for (const std::size_t member : {0U, 1U, 2U}) {
    EXPECT_EQ(take(in, 512), tar.substr(member * (512 + 102'400), 512));
    in.seekg(102'400, std::ios::cur);
  }
  EXPECT_EQ(take(in, 1024), std::string(1024, '\0'));
  EXPECT_EQ(code_of([&] { take(in.seekg(512)); }), errc::corrupt);
}

TEST(FilterSeek, ATarThatIsReadInOrderArrivesWhole) {
  const std::string tar = sample_tar();
  const std::string twice = packed(packed(tar, {.block_size = 16 << 10}));
  io::filtering_istream file(decompressor() | decompressor({.threads = 2}) | source_of(twice));
  EXPECT_EQ(read_all(file), tar);
  // The second filter can tell its position, but cannot seek.
  io::filtering_istream pipe(decompressor() | decompressor() | paced_source(twice, paced({1000})));
  EXPECT_EQ(read_all(pipe), tar);
}

TEST(FilterSeek, TruncationStillSurfacesAfterASeek) {
  const std::string whole = packed(plain);
  for (const std::size_t size : {whole.size() - 1, whole.size() / 2}) {
    const std::string cut = whole.substr(0, size);
    io::filtering_istream in(decompressor() | source_of(cut));
    in.seekg(100'000);
    EXPECT_EQ(take(in), plain.substr(100'000, 50));
    EXPECT_EQ(code_of([&] { read_all(in); }), errc::truncated);
  }
}

TEST(FilterSeek, TheOutputLimitStillAppliesAfterASeek) {
  io::filtering_istream in(decompressor({.output_limit = 100'000}) | source_of(data));
  in.exceptions(std::ios::badbit);
  EXPECT_EQ(code_of([&] { read_all(in.seekg(1000)); }), errc::over_limit);
}

TEST(FilterSeek, AnySourceTellsAndGoesForwards) {
  io::filtering_istream in(decompressor() | paced_source(data, paced({1000})));
  EXPECT_EQ(in.tellg(), 0);
  take(in);
  EXPECT_EQ(in.tellg(), 50);
  in.seekg(300'000);
  EXPECT_EQ(take(in), plain.substr(300'000, 50));
  EXPECT_EQ(in.tellg(), 300'050);
}

TEST(FilterSeek, AFailedSeekNeverSkipsBytesSilently) {
  io::filtering_istream forwards_only(decompressor() | paced_source(data, paced({1000})));
  io::filtering_istream seekable(decompressor() | source_of(data));
  for (io::filtering_istream* in : {&forwards_only, &seekable}) {
    take(*in);
    EXPECT_FALSE(in->seekg(in == &seekable ? -700'000 : -1, std::ios::end));
    in->clear();
    EXPECT_EQ(take(*in), "");
    EXPECT_TRUE(in->bad());
    in->clear();
    in->seekg(500'000);
    EXPECT_EQ(take(*in), plain.substr(500'000, 50));
  }
}

TEST(FilterSeek, ANewSourceIsReadFromItsStart) {
  io::filtering_istream in(decompressor() | source_of(data));
  in.seekg(1234);
  in.pop();
  const std::string other = packed("other");
  in.push(source_of(other));
  EXPECT_EQ(read_all(in), "other");
}

TEST(FilterSeek, AnIfstreamInAPlainChainGoesForwards) {
  const temp_folder folder;
  write_file(folder / "data", data);
  std::ifstream file(folder / "data", std::ios::binary);
  io::filtering_istream in;
  in.push(decompressor());
  in.push(file);
  EXPECT_EQ(take(in.seekg(300'000)), plain.substr(300'000, 50));
  EXPECT_FALSE(in.seekg(0));
}

TEST(FilterSeek, CrossesThousandsOfTinyFrames) {
  std::string frames;
  for (std::size_t at = 0; at < 15'000; at += 3) frames += packed(plain.substr(at, 3));
  io::filtering_istream in(decompressor() | source_of(frames));
  EXPECT_EQ(read_all(in), plain.substr(0, 15'000));
  EXPECT_EQ(read_all(in.seekg(-1000, std::ios::end)), plain.substr(14'000, 1000));
}

TEST(FilterSeek, ReachesPastFourGibibytes) {
  const std::string zeros = packed(std::string(4 << 20, '\0'), {.level = 1});
  std::string frames;
  for (int i = 0; i < 1025; ++i) frames += zeros;
  frames += packed("the end");
  io::filtering_istream in(decompressor() | source_of(frames));
  EXPECT_EQ(take(in.seekg(std::streamoff{1025} << 22)), "the end");
}

}  // namespace
}  // namespace entz::test
