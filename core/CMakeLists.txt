file(GLOB_RECURSE sources CONFIGURE_DEPENDS */*.c)
list(FILTER sources EXCLUDE REGEX "/core/library/[^/]*$")
if(NOT RV32DBG_JIT OR NOT CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64)$")
  set(RV32DBG_JIT OFF)
  set(RV32DBG_JIT OFF PARENT_SCOPE)
  list(FILTER sources EXCLUDE REGEX "/engine/x86/")
endif()

pkg_check_modules(ELFUTILS REQUIRED IMPORTED_TARGET libelf libdw)

add_library(core STATIC ${sources})
target_compile_definitions(core PUBLIC RV32DBG_JIT=$<BOOL:${RV32DBG_JIT}>)
# A square root is then one instruction, and the program need not load libm.
target_compile_options(core PRIVATE -fno-math-errno)
target_link_libraries(core PUBLIC PkgConfig::ELFUTILS m)
if(RV32DBG_FUZZ)
  # Tracing comparisons guides a fuzzer through parsers. In code that runs for every guest
  # instruction it only costs time.
  file(GLOB_RECURSE hot_sources hart/*.c isa/*.c engine/*.c debug/*.c check/*.c)
  set_source_files_properties(${hot_sources} PROPERTIES
                              COMPILE_OPTIONS -fno-sanitize-coverage=trace-cmp)
endif()

# The installed library. Only what its header declares is visible.
file(GLOB library_sources CONFIGURE_DEPENDS library/*.c)
add_library(library SHARED ${library_sources})
target_compile_definitions(library PRIVATE RV32DBG_VERSION="${PROJECT_VERSION}")
target_link_libraries(library PRIVATE core)
set_target_properties(library PROPERTIES OUTPUT_NAME rv32dbg EXPORT_NAME rv32dbg
                      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
                      PUBLIC_HEADER ${CMAKE_CURRENT_SOURCE_DIR}/library/rv32dbg.h)
