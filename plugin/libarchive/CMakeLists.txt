cmake_path(RELATIVE_PATH CMAKE_INSTALL_FULL_BINDIR BASE_DIRECTORY ${CMAKE_INSTALL_FULL_LIBDIR}
           OUTPUT_VARIABLE libdir_to_bindir)
cmake_path(RELATIVE_PATH CMAKE_INSTALL_FULL_LIBDIR BASE_DIRECTORY ${CMAKE_INSTALL_FULL_BINDIR}
           OUTPUT_VARIABLE bindir_to_libdir)

# The preloaded module has its own copy of these, since it uses more than the public calls.
add_library(entz_archive_objects OBJECT decoded.cpp failure.cpp input.cpp output.cpp program.cpp
                                        read.cpp write.cpp)
entz_target_defaults(entz_archive_objects)
target_include_directories(entz_archive_objects PUBLIC include)
target_compile_definitions(entz_archive_objects PUBLIC _FILE_OFFSET_BITS=64)
set_source_files_properties(program.cpp PROPERTIES COMPILE_DEFINITIONS
  "ENTZ_LIBDIR_TO_BINDIR=\"${libdir_to_bindir}\";ENTZ_INSTALL_BINDIR=\"${CMAKE_INSTALL_FULL_BINDIR}\"")
target_link_libraries(entz_archive_objects PUBLIC entz_codec entz_common LibArchive::LibArchive
                                                  ${CMAKE_DL_LIBS})

add_library(entz_archive $<TARGET_OBJECTS:entz_archive_objects>)
add_library(entz::archive ALIAS entz_archive)
entz_target_defaults(entz_archive)
target_include_directories(entz_archive PUBLIC
                           $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(entz_archive PUBLIC entz_codec LibArchive::LibArchive
                                   PRIVATE $<BUILD_INTERFACE:entz_common> ${CMAKE_DL_LIBS})
set_target_properties(entz_archive PROPERTIES OUTPUT_NAME entz-archive EXPORT_NAME archive)
entz_install_library(entz_archive)
install(DIRECTORY include/entz TYPE INCLUDE)

add_library(entz_preload MODULE preload/bidders.cpp preload/descriptors.cpp preload/filter_list.cpp
                                preload/readers.cpp preload/reading.cpp preload/refused_file.cpp
                                preload/writing.cpp)
entz_target_defaults(entz_preload)
target_link_libraries(entz_preload PRIVATE entz_archive_objects entz_common)
target_link_options(entz_preload PRIVATE
                    LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/preload/exports.map)
set_target_properties(entz_preload PROPERTIES OUTPUT_NAME entz-preload)
entz_set_rpath(entz_preload ${CMAKE_INSTALL_LIBDIR})
install(TARGETS entz_preload LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR})

configure_file(with-entz.in ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/with-entz @ONLY)
install(PROGRAMS ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/with-entz TYPE BIN)
