// The one exception type that entz raises for bad data and bad options.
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

}  // namespace entz
