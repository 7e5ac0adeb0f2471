// How the source-coding library turns down an argument.
#pragma once

#include <entz/error.hpp>

#include <string>

namespace entz::codes {

[[noreturn, gnu::cold]] inline void refuse(const std::string& cause) {
  throw error(errc::bad_option, cause);
}

}  // namespace entz::codes
