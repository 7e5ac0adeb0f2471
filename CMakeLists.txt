cmake_minimum_required(VERSION 3.22)
project(entz VERSION 1.0.0 DESCRIPTION "Streaming Huffman and arithmetic compressor" LANGUAGES C CXX)

include(GNUInstallDirs)
include(cmake/targets.cmake)

option(ENTZ_WITH_BOOST "Build the Boost.Iostreams filter, if Boost is found" ON)
option(ENTZ_WITH_LIBARCHIVE "Build the libarchive filter and with-entz, if libarchive is found" ON)
option(ENTZ_WERROR "Treat compiler warnings as errors" OFF)
option(ENTZ_PRECOMPILE "Precompile the standard library's and GoogleTest's headers" OFF)

# Nothing here may reach the cache of a project that includes this one.
if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  option(BUILD_SHARED_LIBS "Build shared libraries, not static ones" ON)
  option(BUILD_TESTING "Build the tests" ON)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  include(cmake/sanitizers.cmake)
elseif(NOT DEFINED BUILD_SHARED_LIBS)
  set(BUILD_SHARED_LIBS ON)
endif()

# The build tree has the shape of an installed one, so programs find their parts the same way.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${CMAKE_INSTALL_BINDIR})
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${CMAKE_INSTALL_LIBDIR})

set(parts codec plugin/program plugin/sevenzip)

if(ENTZ_WITH_BOOST)
  find_package(Boost CONFIG QUIET COMPONENTS iostreams)
endif()
if(ENTZ_WITH_BOOST AND TARGET Boost::iostreams)
  list(APPEND parts filter)
else()
  message(STATUS "entz: leaving out the Boost filter (needs Boost.Iostreams and ENTZ_WITH_BOOST)")
endif()

if(ENTZ_WITH_LIBARCHIVE)
  find_package(LibArchive 3.5 QUIET)
endif()
if(ENTZ_WITH_LIBARCHIVE AND TARGET LibArchive::LibArchive)
  list(APPEND parts plugin/libarchive)
else()
  message(STATUS "entz: leaving out the libarchive filter (needs libarchive 3.5 and ENTZ_WITH_LIBARCHIVE)")
endif()

foreach(part ${parts})
  add_subdirectory(${part})
endforeach()
entz_precompile(entz_objects)
entz_precompile(entz_program <chrono> <filesystem> <thread>)
include(cmake/install.cmake)

if(PROJECT_IS_TOP_LEVEL)
  include(cmake/package.cmake)
endif()

if(PROJECT_IS_TOP_LEVEL AND BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(bench)
endif()
