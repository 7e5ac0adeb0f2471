if(ENTZ_FUZZ)
  include(../reference/libraries.cmake)
  file(GLOB sources CONFIGURE_DEPENDS targets/*.cpp)
  # Only the codec is traced for coverage, so the search is steered by nothing else.
  add_executable(entz_fuzz ${sources})
  entz_target_defaults(entz_fuzz)
  target_link_libraries(entz_fuzz PRIVATE entz_objects entz_generator entz_test_support)
  target_link_options(entz_fuzz PRIVATE -fsanitize=fuzzer)
endif()
