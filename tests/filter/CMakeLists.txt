if(TARGET entz_filter)
  entz_add_test(filter entz::filter)
endif()
