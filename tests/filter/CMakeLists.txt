if(TARGET entz_filter)
  entz_add_test(filter entz::filter entz_failing_new)
endif()
