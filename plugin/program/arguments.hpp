// The command line, parsed and checked.
#pragma once

#include <entz/options.hpp>
#include <entz/reader.hpp>

#include <chrono>
#include <optional>
#include <string>
#include <vector>

namespace entz::program {

enum class action { compress, decompress, test, list, analyze, help, version };

/// As a file name, standard input or standard output.
inline constexpr const char* standard_stream = "-";

/// When the encoder is flushed. By default never, so that its output does not depend on timing.
struct flush_rule {
  bool lines = false;
  /// The longest that a byte waits.
  std::optional<std::chrono::milliseconds> interval = std::nullopt;

  [[nodiscard]] bool wanted() const { return lines || interval; }
};

struct arguments {
  action what = action::compress;
  options encoding = {.threads = 0};
  decode_options decoding = {.threads = 0};
  /// Never empty.
  std::vector<std::string> files;
  /// From -o or -c. Otherwise each output is named after its input.
  std::optional<std::string> output;
  std::optional<byte_range> range;
  flush_rule flush;
  bool recover = false;
  bool recursive = false;
  bool sparse = true;
  bool force = false;
  bool remove_input = false;
  bool json = false;
  bool quiet = false;
  bool verbose = false;
};

/// Reads the program's name, then ENTZ_OPTIONS, then the flags. Throws errc::bad_option.
arguments parse_arguments(int count, char** words);

}  // namespace entz::program
