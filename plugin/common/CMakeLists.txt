# Link it as $<BUILD_INTERFACE:entz_common>: its objects go into each user, so that static
# installs need no library for it.
add_library(entz_common OBJECT values.cpp)
entz_target_defaults(entz_common)
target_include_directories(entz_common PUBLIC .. ${PROJECT_SOURCE_DIR}/codec/include)
