file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)

add_library(gdbstub STATIC ${sources})
target_link_libraries(gdbstub PUBLIC core)
