cmake_minimum_required(VERSION 3.18)
project(rv32dbg VERSION 1.0.0 LANGUAGES C
        DESCRIPTION "A proved, reversible RISC-V (RV32) machine behind a GDB server")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_FLAGS_RELEASE "-O2")

option(BUILD_TESTING "Build the tests, which need the test tools" ON)
option(RV32DBG_JIT "Build the translator, on x86-64 hosts" ON)
option(RV32DBG_WERROR "Treat warnings as errors" OFF)
option(RV32DBG_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)

add_compile_definitions(_GNU_SOURCE)
add_compile_options(-Wall -Wextra -Wconversion)
include_directories(${PROJECT_SOURCE_DIR})
if(RV32DBG_WERROR)
  add_compile_options(-Werror)
endif()
if(RV32DBG_SANITIZE)
  add_compile_options(-O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()

find_package(PkgConfig REQUIRED)

add_subdirectory(core)
add_subdirectory(gdbstub)
add_subdirectory(net)

if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
endif()
