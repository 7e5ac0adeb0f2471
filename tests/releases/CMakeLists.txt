# `run` builds these against each release. They are named here so that the linter has their flags.
add_library(release_programs OBJECT EXCLUDE_FROM_ALL programs/codec.cpp programs/codes.cpp
                                                     programs/declared.cpp programs/stream.c)
entz_target_defaults(release_programs)
target_link_libraries(release_programs PRIVATE entz::codec)
