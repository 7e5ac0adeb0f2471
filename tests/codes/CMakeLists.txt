entz_add_test(codes entz_objects)

# Each named example in the manual becomes examples/NAME.inc, which a test includes.
set(manual ${PROJECT_SOURCE_DIR}/docs/codes.md)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${manual})
file(READ ${manual} text)
foreach(name lengths kraft messages bent_coin tosses)
  if(NOT text MATCHES "<!-- example: ${name} -->\n```cpp\n([^`]*)```")
    message(FATAL_ERROR "docs/codes.md has no example named ${name}")
  endif()
  file(CONFIGURE OUTPUT examples/${name}.inc CONTENT "${CMAKE_MATCH_1}" @ONLY)
endforeach()
target_include_directories(codes_test PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
