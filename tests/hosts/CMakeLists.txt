# Helpers that the suites of the hosts share.

add_library(entz_test_hosts STATIC stock.cpp)
entz_target_defaults(entz_test_hosts)
target_link_libraries(entz_test_hosts PUBLIC entz_test_support)

# A stock program can load a module built under AddressSanitizer only if the runtime comes first.
# The runtime in turn needs the C++ library from the start, to follow exceptions.
set(runtime "")
if("${ENTZ_SANITIZE} ${CMAKE_CXX_FLAGS}" MATCHES "address")
  set(name libasan.so)
  if(CMAKE_CXX_COMPILER_ID MATCHES Clang)
    set(name libclang_rt.asan-${CMAKE_SYSTEM_PROCESSOR}.so)
  endif()
  execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=${name} OUTPUT_VARIABLE runtime
                  OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
  string(APPEND runtime ":libstdc++.so.6")
endif()
target_compile_definitions(entz_test_hosts PRIVATE ENTZ_SANITIZER_RUNTIME="${runtime}")
