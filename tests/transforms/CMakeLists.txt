include(../reference/libraries.cmake)
entz_add_test(transforms entz_generator entz_objects)
