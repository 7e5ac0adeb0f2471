include(../reference/libraries.cmake)
entz_add_test(records entz_objects entz_generator)
