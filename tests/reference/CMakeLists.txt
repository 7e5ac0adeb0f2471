include(libraries.cmake)
entz_add_test(reference entz_generator entz_objects)
