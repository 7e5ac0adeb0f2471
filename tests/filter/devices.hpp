// Devices that behave as awkwardly as real ones may, and short ways to run a chain.
#pragma once

#include <entz/filter.hpp>

#include <boost/iostreams/concepts.hpp>
#include <boost/iostreams/copy.hpp>
#include <boost/iostreams/device/array.hpp>
#include <boost/iostreams/device/back_inserter.hpp>
#include <boost/iostreams/filtering_stream.hpp>

#include <functional>
#include <optional>
#include <string>

#include "support/data.hpp"

namespace entz::test {

namespace io = boost::iostreams;

inline constexpr options small_blocks{.level = 1, .block_size = 16 << 10};

inline std::string prose(std::size_t size, std::uint64_t seed = 1) {
  return to_string(text(size, seed));
}

inline std::string packed(const std::string& plain, const options& settings = small_blocks) {
  return to_string(compress(to_bytes(plain), settings));
}

inline std::string unpacked(const std::string& data) {
  return to_string(decompress(to_bytes(data)));
}

inline io::array_source source_of(const std::string& data) { return {data.data(), data.size()}; }

/// Reads to the end, passing exceptions on.
inline std::string read_all(std::istream& in) {
  std::string result;
  char piece[1000];
  while (const std::streamsize count = in.rdbuf()->sgetn(piece, sizeof piece)) {
    result.append(piece, static_cast<std::size_t>(count));
  }
  return result;
}

inline std::optional<errc> code_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const error& caught) {
    return caught.code();
  }
  return std::nullopt;
}

/// How many bytes a device moves on its next call, at most. It may also throw.
using pace = std::function<std::streamsize()>;

/// Cycles through `sizes`.
inline pace paced(const std::vector<std::streamsize>& sizes) {
  return [sizes, call = std::size_t{0}]() mutable { return sizes[call++ % sizes.size()]; };
}

struct paced_source : io::source {
  paced_source(std::string_view data, pace next) : rest(data), limit(std::move(next)) {}

  std::streamsize read(char* out, std::streamsize size) {
    const auto most = static_cast<std::size_t>(std::min(size, limit()));
    if (rest.empty()) return -1;
    const std::size_t count = rest.copy(out, most);
    rest.remove_prefix(count);
    return static_cast<std::streamsize>(count);
  }

  std::string_view rest;
  pace limit;
};

struct paced_sink : io::sink {
  paced_sink(std::string& target, pace next) : out(&target), limit(std::move(next)) {}

  std::streamsize write(const char* data, std::streamsize size) {
    const std::streamsize count = std::min(size, limit());
    out->append(data, static_cast<std::size_t>(count));
    return count;
  }

  std::string* out;
  pace limit;
};

}  // namespace entz::test
