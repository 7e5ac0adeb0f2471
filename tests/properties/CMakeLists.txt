find_package(rapidcheck REQUIRED)
entz_add_test(properties entz_objects rapidcheck)
