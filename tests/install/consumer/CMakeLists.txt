# A user's project. It takes entz from ENTZ_GIT_URL if that is set, and otherwise from an install.
cmake_minimum_required(VERSION 3.22)
project(consumer LANGUAGES C CXX)

if(ENTZ_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(entz GIT_REPOSITORY ${ENTZ_GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(entz)
else()
  find_package(entz 1 REQUIRED COMPONENTS filter archive)
endif()

if(TARGET entz::filter)
  add_executable(filter filter.cpp)
  target_link_libraries(filter PRIVATE entz::filter)
endif()

if(TARGET entz::archive)
  add_executable(pack pack.c)
  target_link_libraries(pack PRIVATE entz::archive)
endif()
