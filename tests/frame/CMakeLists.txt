entz_add_test(frame entz_objects)
