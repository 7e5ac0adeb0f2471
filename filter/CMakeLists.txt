add_library(entz_filter INTERFACE)
add_library(entz::filter ALIAS entz_filter)
target_include_directories(entz_filter INTERFACE
                           $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
# The filters need only Boost's headers; its library serves the devices that they are used with.
target_link_libraries(entz_filter INTERFACE entz_codec Boost::iostreams)
set_target_properties(entz_filter PROPERTIES EXPORT_NAME filter)

install(TARGETS entz_filter EXPORT entz_filter)
install(DIRECTORY include/entz TYPE INCLUDE)
