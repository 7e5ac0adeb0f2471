find_package(Threads REQUIRED)
# Both are used as headers only, so libentz needs neither at run time.
find_path(ENTZ_XXHASH_INCLUDE_DIR xxhash.h REQUIRED)
find_path(ENTZ_HIGHWAY_INCLUDE_DIR hwy/highway.h REQUIRED)

# The objects are a target of their own so that tests can reach names the library hides.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(entz_objects OBJECT ${sources})
entz_target_defaults(entz_objects)
target_include_directories(entz_objects PUBLIC . include)
target_include_directories(entz_objects SYSTEM PUBLIC ${ENTZ_XXHASH_INCLUDE_DIR}
                                                      ${ENTZ_HIGHWAY_INCLUDE_DIR})
target_compile_definitions(entz_objects PRIVATE ENTZ_VERSION="${PROJECT_VERSION}")
target_link_libraries(entz_objects PUBLIC Threads::Threads)
# Intel's Skylake family runs a loop slowly if one of its jumps touches a 32-byte boundary.
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-Wa,-mbranches-within-32B-boundaries ENTZ_CAN_ALIGN_JUMPS)
if(ENTZ_CAN_ALIGN_JUMPS)
  target_compile_options(entz_objects PRIVATE -Wa,-mbranches-within-32B-boundaries)
endif()
if(ENTZ_FUZZ)
  target_compile_options(entz_objects PRIVATE -fsanitize=fuzzer-no-link)
endif()

add_library(entz_codec $<TARGET_OBJECTS:entz_objects>)
add_library(entz::codec ALIAS entz_codec)
target_compile_features(entz_codec INTERFACE cxx_std_20)
target_include_directories(entz_codec PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(entz_codec PRIVATE Threads::Threads)
set_target_properties(entz_codec PROPERTIES OUTPUT_NAME entz EXPORT_NAME codec)
entz_install_library(entz_codec)
install(DIRECTORY include/entz TYPE INCLUDE)

# The library keeps common/ to itself, so each host that parses options has a copy. Link it as
# $<BUILD_INTERFACE:entz_common>, so that static installs need no library for it.
add_library(entz_common OBJECT common/option_text.cpp common/values.cpp)
entz_target_defaults(entz_common)
target_include_directories(entz_common PUBLIC . include)
