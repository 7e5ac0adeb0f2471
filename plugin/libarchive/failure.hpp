// Turns exceptions into libarchive's errno and message, so that none crosses the C interface.
#pragma once

#include <archive.h>

#include <array>
#include <stdexcept>
#include <string>

namespace entz::libarchive {

/// An error whose errno and message are already in the form that libarchive gives.
struct io_error : std::runtime_error {
  io_error(int value, const std::string& message) : std::runtime_error(message), number(value) {}
  int number;
};

/// Throws the current errno, as "entz: cannot `action` `name`: cause".
[[noreturn]] void throw_errno(const char* action, const std::string& name);
/// Throws what the application's callback of that `kind` left on the handle.
[[noreturn]] void throw_callback_error(archive* handle, const char* kind);

/// The first error of a stream. libarchive overwrites and clears messages, so this keeps a copy, in
/// a buffer that is there even when memory has run out.
class failure {
 public:
  explicit operator bool() const { return number_ != 0; }

  /// Runs `action` unless an error is held already, and returns whether there is still none.
  template <class Action>
  bool attempt(const Action& action) noexcept {
    if (!*this) always(action);
    return !*this;
  }

  /// For clean-up, which has to happen after an error too.
  template <class Action>
  void always(const Action& action) noexcept {
    try {
      action();
    } catch (...) {
      if (!*this) keep_current_exception();
    }
  }

  /// Puts the error, if any, on the handle. Returns ARCHIVE_FATAL or ARCHIVE_OK.
  int report(archive* handle) const;

 private:
  void keep_current_exception() noexcept;

  int number_ = 0;
  std::array<char, 1024> message_{};
};

/// The body of an exported function: `action`'s result, or ARCHIVE_FATAL if it throws.
template <class Action>
int at_boundary(archive* handle, const Action& action) noexcept {
  failure error;
  int result = ARCHIVE_FATAL;
  return error.attempt([&] { result = action(); }) ? result : error.report(handle);
}

}  // namespace entz::libarchive
