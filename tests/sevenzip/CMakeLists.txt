entz_add_test(sevenzip entz_test_hosts entz_failing_new entz::codec ${CMAKE_DL_LIBS})
target_include_directories(sevenzip_test PRIVATE ${PROJECT_SOURCE_DIR}/plugin)
# The module's objects carry no type information that this check could use.
target_compile_options(sevenzip_test PRIVATE -fno-sanitize=vptr)
add_dependencies(sevenzip_test entz_7z)
