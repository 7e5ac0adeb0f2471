// The peers, each called in the fastest way that its library offers for data in memory.
#define ZLIB_CONST
#include <bzlib.h>
#include <htscodecs/arith_dynamic.h>
#include <htscodecs/rANS_static4x16.h>
#include <lz4.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>

#include <array>
#include <cstring>
#include <memory>
#include <stdexcept>

#include "coder.hpp"

// huff0 is internal to zstd; the static library of 1.5.4 and later has these two entry points.
extern "C" std::size_t HUF_compress4X_repeat(void* out, std::size_t room, const void* in,
                                             std::size_t size, unsigned max_symbol,
                                             unsigned table_log, void* work, std::size_t work_size,
                                             std::size_t* table, int* repeat, int flags);
extern "C" std::size_t HUF_decompress4X_hufOnly_wksp(std::uint32_t* table, void* out,
                                                     std::size_t size, const void* in,
                                                     std::size_t in_size, void* work,
                                                     std::size_t work_size, int flags);

namespace entz::bench {
namespace {

/// Several of the libraries leave `const` off their input.
template <class Char = unsigned char>
Char* chars(view bytes) {
  return reinterpret_cast<Char*>(const_cast<std::byte*>(bytes.data()));
}

template <class Number = unsigned>
Number count(view bytes) {
  return static_cast<Number>(bytes.size());
}

/// Runs a coder on each block, after four bytes for its size. A block is stored if it does not
/// shrink, which the encoder may also signal by returning 0.
coder in_blocks(const coder& inner, std::size_t block) {
  const auto encode = [block, encode = inner.encode](view in, room out) {
    std::size_t total = 0;
    for (std::size_t at = 0; at < in.size(); at += block) {
      const view part = in.subspan(at, std::min(block, in.size() - at));
      const room payload = out.subspan(total + 4, 2 * block + (256 << 10));
      std::size_t size = encode(part, payload);
      if (size == 0 || size >= part.size()) {
        size = part.size();
        std::memcpy(payload.data(), part.data(), size);
      }
      std::memcpy(&out[total], &size, 4);
      total += 4 + size;
    }
    return total;
  };
  const auto decode = [block, decode = inner.decode](view in, room out) {
    for (std::size_t at = 0; at < out.size(); at += block) {
      const room part = out.subspan(at, std::min(block, out.size() - at));
      std::uint32_t size = 0;
      std::memcpy(&size, in.data(), 4);
      if (size == part.size()) {
        std::memcpy(part.data(), &in[4], size);
      } else {
        require(decode(in.subspan(4, size), part) == part.size());
      }
      in = in.subspan(4 + size);
    }
    return out.size();
  };
  return {inner.name, inner.family, encode, decode};
}

coder huff0() {
#if defined(__x86_64__)
  const int flags = __builtin_cpu_supports("bmi2") ? 1 : 0;
#else
  const int flags = 0;
#endif
  static std::array<std::uint64_t, 4096> work;
  const auto encode = [flags](view in, room out) {
    std::array<std::size_t, 257> table{};
    int repeat = 0;
    return HUF_compress4X_repeat(out.data(), out.size(), in.data(), in.size(), 255, 11, work.data(),
                                 sizeof work, table.data(), &repeat, flags);
  };
  const auto decode = [flags](view in, room out) {
    if (in.size() == 1) {  // A run of this byte.
      std::fill(out.begin(), out.end(), in[0]);
      return out.size();
    }
    static std::array<std::uint32_t, 1 + (1 << 12)> table;
    table[0] = 12 * 0x01000001;  // The table's header: room for 12-bit codes.
    return HUF_decompress4X_hufOnly_wksp(table.data(), out.data(), out.size(), in.data(), in.size(),
                                         work.data(), sizeof work, flags);
  };
  return in_blocks({"huff0", "", encode, decode}, 128 << 10);
}

template <class Encode, class Decode>
coder htscodecs(const char* name, int order, Encode* encode, Decode* decode) {
  const auto forward = [=](view in, room out) -> std::size_t {
    unsigned size = count(out);
    return encode(chars(in), count(in), chars(out), &size, order) != nullptr ? size : 0;
  };
  const auto back = [=](view in, room out) -> std::size_t {
    unsigned size = count(out);
    return decode(chars(in), count(in), chars(out), &size) != nullptr ? size : 0;
  };
  return in_blocks({name, "", forward, back}, 1 << 20);
}

coder lz4() {
  const auto call = [](int (*function)(const char*, char*, int, int)) -> step {
    return [function](view in, room out) {
      const int size = function(chars<char>(in), chars<char>(out), count<int>(in), count<int>(out));
      require(size > 0);
      return static_cast<std::size_t>(size);
    };
  };
  return {"lz4", "lz4", call(LZ4_compress_default), call(LZ4_decompress_safe)};
}

coder gzip() {
  constexpr int gzip_window = 16 + MAX_WBITS;
  static z_stream deflater;
  static z_stream inflater;
  require(deflateInit2(&deflater, 6, Z_DEFLATED, gzip_window, 8, Z_DEFAULT_STRATEGY) == Z_OK);
  require(inflateInit2(&inflater, gzip_window) == Z_OK);
  const auto call = [](z_stream* stream, int (*reset)(z_streamp), int (*run)(z_streamp, int)) {
    return [=](view in, room out) -> std::size_t {
      reset(stream);
      stream->next_in = chars(in);
      stream->avail_in = count(in);
      stream->next_out = chars(out);
      stream->avail_out = count(out);
      require(run(stream, Z_FINISH) == Z_STREAM_END);
      return stream->total_out;
    };
  };
  return {"gzip-6", "gzip", call(&deflater, deflateReset, deflate),
          call(&inflater, inflateReset, inflate)};
}

coder zstd(int level) {
  const std::shared_ptr<ZSTD_CCtx> packer(ZSTD_createCCtx(), ZSTD_freeCCtx);
  const std::shared_ptr<ZSTD_DCtx> unpacker(ZSTD_createDCtx(), ZSTD_freeDCtx);
  const auto checked = [](std::size_t result) {
    require(ZSTD_isError(result) == 0);
    return result;
  };
  return {"zstd-" + std::to_string(level), "zstd",
          [=](view in, room out) {
            return checked(ZSTD_compressCCtx(packer.get(), out.data(), out.size(), in.data(),
                                             in.size(), level));
          },
          [=](view in, room out) {
            return checked(
                ZSTD_decompressDCtx(unpacker.get(), out.data(), out.size(), in.data(), in.size()));
          }};
}

std::size_t bzip2_encode(view in, room out) {
  unsigned size = count(out);
  require(BZ2_bzBuffToBuffCompress(chars<char>(out), &size, chars<char>(in), count(in), 9, 0, 0) ==
          BZ_OK);
  return size;
}

std::size_t bzip2_decode(view in, room out) {
  unsigned size = count(out);
  require(BZ2_bzBuffToBuffDecompress(chars<char>(out), &size, chars<char>(in), count(in), 0, 0) ==
          BZ_OK);
  return size;
}

coder xz() {
  const auto call = [](lzma_ret (*start)(lzma_stream*)) -> step {
    // liblzma reuses the memory of a stream that is started again.
    const std::shared_ptr<lzma_stream> stream(new lzma_stream{}, [](lzma_stream* finished) {
      lzma_end(finished);
      delete finished;
    });
    return [=](view in, room out) -> std::size_t {
      require(start(stream.get()) == LZMA_OK);
      stream->next_in = chars(in);
      stream->avail_in = in.size();
      stream->next_out = chars(out);
      stream->avail_out = out.size();
      require(lzma_code(stream.get(), LZMA_FINISH) == LZMA_STREAM_END);
      return stream->total_out;
    };
  };
  return {"xz-6", "xz",
          call([](lzma_stream* stream) { return lzma_easy_encoder(stream, 6, LZMA_CHECK_CRC64); }),
          call([](lzma_stream* stream) { return lzma_stream_decoder(stream, UINT64_MAX, 0); })};
}

}  // namespace

std::vector<coder> peer_coders() {
  return {huff0(),
          htscodecs("hts-0", 0, arith_compress_to, arith_uncompress_to),
          htscodecs("hts-1", 1, arith_compress_to, arith_uncompress_to),
          htscodecs("rans-0", RANS_ORDER_X32, rans_compress_to_4x16, rans_uncompress_to_4x16),
          htscodecs("rans-1", RANS_ORDER_X32 | 1, rans_compress_to_4x16, rans_uncompress_to_4x16),
          lz4(),
          gzip(),
          zstd(1),
          zstd(3),
          zstd(9),
          zstd(15),
          zstd(19),
          {"bzip2-9", "bzip2", bzip2_encode, bzip2_decode},
          xz()};
}

std::string peer_versions() {
  const std::string bzip2 = BZ2_bzlibVersion();
  return std::string("zstd ") + ZSTD_versionString() + ", lz4 " + LZ4_versionString() + ", zlib " +
         zlibVersion() + ", bzip2 " + bzip2.substr(0, bzip2.find(',')) + ", xz " +
         lzma_version_string();
}

}  // namespace entz::bench
