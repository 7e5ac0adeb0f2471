# The codec is linked in, so that the module works wherever it is copied.
add_library(entz_7z MODULE coders.cpp interrupt_watch.cpp module.cpp $<TARGET_OBJECTS:entz_objects>)
entz_target_defaults(entz_7z)
find_package(Threads REQUIRED)
target_link_libraries(entz_7z PRIVATE Threads::Threads)
target_include_directories(entz_7z PRIVATE ${PROJECT_SOURCE_DIR}/codec
                                           ${PROJECT_SOURCE_DIR}/codec/include)
math(EXPR version "${PROJECT_VERSION_MAJOR} * 65536 + ${PROJECT_VERSION_MINOR}")
target_compile_definitions(entz_7z PRIVATE ENTZ_7Z_VERSION=${version})
# 7-Zip's objects carry no type information that this check could use.
target_compile_options(entz_7z PRIVATE -fno-sanitize=vptr)
target_link_options(entz_7z PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
# A cancelled block is left running, so the code must outlive dlclose.
target_link_options(entz_7z PRIVATE LINKER:-z,nodelete)
# 7-Zip has loaded libstdc++, whose exception functions would stand in for some of libc++'s, and the
# first error would abort. So the module carries its own runtime.
if("c++" IN_LIST entz_cxx_runtime)
  target_link_options(entz_7z PRIVATE -static-libstdc++ -static-libgcc)
endif()
set_target_properties(entz_7z PROPERTIES PREFIX "" OUTPUT_NAME entz-7z)
install(TARGETS entz_7z LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR})
