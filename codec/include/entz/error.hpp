// The exceptions that entz raises for bad data and bad options.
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

class ENTZ_API error : public std::runtime_error {
 public:
  error(errc code, const std::string& message) : std::runtime_error(message), code_(code) {}

  [[nodiscard]] errc code() const noexcept { return code_; }

 private:
  errc code_;
};

enum class limit_kind { memory, output };

/// The errc::over_limit of a memory_limit or an output_limit. It says which would have to rise.
class ENTZ_API limit_error : public error {
 public:
  limit_error(limit_kind limit, const std::string& message)
      : error(errc::over_limit, message), limit_(limit) {}

  [[nodiscard]] limit_kind limit() const noexcept { return limit_; }

 private:
  limit_kind limit_;
};

}  // namespace entz
