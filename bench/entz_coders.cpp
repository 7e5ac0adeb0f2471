// entz as its users call it: in one call, as a stream, and through Boost and libarchive.
#include <entz/archive.h>
#include <entz/codec.hpp>
#include <entz/filter.hpp>

#include <boost/iostreams/device/array.hpp>
#include <boost/iostreams/filtering_stream.hpp>

#include <algorithm>
#include <memory>

#include "archives.hpp"

namespace entz::bench {
namespace {

namespace io = boost::iostreams;

coder one_call(const entz_setting& unit) {
  const options settings = unit.settings;
  return {unit.name, unit.family, [=](view in, room out) { return compress(in, out, settings); },
          [=](view in, room out) { return decompress(in, out, {.threads = settings.threads}); },
          unit.peer};
}

template <class Write>
void write_pieces(view in, const Write& write) {
  for (std::size_t at = 0; at < in.size(); at += piece_size) {
    write(reinterpret_cast<const char*>(&in[at]), std::min(piece_size, in.size() - at));
  }
}

/// `read` returns how many bytes it gave: 0 at the end, which must be reached to be checked.
template <class Read>
std::size_t read_pieces(room out, const Read& read) {
  std::size_t size = 0;
  while (size < out.size()) {
    const std::size_t wanted = std::min(piece_size, out.size() - size);
    const std::size_t got = read(reinterpret_cast<char*>(&out[size]), wanted);
    if (got == 0) return size;
    size += got;
  }
  char extra = 0;
  return size + read(&extra, 1);
}

struct memory_sink : io::sink {
  room out;
  std::size_t* size;

  std::streamsize write(const char* bytes, std::streamsize count) const {
    append(std::as_bytes(std::span(bytes, static_cast<std::size_t>(count))), out, *size);
    return count;
  }
};

std::size_t boost_encode(view in, room out) {
  std::size_t size = 0;
  io::filtering_ostream stream;
  stream.push(compressor({.level = 1}));
  stream.push(memory_sink{{}, out, &size});
  write_pieces(in, [&](const char* bytes, std::size_t count) {
    stream.write(bytes, static_cast<std::streamsize>(count));
  });
  stream.reset();
  return size;
}

std::size_t boost_decode(view in, room out) {
  io::filtering_istream stream;
  stream.push(decompressor());
  stream.push(io::array_source(reinterpret_cast<const char*>(in.data()), in.size()));
  stream.exceptions(std::ios::badbit);
  return read_pieces(out, [&](char* bytes, std::size_t count) {
    return static_cast<std::size_t>(
        stream.read(bytes, static_cast<std::streamsize>(count)).gcount());
  });
}

std::size_t archive_encode(view in, room out) {
  std::size_t size = 0;
  const archive_handle writer(archive_write_new());
  writer.check(archive_write_set_format_ustar(writer));
  writer.check(entz_archive_write_open_memory(writer, out.data(), out.size(), &size, "level=1"));
  start_member(writer, "data", in.size());
  write_pieces(in, [&](const char* bytes, std::size_t count) {
    writer.check(archive_write_data(writer, bytes, count));
  });
  writer.check(entz_archive_write_close(writer));
  return size;
}

std::size_t archive_decode(view in, room out) {
  const archive_handle reader(archive_read_new());
  reader.check(archive_read_support_format_tar(reader));
  reader.check(entz_archive_read_open_memory(reader, in.data(), in.size()));
  archive_entry* entry = nullptr;
  reader.check(archive_read_next_header(reader, &entry));
  const std::size_t size = read_pieces(out, [&](char* bytes, std::size_t count) {
    return reader.check(archive_read_data(reader, bytes, count));
  });
  reader.check(archive_read_close(reader));
  return size;
}

}  // namespace

std::vector<entz_setting> entz_settings() {
  std::vector<entz_setting> all;
  for (const char* const peer :
       {"huff0", "zstd-1", "zstd-3", "zstd-9", "zstd-9", "zstd-9", "xz-6", "xz-6", "xz-6"}) {
    const int level = static_cast<int>(all.size()) + 1;
    all.push_back({"entz-" + std::to_string(level), {.level = level}, "entz", peer});
  }
  all.push_back({"entz-7e", {.level = 7, .method = method::lz}, "entz -e", "zstd-15"});
  all.push_back({"entz-e", {.level = 9, .method = method::lz}, "entz -e", "zstd-19"});
  for (int order = 0; order <= 2; ++order) {
    all.push_back({"arith-" + std::to_string(order),
                   {.method = method::arithmetic, .order = order},
                   "",
                   "hts-" + std::to_string(std::min(order, 1))});
  }
  return all;
}

std::vector<coder> entz_coders() {
  std::vector<coder> all;
  for (const entz_setting& each : entz_settings()) all.push_back(one_call(each));
  for (const int level : {1, 3, 6}) {
    const std::string name = "entz-" + std::to_string(level);
    all.push_back(one_call({name + "-T2", {.level = level, .threads = 2}, "", name}));
  }
  for (const int level : {1, 3}) {
    all.push_back({"stream-" + std::to_string(level), "",
                   streaming(std::make_shared<encoder>(options{.level = level})),
                   streaming(std::make_shared<decoder>()), "entz-" + std::to_string(level)});
  }
  all.push_back({"boost", "", boost_encode, boost_decode, "stream-1"});
  all.push_back({"libarchive", "", archive_encode, archive_decode, "stream-1"});
  return all;
}

}  // namespace entz::bench
