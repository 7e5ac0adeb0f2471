set(ENTZ_TEST_SUITES "" CACHE STRING "The folders of tests/ to build; empty for all")
set(ENTZ_GTEST_SOURCE "" CACHE PATH "Build GoogleTest from here, as a cross build must")

if(ENTZ_GTEST_SOURCE)
  set(BUILD_GMOCK OFF CACHE BOOL "")
  set(INSTALL_GTEST OFF CACHE BOOL "")
  add_subdirectory(${ENTZ_GTEST_SOURCE} googletest EXCLUDE_FROM_ALL)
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

# entz_add_test(NAME LIBRARY...) builds the calling folder's sources into NAME_test, whose cases
# carry the ctest label NAME.
function(entz_add_test name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp *.c)
  add_executable(${name}_test ${sources})
  entz_target_defaults(${name}_test)
  # The code under test is optimised; optimising the assertions too would triple the build time.
  target_compile_options(${name}_test PRIVATE -O0)
  target_link_libraries(${name}_test PRIVATE entz_test_support GTest::gtest_main ${ARGN})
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
