find_package(Threads REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(entz_program ${sources})
entz_target_defaults(entz_program)
target_compile_definitions(entz_program PRIVATE ENTZ_VERSION="${PROJECT_VERSION}"
                                                _FILE_OFFSET_BITS=64)
target_link_libraries(entz_program PRIVATE entz::codec entz_common Threads::Threads)
set_target_properties(entz_program PROPERTIES OUTPUT_NAME entz)
entz_set_rpath(entz_program ${CMAKE_INSTALL_BINDIR})

install(TARGETS entz_program)
install(FILES share/entz.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES share/completion.bash RENAME entz
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
# The command tells by its name what it is asked to do.
foreach(alias entzcat unentz)
  set(links ${CMAKE_CURRENT_BINARY_DIR}/links)
  file(MAKE_DIRECTORY ${links})
  file(CREATE_LINK entz ${links}/${alias} SYMBOLIC)
  file(CONFIGURE OUTPUT ${links}/${alias}.1 CONTENT ".so man1/entz.1\n")
  add_custom_command(TARGET entz_program POST_BUILD
    COMMAND ${CMAKE_COMMAND} -E create_symlink entz $<TARGET_FILE_DIR:entz_program>/${alias})
  install(FILES ${links}/${alias} DESTINATION ${CMAKE_INSTALL_BINDIR})
  install(FILES ${links}/${alias}.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${links}/${alias} DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endforeach()
install(FILES share/entz.magic DESTINATION ${CMAKE_INSTALL_DATADIR}/entz)
