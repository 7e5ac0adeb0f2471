entz_add_test(program entz::codec)
add_dependencies(program_test entz_program)
target_compile_definitions(program_test PRIVATE ENTZ_VERSION="${PROJECT_VERSION}")
