// A scratch folder in which to run stock programs with our modules loaded.
#pragma once

#include <string>

#include "support/process.hpp"

namespace entz::test {

/// Holds `src`, a small tree with text, noise, a script, an empty file and a symlink.
class stock_folder : public temp_folder {
 public:
  stock_folder();

  /// Stops at the first command that fails. `7z` runs from a private folder that has the codec.
  /// It, `with-entz` and any command after `sanitized` work in a sanitizer build too.
  [[nodiscard]] outcome script(const std::string& text) const;
};

/// The start of a frame in format version 100.
inline bytes from_the_future() { return to_bytes("\x8ENTZ\x64\x9B and so on"); }

}  // namespace entz::test
