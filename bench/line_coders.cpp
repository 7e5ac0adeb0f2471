// Streams that are flushed after each line. They are decoded all at once.
#define ZLIB_CONST
#include <entz/codec.hpp>

#include <zlib.h>
#include <zstd.h>

#include "coder.hpp"

namespace entz::bench {
namespace {

/// An empty line takes up to a dozen bytes.
constexpr std::size_t most_growth = 12;

coder entz_lines(int level) {
  const auto encode = [level](view in, room out) {
    encoder codec({.level = level});
    std::size_t size = 0;
    const auto take = [&](view bytes) { append(bytes, out, size); };
    while (!in.empty()) {
      pump(codec, take_line(in), take);
      codec.flush();
      pump(codec, {}, take);
    }
    codec.finish();
    pump(codec, {}, take);
    return size;
  };
  return {"lines-" + std::to_string(level),       "",           encode,
          streaming(std::make_shared<decoder>()), "lines-zlib", most_growth};
}

std::size_t zlib_encode(view in, room out) {
  z_stream stream{};
  require(deflateInit(&stream, Z_DEFAULT_COMPRESSION) == Z_OK);
  const std::unique_ptr<z_stream, int (*)(z_streamp)> ender(&stream, deflateEnd);
  stream.next_out = reinterpret_cast<Bytef*>(out.data());
  stream.avail_out = static_cast<uInt>(out.size());
  while (!in.empty()) {
    const view line = take_line(in);
    stream.next_in = reinterpret_cast<const Bytef*>(line.data());
    stream.avail_in = static_cast<uInt>(line.size());
    require(deflate(&stream, Z_SYNC_FLUSH) == Z_OK);
  }
  require(deflate(&stream, Z_FINISH) == Z_STREAM_END);
  return stream.total_out;
}

std::size_t zlib_decode(view in, room out) {
  uLongf size = out.size();
  require(uncompress(reinterpret_cast<Bytef*>(out.data()), &size,
                     reinterpret_cast<const Bytef*>(in.data()), in.size()) == Z_OK);
  return size;
}

std::size_t zstd_encode(view in, room out) {
  const std::shared_ptr<ZSTD_CCtx> stream(ZSTD_createCCtx(), ZSTD_freeCCtx);
  ZSTD_outBuffer to{out.data(), out.size(), 0};
  while (!in.empty()) {
    const view line = take_line(in);
    ZSTD_inBuffer from{line.data(), line.size(), 0};
    require(ZSTD_compressStream2(stream.get(), &to, &from, ZSTD_e_flush) == 0);
  }
  require(ZSTD_endStream(stream.get(), &to) == 0);
  return to.pos;
}

std::size_t zstd_decode(view in, room out) {
  const std::size_t size = ZSTD_decompress(out.data(), out.size(), in.data(), in.size());
  require(ZSTD_isError(size) == 0);
  return size;
}

}  // namespace

std::vector<coder> line_coders() {
  return {entz_lines(3),
          entz_lines(7),
          {"lines-zlib", "", zlib_encode, zlib_decode, "", most_growth},
          {"lines-zstd", "", zstd_encode, zstd_decode, "lines-zlib", most_growth}};
}

}  // namespace entz::bench
