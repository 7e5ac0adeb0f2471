foreach(library entz_codec entz_archive)
  if(TARGET ${library} AND BUILD_SHARED_LIBS)
    add_test(NAME Install.${library}_HasASonameAndOnlyPublicSymbols
             COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check-symbols $<TARGET_FILE:${library}>)
    set_tests_properties(Install.${library}_HasASonameAndOnlyPublicSymbols PROPERTIES LABELS install)
  endif()
endforeach()

# `run` builds these outside the checkout. They are named here so that the linter has their flags.
if(TARGET entz_filter AND TARGET entz_archive)
  add_library(install_consumers OBJECT EXCLUDE_FROM_ALL codec-only/echo.c consumer/filter.cpp
                                                        consumer/pack.c)
  entz_target_defaults(install_consumers)
  target_link_libraries(install_consumers PRIVATE entz::filter entz::archive)
endif()
