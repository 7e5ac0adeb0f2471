// Messages on standard error, and the exit status that they add up to.
#pragma once

#include <stdexcept>
#include <string>

namespace entz::program {

inline constexpr const char* standard_output_name = "(stdout)";

/// An error that names its own file, which need not be the input.
struct file_error : std::runtime_error {
  file_error(const std::string& name, const std::string& cause);
  /// The cause is errno's.
  explicit file_error(const std::string& name);
};

/// Leaves the current input alone, with a warning.
struct skipped : std::runtime_error {
  using std::runtime_error::runtime_error;
};

class report {
 public:
  explicit report(bool quiet) : quiet_(quiet) {}

  /// Leaves the status as it is.
  void note(const std::string& message) const;
  void warn(const std::string& message);
  /// A warning that data is missing from the output, which -q does not hide.
  void loss(const std::string& message);
  void fail(const std::string& message);

  [[nodiscard]] unsigned warnings() const { return warnings_; }
  /// As in xz: an error gives 1, and otherwise a warning gives 2.
  [[nodiscard]] int exit_status() const { return failed_ ? 1 : warnings_ > 0 ? 2 : 0; }

 private:
  bool quiet_;
  bool failed_ = false;
  unsigned warnings_ = 0;
};

}  // namespace entz::program
