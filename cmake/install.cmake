# What lets other builds find an installed entz: the CMake package and the pkg-config files.

include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/entz)
set(installed_parts)
foreach(part codec filter archive)
  if(TARGET entz_${part})
    list(APPEND installed_parts ${part})
    install(EXPORT entz_${part} NAMESPACE entz:: FILE entz-${part}-targets.cmake
            DESTINATION ${package_folder})
  endif()
endforeach()
configure_file(cmake/entz-config.cmake.in entz-config.cmake @ONLY)
write_basic_package_version_file(entz-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/entz-config.cmake ${PROJECT_BINARY_DIR}/entz-config-version.cmake
        DESTINATION ${package_folder})

function(entz_install_pkg_config name description requires)
  cmake_path(RELATIVE_PATH CMAKE_INSTALL_FULL_INCLUDEDIR BASE_DIRECTORY ${CMAKE_INSTALL_FULL_LIBDIR}
             OUTPUT_VARIABLE headers)
  # A C compiler does not add these, and a static library cannot name them itself.
  list(JOIN entz_cxx_runtime " -l" runtime)
  set(runtime "-l${runtime} -pthread")
  if(BUILD_SHARED_LIBS)
    set(runtime "")
  endif()
  configure_file(cmake/entz.pc.in ${name}.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/${name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()

entz_install_pkg_config(entz "${PROJECT_DESCRIPTION}" "")
if(TARGET entz_archive)
  entz_install_pkg_config(entz-archive "The entz filter for libarchive" "entz libarchive")
endif()
