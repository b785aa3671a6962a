# Each unit/test_*.c is a cmocka program, and each */test_*.py a pytest module. Both are one test.
pkg_check_modules(TEST_LIBRARIES REQUIRED IMPORTED_TARGET cmocka mpfr)
find_library(ZYDIS Zydis REQUIRED)
# Debian's Python packages install for the system's Python, which may not be the first on PATH.
find_program(SYSTEM_PYTHON python3 PATHS /usr/bin NO_DEFAULT_PATH REQUIRED)

if(RV32DBG_FUZZ)
  add_compile_options(-fno-sanitize=fuzzer-no-link) # a fuzzer has nothing to find in test code
endif()

file(GLOB support_sources CONFIGURE_DEPENDS unit/support/*.c)
add_library(test_support STATIC ${support_sources})
target_link_libraries(test_support PUBLIC net PkgConfig::TEST_LIBRARIES ${ZYDIS})

file(GLOB unit_tests CONFIGURE_DEPENDS unit/test_*.c)
if(NOT RV32DBG_JIT)
  list(FILTER unit_tests EXCLUDE REGEX "/test_x86_")
endif()
foreach(source ${unit_tests})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE test_support $<$<STREQUAL:${name},test_library>:library>)
  add_test(NAME unit/${name} COMMAND ${name})
  set_tests_properties(unit/${name} PROPERTIES TIMEOUT 300)
endforeach()
target_link_options(test_allocation PRIVATE LINKER:--wrap=malloc,--wrap=calloc,--wrap=reallocarray)

# Each fuzz/fuzz_*.c is a libFuzzer target. Its test replays the seeds, which hold every finding.
file(GLOB fuzz_support CONFIGURE_DEPENDS fuzz/support/*.c)
if(NOT RV32DBG_FUZZ)
  list(APPEND fuzz_support fuzz/replay.c)
endif()
file(GLOB fuzz_targets CONFIGURE_DEPENDS fuzz/fuzz_*.c)
foreach(source ${fuzz_targets})
  get_filename_component(target ${source} NAME_WE)
  string(REGEX REPLACE "^fuzz_" "" name ${target})
  add_executable(${target} ${source} ${fuzz_support})
  target_link_libraries(${target} PRIVATE test_support)
  target_link_options(${target} PRIVATE $<$<BOOL:${RV32DBG_FUZZ}>:-fsanitize=fuzzer>)
  file(GLOB seeds CONFIGURE_DEPENDS fuzz/seeds/${name}/*)
  if(seeds)
    add_test(NAME fuzz/${name} COMMAND ${target} ${seeds})
    set_tests_properties(fuzz/${name} PROPERTIES TIMEOUT 300)
  endif()
endforeach()

# The proofs are about the sources, so a second build has nothing to add.
if(NOT RV32DBG_SANITIZE)
  add_test(NAME proofs/theorems COMMAND ${PROJECT_SOURCE_DIR}/scripts/prove --quiet)
  set_tests_properties(proofs/theorems PROPERTIES TIMEOUT 900 PROCESSORS 2 COST 100)
endif()

file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.py)
foreach(module ${modules})
  string(REGEX REPLACE "\\.py$" "" name ${module})
  add_test(NAME ${name} COMMAND ${SYSTEM_PYTHON} -B -m pytest -q -p no:cacheprovider ${module}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES TIMEOUT 300
                       ENVIRONMENT RV32DBG_BUILD=${PROJECT_BINARY_DIR})
endforeach()
