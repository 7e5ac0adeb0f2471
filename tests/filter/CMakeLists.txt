if(TARGET entz_filter)
  entz_add_test(filter entz::filter entz_failing_new)
  set_source_files_properties(live_test.cpp PROPERTIES
                              COMPILE_DEFINITIONS ENTZ_CXX_COMPILER="${CMAKE_CXX_COMPILER}")
endif()
