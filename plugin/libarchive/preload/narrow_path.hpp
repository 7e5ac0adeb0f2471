// The file names of libarchive's calls that end in _w.
#pragma once

#include <array>
#include <climits>
#include <cstdlib>
#include <optional>

namespace entz::libarchive {

/// In the locale's encoding, as libarchive converts it. A null path becomes an empty one.
inline std::optional<std::array<char, PATH_MAX>> narrow_path(const wchar_t* path) {
  std::array<char, PATH_MAX> narrow{};
  if (path != nullptr && std::wcstombs(narrow.data(), path, PATH_MAX) >= PATH_MAX) return {};
  return narrow;
}

}  // namespace entz::libarchive
