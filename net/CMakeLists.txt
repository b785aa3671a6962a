file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/cli/main\\.c$")

pkg_check_modules(NET_LIBRARIES REQUIRED IMPORTED_TARGET libuv jansson)

add_library(net STATIC ${sources})
target_link_libraries(net PUBLIC gdbstub PkgConfig::NET_LIBRARIES)

add_executable(rv32dbg cli/main.c)
target_compile_definitions(rv32dbg PRIVATE RV32DBG_VERSION="${PROJECT_VERSION}")
target_link_libraries(rv32dbg PRIVATE net)
set_target_properties(rv32dbg PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
# Until the machine, the files and the assembler are all there.
target_link_options(rv32dbg PRIVATE -Wl,--unresolved-symbols=ignore-all,-z,lazy -no-pie)
