file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/cli/main\\.c$")

pkg_check_modules(NET_LIBRARIES REQUIRED IMPORTED_TARGET libuv jansson)

add_library(net STATIC ${sources})
target_link_libraries(net PUBLIC gdbstub PkgConfig::NET_LIBRARIES)
