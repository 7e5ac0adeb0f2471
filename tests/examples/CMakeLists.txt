# Takes the examples out of the README and the docs, so that what people copy is what is tested:
# each C++ or C block that has a main function, and each block that opens with ```sh tested.

if(NOT TARGET entz_filter OR NOT TARGET entz_archive)
  return()
endif()

entz_add_test(examples entz_test_hosts)
add_dependencies(examples_test entz_program entz_preload entz_7z)

file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/docs/*.md)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${pages})

set(examples "")
foreach(page ${pages})
  cmake_path(GET page STEM stem)
  file(READ ${page} rest)
  set(count 0)
  while(rest MATCHES "\n```(cpp|c|sh tested)\n(.*)")
    string(REPLACE " tested" "" language "${CMAKE_MATCH_1}")
    set(rest "${CMAKE_MATCH_2}")
    string(FIND "${rest}" "\n```" length)
    string(SUBSTRING "${rest}" 0 ${length} code)
    if(NOT language STREQUAL sh AND NOT code MATCHES "int main\\(")
      continue()
    endif()

    math(EXPR count "${count} + 1")
    set(name example_${stem}_${count})
    set(source ${CMAKE_CURRENT_BINARY_DIR}/${name}.${language})
    file(CONFIGURE OUTPUT ${source} CONTENT "@code@\n" @ONLY)
    string(APPEND examples "${source}\n")
    if(NOT language STREQUAL sh)
      add_executable(${name} ${source})
      target_compile_options(${name} PRIVATE -O0 -Wall -Wextra $<$<BOOL:${ENTZ_WERROR}>:-Werror>)
      target_link_libraries(${name} PRIVATE entz::archive $<$<STREQUAL:${language},cpp>:entz::filter>)
      set_target_properties(${name} PROPERTIES EXPORT_COMPILE_COMMANDS OFF LINKER_LANGUAGE CXX
                            RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
      add_dependencies(examples_test ${name})
    endif()
  endwhile()
endforeach()

file(CONFIGURE OUTPUT examples.txt CONTENT "@examples@" @ONLY)
target_compile_definitions(examples_test PRIVATE
                           ENTZ_EXAMPLES="${CMAKE_CURRENT_BINARY_DIR}/examples.txt")
