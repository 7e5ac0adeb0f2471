# Replaces operator new, so it is linked only into tests that ask for it.
add_library(entz_failing_new OBJECT allocation/failing_new.cpp)
entz_target_defaults(entz_failing_new)
target_include_directories(entz_failing_new PUBLIC ..)

entz_add_test(faults entz_objects entz_failing_new)
