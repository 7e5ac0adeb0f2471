if(TARGET entz_archive)
  entz_add_test(libarchive entz::archive entz_test_hosts entz_failing_new)
  add_dependencies(libarchive_test entz_program entz_preload)
endif()
