# Settings that all of the project's own targets share.

# What a C compiler must add to link a static entz: the C++ library, whichever that is, and libm.
set(entz_cxx_runtime ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
list(FILTER entz_cxx_runtime INCLUDE REGEX "^(std)?c[+][+](abi)?$")
list(APPEND entz_cxx_runtime m)

function(entz_target_defaults target)
  target_compile_features(${target} PRIVATE cxx_std_20)
  # A parent project with no build type would otherwise get a codec tens of times slower.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion $<$<CONFIG:>:-O2>
                                           $<$<BOOL:${ENTZ_WERROR}>:-Werror>)
  # g++ 12 sees an overlap that is not there in std::string's operator+ (GCC bug 105329). And its
  # mod/ref analysis drops the first value of `x` before `x = f()`, even though f() may throw and
  # `x` be read afterwards.
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    target_compile_options(${target} PRIVATE -Wno-restrict -fno-ipa-modref)
  endif()
  # Hot loops join their conditions with & and |, so that they do not branch.
  target_compile_options(${target} PRIVATE
                         $<$<COMPILE_LANG_AND_ID:CXX,Clang>:-Wno-bitwise-instead-of-logical>)
  set_target_properties(${target} PROPERTIES
    CXX_EXTENSIONS OFF
    C_VISIBILITY_PRESET hidden
    CXX_VISIBILITY_PRESET hidden
    VISIBILITY_INLINES_HIDDEN ON
    POSITION_INDEPENDENT_CODE ON)
endfunction()

# entz_precompile(TARGET [HEADER]...): most sources take less time than the headers they include.
function(entz_precompile target)
  if(ENTZ_PRECOMPILE)
    target_precompile_headers(${target} PRIVATE <algorithm> <array> <functional> <memory> <optional>
                                                <span> <stdexcept> <string> <vector> ${ARGN})
  endif()
endfunction()

# Lets TARGET, installed in FOLDER under the prefix, find our libraries wherever the tree is moved.
function(entz_set_rpath target folder)
  cmake_path(ABSOLUTE_PATH folder BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX})
  cmake_path(RELATIVE_PATH CMAKE_INSTALL_FULL_LIBDIR BASE_DIRECTORY ${folder} OUTPUT_VARIABLE path)
  set_property(TARGET ${target} APPEND PROPERTY INSTALL_RPATH "$ORIGIN/${path}")
endfunction()

# Installs a library in the export set of its own name, with a soname and only its public symbols.
function(entz_install_library target)
  set(symbols ${PROJECT_SOURCE_DIR}/cmake/public-symbols.map)
  target_link_options(${target} PRIVATE LINKER:--version-script=${symbols})
  set_target_properties(${target} PROPERTIES
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR} LINK_DEPENDS ${symbols})
  if(NOT BUILD_SHARED_LIBS)
    # A project that is all C does not know that it needs these.
    target_link_libraries(${target} INTERFACE "$<$<LINK_LANGUAGE:C>:${entz_cxx_runtime}>")
  endif()
  entz_set_rpath(${target} ${CMAKE_INSTALL_LIBDIR})
  install(TARGETS ${target} EXPORT ${target} INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
endfunction()
