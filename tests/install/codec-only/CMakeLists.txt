# A user's project that is all C, and wants only the codec.
cmake_minimum_required(VERSION 3.22)
project(codec_only LANGUAGES C)

find_package(entz 1 REQUIRED)
add_executable(echo echo.c)
target_link_libraries(echo PRIVATE entz::codec)
