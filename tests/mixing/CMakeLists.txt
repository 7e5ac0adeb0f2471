entz_add_test(mixing entz_objects)
