entz_add_test(frozen entz_objects)
