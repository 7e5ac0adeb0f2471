// A file that takes its name only when it is fit to be seen.
#pragma once

#include <string>

namespace entz::program {

/// A new file of mode 0600 that is removed at the end of the scope, or by a fatal signal.
/// At most one exists at a time.
class temporary_file {
 public:
  temporary_file() = default;
  temporary_file(const temporary_file&) = delete;
  temporary_file& operator=(const temporary_file&) = delete;
  ~temporary_file();

  /// Returns its descriptor, or -1 with errno set.
  int create(const std::string& folder);
  /// Gives it its final name, for good. Returns false with errno set.
  bool rename(const std::string& path, bool replace);
  [[nodiscard]] bool exists() const { return exists_; }

 private:
  void forget();

  std::string path_;
  bool exists_ = false;
};

}  // namespace entz::program
