# Instrumented builds. Every finding is fatal, so that a test cannot pass over one.

set(ENTZ_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined or thread")
option(ENTZ_FUZZ "Build the libFuzzer targets, under ASan and UBSan (needs clang)" OFF)

if(ENTZ_FUZZ)
  set(ENTZ_SANITIZE address,undefined)
endif()
if(ENTZ_SANITIZE)
  add_compile_options(-fsanitize=${ENTZ_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  # Instrumented loops cannot be vectorised, whatever their pragmas ask.
  add_compile_options($<$<CXX_COMPILER_ID:Clang>:-Wno-pass-failed>)
  add_link_options(-fsanitize=${ENTZ_SANITIZE})
endif()
