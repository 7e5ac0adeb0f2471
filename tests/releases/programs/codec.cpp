// A user's program for <entz/codec.hpp> and <entz/reader.hpp>, with every call that takes options.
#include <sys/mman.h>
#include <unistd.h>
#include <entz/codec.hpp>
#include <entz/reader.hpp>

#include <algorithm>
#include <new>

#include "check.h"

namespace {

using bytes = std::vector<std::byte>;

/// A copy that ends where an unreadable page starts, so a library that expects more of it crashes.
template <class Options>
const Options& fenced(const Options& settings) {
  const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  auto* const start = static_cast<char*>(
      mmap(nullptr, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
  CHECK(start != MAP_FAILED && mprotect(start + page, page, PROT_NONE) == 0);
  return *new (start + page - sizeof settings) Options(settings);
}

template <class Codec>
bytes streamed(Codec codec, std::span<const std::byte> in) {
  bytes out;
  const auto drain = [&] {
    for (auto run = codec.read(); !run.empty(); run = codec.read())
      out.insert(out.end(), run.begin(), run.end());
  };
  for (; !in.empty(); drain()) in = in.subspan(codec.write(in));
  codec.finish();
  drain();
  return out;
}

entz::source source_of(const bytes& file) {
  return {file.size(), [&file](std::uint64_t offset, std::span<std::byte> out) {
            std::copy_n(&file[offset], out.size(), out.data());
          }};
}

template <class Action>
bool throws(entz::errc code, Action action) {
  try {
    action();
  } catch (const entz::error& failure) {
    return failure.code() == code;
  }
  return false;
}

void check_reading(const bytes& packed, const bytes& data) {
  const auto& settings = fenced(entz::decode_options{2, 1 << 28, data.size()});
  bytes out(entz::decoded_size(packed));
  CHECK(entz::decompress(packed, out, settings) == data.size() && out == data);
  CHECK(entz::decompress(packed, settings) == data);
  CHECK(streamed(entz::decoder(settings), packed) == data);
  entz::reader ranges(source_of(packed), settings);
  CHECK(ranges.size() == data.size() && ranges.view(9000)[0] == data[9000]);
  const auto ignore = [](std::uint64_t, std::span<const std::byte>) {};
  const entz::recovery rescue = entz::recover(source_of(packed), ignore, settings);
  CHECK(!rescue.damaged && rescue.size == data.size() && rescue.lost.empty());

  for (const entz::decode_options& tight :
       {entz::decode_options{.memory_limit = 100}, entz::decode_options{.output_limit = 100}}) {
    CHECK(throws(entz::errc::over_limit, [&] { entz::decompress(packed, fenced(tight)); }));
    CHECK(throws(entz::errc::over_limit,
                 [&] { entz::recover(source_of(packed), ignore, fenced(tight)); }));
  }
}

}  // namespace

int main() try {
  bytes data(10'000);
  for (std::size_t i = 0; i < data.size(); ++i) data[i] = static_cast<std::byte>(i * i % 23);

  const auto& settings =
      fenced(entz::options{5, entz::method::huffman, 2, 2, entz::code_kind::fano, 4096, 1 << 28});
  const bytes packed = entz::compress(data, settings);
  bytes room(entz::compress_bound(data.size(), settings));
  room.resize(entz::compress(data, room, settings));
  CHECK(room == packed && streamed(entz::encoder(settings), data) == packed);
  entz::frame_info frame;
  entz::list_frames(source_of(packed), [&](const entz::frame_info& found) { frame = found; });
  CHECK(frame.blocks == 3 && frame.methods == std::vector{entz::method::huffman});
  check_reading(packed, data);
  check_reading(entz::compress(data, {.level = 9}), data);

  // Each field arrives in its own place.
  const auto refused = [](entz::errc code, const entz::options& bad) {
    return throws(code, [&] { const entz::encoder codec(fenced(bad)); });
  };
  CHECK(refused(entz::errc::bad_option, {.level = 10}));
  CHECK(refused(entz::errc::bad_option, {.order = 3}));
  CHECK(refused(entz::errc::bad_option, {.code = static_cast<entz::code_kind>(99)}));
  CHECK(refused(entz::errc::over_limit, {.memory_limit = 100}));
  CHECK(throws(entz::errc::not_entz, [&] { entz::decompress(data); }));
} catch (const std::exception& failure) {
  puts(failure.what());
  return 1;
}
