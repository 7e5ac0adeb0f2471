set(ENTZ_TEST_SUITES "" CACHE STRING "The folders of tests/ to build; empty for all")
set(ENTZ_GTEST_SOURCE "" CACHE PATH "Build GoogleTest from here, as a cross build must")

if(ENTZ_GTEST_SOURCE)
  set(BUILD_GMOCK OFF CACHE BOOL "")
  set(INSTALL_GTEST OFF CACHE BOOL "")
  add_subdirectory(${ENTZ_GTEST_SOURCE} googletest EXCLUDE_FROM_ALL)
  target_compile_options(gtest PRIVATE -O0)
else()
  find_package(GTest)
  if(NOT GTest_FOUND)
    message(FATAL_ERROR "The tests need GoogleTest. Run ./dev test, or pass -DBUILD_TESTING=OFF.")
  endif()
endif()
include(GoogleTest)

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(entz_test_support STATIC ${support_sources})
entz_target_defaults(entz_test_support)
target_include_directories(entz_test_support PUBLIC .)
target_compile_definitions(entz_test_support PUBLIC
  ENTZ_BIN_DIR="${PROJECT_BINARY_DIR}/${CMAKE_INSTALL_BINDIR}"
  ENTZ_LIB_DIR="${CMAKE_LIBRARY_OUTPUT_DIRECTORY}"
  ENTZ_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

function(entz_add_test_program target)
  add_executable(${target} ${ARGN})
  entz_target_defaults(${target})
  # The code under test is optimised; optimising the assertions too would triple the build time.
  target_compile_options(${target} PRIVATE -O0)
  target_link_libraries(${target} PRIVATE entz_test_support GTest::gtest_main)
endfunction()

if(ENTZ_PRECOMPILE)
  # Precompiled headers belong to a target, and serve others that have the same flags.
  file(CONFIGURE OUTPUT empty.cpp CONTENT "")
  entz_add_test_program(entz_test_headers ${CMAKE_CURRENT_BINARY_DIR}/empty.cpp)
  entz_precompile(entz_test_headers <filesystem> <gtest/gtest.h>)
endif()

# entz_add_test(NAME LIBRARY...) builds the calling folder's sources into NAME_test, whose cases
# carry the ctest label NAME.
function(entz_add_test name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  file(GLOB c_sources CONFIGURE_DEPENDS *.c)
  entz_add_test_program(${name}_test ${sources} ${c_sources})
  target_link_libraries(${name}_test PRIVATE ${ARGN})
  if(ENTZ_PRECOMPILE)
    target_precompile_headers(${name}_test REUSE_FROM entz_test_headers)
    set_source_files_properties(${c_sources} PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
  endif()
  gtest_discover_tests(${name}_test DISCOVERY_MODE PRE_TEST PROPERTIES LABELS ${name} TIMEOUT 300)
endfunction()

file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(suite ${suites})
  cmake_path(GET suite PARENT_PATH folder)
  cmake_path(GET folder FILENAME name)
  if(NOT ENTZ_TEST_SUITES OR name IN_LIST ENTZ_TEST_SUITES)
    add_subdirectory(${folder})
  endif()
endforeach()
