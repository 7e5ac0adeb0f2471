# The second decoder, and the generator of odd frames. Any suite may include this file.
include_guard(GLOBAL)

function(entz_add_reference_library name folder)
  file(GLOB sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/${folder}/*.cpp)
  add_library(${name} STATIC ${sources})
  entz_target_defaults(${name})
  # Enough to keep the tests quick, and far less work for the compiler than the codec's level.
  target_compile_options(${name} PRIVATE -O1)
  target_include_directories(${name} PUBLIC ${PROJECT_SOURCE_DIR}/tests)
  target_link_libraries(${name} PUBLIC ${ARGN})
endfunction()

entz_add_reference_library(entz_reference decoder)
target_include_directories(entz_reference SYSTEM PRIVATE ${ENTZ_XXHASH_INCLUDE_DIR})
entz_add_reference_library(entz_generator generator entz_reference)
