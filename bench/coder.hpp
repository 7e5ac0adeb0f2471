// The contestants: entz in its various forms, and its peers.
#pragma once

#include <entz/options.hpp>

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace entz::bench {

using view = std::span<const std::byte>;
using room = std::span<std::byte>;

/// Returns the bytes written, or throws. A decoder's room is exactly the size of the original.
using step = std::function<std::size_t(view in, room out)>;

struct coder {
  std::string name;
  /// Coders of one family are joined by a line on the chart. Without one, a coder is left off it.
  std::string family;
  step encode;
  step decode;
  /// What it is compared with, if anything.
  std::string peer = {};
  /// Its output may be larger than its input by this many times that.
  std::size_t most_growth = 0;
};

/// The size of each read and write in streaming use.
inline constexpr std::size_t piece_size = 64 << 10;

struct entz_setting {
  std::string name;
  options settings;
  std::string family;
  std::string peer;
};

/// Each level, the optimal parser, and each order of `arithmetic`.
std::vector<entz_setting> entz_settings();
std::vector<coder> entz_coders();
std::vector<coder> peer_coders();
/// These flush after each line.
std::vector<coder> line_coders();
/// Level 3's blocks with the transform layer and without it, outside any frame.
std::vector<coder> block_coders();
std::string peer_versions();

/// Throws for an unknown name.
const coder& find_coder(const std::vector<coder>& coders, const std::string& name);

/// Adds `bytes` to the first `size` bytes of `out`, or throws.
void append(view bytes, room out, std::size_t& size);

/// Takes a line, with its newline, from the front of `text`.
view take_line(view& text);

/// For a library's calls.
void require(bool success);

/// Sends `in` through an entz::encoder or entz::decoder, and its output to `take`.
template <class Codec, class Take>
void pump(Codec& codec, view in, const Take& take) {
  do {
    if (!in.empty()) in = in.subspan(codec.write(in.first(std::min(in.size(), piece_size))));
    for (view out = codec.read(); !out.empty(); out = codec.read()) take(out);
  } while (!in.empty());
}

/// A whole input through a codec that is used again and again.
template <class Codec>
step streaming(const std::shared_ptr<Codec>& codec) {
  return [codec](view in, room out) {
    std::size_t size = 0;
    const auto take = [&](view bytes) { append(bytes, out, size); };
    codec->reset();
    pump(*codec, in, take);
    codec->finish();
    pump(*codec, {}, take);
    return size;
  };
}

}  // namespace entz::bench
