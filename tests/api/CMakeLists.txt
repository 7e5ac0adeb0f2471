entz_add_test(api entz_objects)
add_dependencies(api_test entz_program)
