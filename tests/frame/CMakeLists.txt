include(../reference/libraries.cmake)
entz_add_test(frame entz_objects entz_generator)
