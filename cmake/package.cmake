# The .deb: `cpack` in the build folder packs what `cmake --install` gives, under /usr.

set(CPACK_GENERATOR DEB)
set(CPACK_SOURCE_GENERATOR "")
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The entz project")

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION utils)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "The entz command and library, with filters for Boost.Iostreams, libarchive,\nbsdtar and 7-Zip.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
    "libarchive-tools, p7zip-full, libarchive-dev, libboost-iostreams-dev")

# CPack's own list of libraries warns about the two modules, which have no soname.
set(control ${PROJECT_BINARY_DIR}/debian)
file(CONFIGURE OUTPUT ${control}/triggers CONTENT [[
activate-noawait ldconfig
interest-noawait /usr/lib/p7zip/7z
interest-noawait /usr/lib/7zip/7z
]])
foreach(script postinst prerm)
  configure_file(plugin/sevenzip/link-codec.in ${control}/${script} @ONLY)
endforeach()
file(CONFIGURE OUTPUT ${control}/shlibs CONTENT [[
libentz @PROJECT_VERSION_MAJOR@ entz (>= @PROJECT_VERSION@)
libentz-archive @PROJECT_VERSION_MAJOR@ entz (>= @PROJECT_VERSION@)
]])
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${control}/triggers ${control}/shlibs ${control}/postinst
                                       ${control}/prerm)

include(CPack)
