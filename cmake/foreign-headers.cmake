# For toolchain files whose C library is not the build machine's. Its xxHash and Highway headers
# serve any target, but the C library's beside them do not, so they get a folder of their own.

set(portable_headers ${CMAKE_BINARY_DIR}/portable-headers)
file(MAKE_DIRECTORY ${portable_headers})
foreach(name xxhash.h hwy)
  file(CREATE_LINK /usr/include/${name} ${portable_headers}/${name} SYMBOLIC)
endforeach()
set(ENTZ_XXHASH_INCLUDE_DIR ${portable_headers} CACHE PATH "")
set(ENTZ_HIGHWAY_INCLUDE_DIR ${portable_headers} CACHE PATH "")
set(ENTZ_GTEST_SOURCE /usr/src/googletest CACHE PATH "")
set(ENTZ_WITH_BOOST OFF CACHE BOOL "")
set(ENTZ_WITH_LIBARCHIVE OFF CACHE BOOL "")
