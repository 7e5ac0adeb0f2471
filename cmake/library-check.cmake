# One clear message, in place of hundreds of errors, for a standard library that is too old.

include(CheckCXXSourceCompiles)
check_cxx_source_compiles([[
  #include <cstddef>
  #if defined(_LIBCPP_VERSION) && _LIBCPP_VERSION < 160000
  #error
  #endif
  int main() {}
]] ENTZ_LIBRARY_HAS_RANGES)
if(NOT ENTZ_LIBRARY_HAS_RANGES)
  unset(ENTZ_LIBRARY_HAS_RANGES CACHE)
  message(FATAL_ERROR "entz needs libc++ 16 or later, or libstdc++: older ones lack std::ranges. "
                      "On Debian 12, install clang-16, libc++-16-dev and libc++abi-16-dev.")
endif()
