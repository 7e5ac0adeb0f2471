// The contestants: entz in its various forms, and its peers.
#pragma once

#include <entz/options.hpp>

#include <functional>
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
};

/// The size of each read and write in streaming use.
inline constexpr std::size_t piece_size = 64 << 10;

struct entz_setting {
  std::string name;
  options settings;
};

/// Each level, and each order of `arithmetic`.
std::vector<entz_setting> entz_settings();
std::vector<coder> entz_coders();
std::vector<coder> peer_coders();
std::string peer_versions();

/// Sends `in` through an entz::encoder or entz::decoder, and its output to `take`.
template <class Codec, class Take>
void pump(Codec& codec, view in, const Take& take) {
  do {
    if (!in.empty()) in = in.subspan(codec.write(in.first(std::min(in.size(), piece_size))));
    for (view out = codec.read(); !out.empty(); out = codec.read()) take(out);
  } while (!in.empty());
}

}  // namespace entz::bench
