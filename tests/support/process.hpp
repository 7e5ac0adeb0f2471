// Scratch folders, files and child processes, for tests that drive real programs.
#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <string_view>

#include "support/data.hpp"

namespace entz::test {

struct outcome {
  /// The exit code, or 128 plus the signal that ended the command.
  int status = 0;
  std::string out;
  std::string err;
};

/// Runs a bash script with pipefail set and an empty standard input, in `folder` if one is given.
/// The build's programs come first on PATH.
outcome run(const std::string& script, const std::filesystem::path& folder = {});

/// `word` as a single word of a script.
std::string quote(std::string_view word);

// These throw if they fail. Writing makes any missing folders.
void write_file(const std::filesystem::path& path, std::span<const std::byte> data);
void write_file(const std::filesystem::path& path, std::string_view text);
bytes read_file(const std::filesystem::path& path);
std::string read_text(const std::filesystem::path& path);

/// A new, empty folder, removed with all it holds at the end of the scope.
class temp_folder {
 public:
  temp_folder();
  temp_folder(const temp_folder&) = delete;
  temp_folder& operator=(const temp_folder&) = delete;
  ~temp_folder();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(const std::filesystem::path& name) const { return path_ / name; }
  outcome run(const std::string& script) const { return test::run(script, path_); }

 private:
  std::filesystem::path path_;
};

}  // namespace entz::test
