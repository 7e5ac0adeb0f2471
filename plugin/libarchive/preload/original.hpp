// The module is loaded ahead of libarchive, and stands in for some of its calls.
#pragma once

#include <dlfcn.h>

/// libarchive's own function of this name, looked up once.
#define ENTZ_ORIGINAL(name)                                                                     \
  ([] {                                                                                         \
    static auto* const function = reinterpret_cast<decltype(name)*>(::dlsym(RTLD_NEXT, #name)); \
    return function;                                                                            \
  }())
