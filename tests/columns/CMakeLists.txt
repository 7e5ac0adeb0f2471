include(../reference/libraries.cmake)
entz_add_test(columns entz_generator entz_objects)
