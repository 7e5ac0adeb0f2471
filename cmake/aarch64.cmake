# Toolchain file for AArch64 with Debian's cross compiler.

set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR aarch64)
set(CMAKE_C_COMPILER aarch64-linux-gnu-gcc)
set(CMAKE_CXX_COMPILER aarch64-linux-gnu-g++)

# The build machine's xxHash and Highway headers serve any CPU, but the C library's beside them do
# not, so they are reached through a folder of their own.
set(portable_headers ${CMAKE_BINARY_DIR}/portable-headers)
file(MAKE_DIRECTORY ${portable_headers})
foreach(name xxhash.h hwy)
  file(CREATE_LINK /usr/include/${name} ${portable_headers}/${name} SYMBOLIC)
endforeach()
set(ENTZ_XXHASH_INCLUDE_DIR ${portable_headers} CACHE PATH "")
set(ENTZ_HIGHWAY_INCLUDE_DIR ${portable_headers} CACHE PATH "")
set(ENTZ_GTEST_SOURCE /usr/src/googletest CACHE PATH "")

set(CMAKE_FIND_ROOT_PATH /usr/aarch64-linux-gnu)
set(CMAKE_FIND_ROOT_PATH_MODE_INCLUDE ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_LIBRARY ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_PACKAGE ONLY)
