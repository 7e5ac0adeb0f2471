entz_add_test(lz entz_objects)
