// The exception that entz raises for bad data and bad options.
#pragma once

#include <entz/export.h>

#include <stdexcept>
#include <string>

namespace entz {

enum class errc {
  not_entz = 1,      ///< The input is in some other format.
  unsupported,       ///< A newer entz made it.
  corrupt,           ///< It is damaged.
  truncated,         ///< It ends early.
  over_limit,        ///< It needs more memory or output than the caller allows.
  output_too_small,  ///< The caller's buffer cannot hold the result.
  bad_option,        ///< An option or argument is out of range.
};

/// The limit in options or decode_options that would have to rise.
enum class limit_kind { none, memory, output };

class ENTZ_API error : public std::runtime_error {
 public:
  error(errc code, const std::string& message) : std::runtime_error(message), code_(code) {}

  [[nodiscard]] errc code() const noexcept { return code_; }
  /// Tells the causes of errc::over_limit apart.
  [[nodiscard]] limit_kind limit() const noexcept;

 private:
  errc code_;
};

/// An error that has a limit(). It is a class apart because built programs fix the size of `error`.
class ENTZ_API limit_error : public error {
 public:
  limit_error(limit_kind kind, const std::string& message)
      : error(errc::over_limit, message), kind_(kind) {}

 private:
  friend error;
  limit_kind kind_;
};

}  // namespace entz
