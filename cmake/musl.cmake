# Toolchain file for static x86-64 programs on musl. The `zig` on PATH brings clang, musl and a
# libc++ built for it, which Debian lacks.

set(CMAKE_C_COMPILER ${CMAKE_CURRENT_LIST_DIR}/musl-clang)
set(CMAKE_CXX_COMPILER ${CMAKE_CURRENT_LIST_DIR}/musl-clang)
set(BUILD_SHARED_LIBS OFF CACHE BOOL "")
# Zig's linker would give each thread megabytes of stack. Other musl systems give this much.
set(CMAKE_EXE_LINKER_FLAGS_INIT -Wl,-z,stack-size=131072)

include(${CMAKE_CURRENT_LIST_DIR}/foreign-headers.cmake)
