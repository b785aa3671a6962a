file(GLOB_RECURSE sources CONFIGURE_DEPENDS */*.c)
if(NOT RV32DBG_JIT OR NOT CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64)$")
  set(RV32DBG_JIT OFF)
  set(RV32DBG_JIT OFF PARENT_SCOPE)
  list(FILTER sources EXCLUDE REGEX "/engine/x86/")
endif()

pkg_check_modules(ELFUTILS REQUIRED IMPORTED_TARGET libelf libdw)

add_library(core STATIC ${sources})
target_compile_definitions(core PUBLIC RV32DBG_JIT=$<BOOL:${RV32DBG_JIT}>)
target_link_libraries(core PUBLIC PkgConfig::ELFUTILS m)
