option(ENTZ_BENCH "Build the benchmark, which needs the peers' libraries" OFF)
if(NOT ENTZ_BENCH)
  return()
endif()

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(entz_bench ${sources})
entz_target_defaults(entz_bench)
# Its own code is not what it times.
target_compile_options(entz_bench PRIVATE -O2)
target_link_libraries(entz_bench PRIVATE entz_objects entz::filter entz::archive entz_test_support
                                         Boost::iostreams)
add_dependencies(entz_bench entz_program entz_preload)
# Only zstd's static library gives access to huff0.
foreach(peer libzstd.a htscodecs lz4 z bz2 lzma)
  find_library(ENTZ_PEER_${peer} ${peer} REQUIRED)
  target_link_libraries(entz_bench PRIVATE ${ENTZ_PEER_${peer}})
endforeach()

add_test(NAME Bench.NativeRunReportsEveryTarget
         COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check $<TARGET_FILE:entz_bench>)
set_tests_properties(Bench.NativeRunReportsEveryTarget PROPERTIES LABELS bench TIMEOUT 300)
