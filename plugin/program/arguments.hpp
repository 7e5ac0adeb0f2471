// The command line, parsed and checked.
#pragma once

#include <entz/options.hpp>
#include <entz/reader.hpp>

#include <optional>
#include <string>
#include <vector>

namespace entz::program {

enum class action { compress, decompress, test, list, analyze, help, version };

/// As a file name, standard input or standard output.
inline constexpr const char* standard_stream = "-";

struct arguments {
  action what = action::compress;
  options encoding = {.threads = 0};
  decode_options decoding = {.threads = 0};
  /// Never empty.
  std::vector<std::string> files;
  /// From -o or -c. Otherwise each output is named after its input.
  std::optional<std::string> output;
  std::optional<byte_range> range;
  bool recover = false;
  bool force = false;
  bool remove_input = false;
  bool json = false;
  bool quiet = false;
  bool verbose = false;
};

/// Throws errc::bad_option.
arguments parse_arguments(int count, char** words);
std::string help_text();

}  // namespace entz::program
