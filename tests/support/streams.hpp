// Drives the codec's public classes over bytes in memory.
#pragma once

#include <entz/codec.hpp>
#include <entz/reader.hpp>

#include <algorithm>
#include <stdexcept>

#include "support/data.hpp"

namespace entz::test {

/// One set of options for each method, with the smallest blocks.
inline const std::vector<options> each_method = {
    {.method = method::stored, .block_size = 1024},
    {.level = 1, .block_size = 1024},
    {.method = method::arithmetic, .block_size = 1024},
    {.level = 3, .block_size = 1024},
    {.level = 7, .method = method::mixing, .block_size = 1024},
};

inline bytes slice(const bytes& data, std::size_t offset, std::size_t size = SIZE_MAX) {
  const auto part = std::span(data).subspan(offset, std::min(size, data.size() - offset));
  return {part.begin(), part.end()};
}

inline bool is_prefix(const bytes& start, const bytes& whole) {
  return start == slice(whole, 0, start.size());
}

template <class Codec>
void drain(Codec& codec, bytes& out) {
  for (auto run = codec.read(); !run.empty(); run = codec.read())
    out.insert(out.end(), run.begin(), run.end());
}

/// Each piece is a copy that is gone after the write, so ASan sees a codec that keeps a pointer.
template <class Codec>
void feed(Codec& codec, const bytes& in, bytes& out, std::size_t piece = SIZE_MAX) {
  for (std::size_t done = 0; done < in.size(); drain(codec, out))
    done += codec.write(slice(in, done, piece));
}

template <class Codec>
void feed_all(Codec& codec, const bytes& in, bytes& out, std::size_t piece = SIZE_MAX) {
  feed(codec, in, out, piece);
  codec.finish();
  drain(codec, out);
}

template <class Codec>
bytes streamed(Codec codec, const bytes& in, std::size_t piece = SIZE_MAX) {
  bytes out;
  feed_all(codec, in, out, piece);
  return out;
}

/// `data` must outlive it. Adds what is read to `*traffic`.
inline source source_of(const bytes& data, std::size_t* traffic = nullptr) {
  return {data.size(), [&data, traffic](std::uint64_t offset, std::span<std::byte> out) {
            if (offset > data.size() || out.size() > data.size() - offset)
              throw std::out_of_range("a read past the end");
            std::copy_n(&data[offset], out.size(), out.data());
            if (traffic != nullptr) *traffic += out.size();
          }};
}

inline bytes read_range(reader& from, std::uint64_t offset, std::size_t size) {
  bytes out(size);
  out.resize(from.read(offset, out));
  return out;
}

struct rescue : recovery {
  /// With zeros for what is lost.
  bytes data;
};

inline rescue recovered(const source& input, const decode_options& settings = {}) {
  bytes data;
  const auto place = [&](std::uint64_t offset, std::span<const std::byte> block) {
    if (offset < data.size()) throw std::logic_error("blocks out of order");
    data.resize(offset);
    data.insert(data.end(), block.begin(), block.end());
  };
  const recovery result = recover(input, place, settings);
  data.resize(result.size);
  return {result, data};
}

}  // namespace entz::test
