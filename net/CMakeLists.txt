file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/cli/main\\.c$")

pkg_check_modules(NET_LIBRARIES REQUIRED IMPORTED_TARGET libuv jansson)

add_library(net STATIC ${sources})
target_link_libraries(net PUBLIC gdbstub PkgConfig::NET_LIBRARIES)

add_executable(rv32dbg cli/main.c)
target_compile_definitions(rv32dbg PRIVATE RV32DBG_VERSION="${PROJECT_VERSION}")
target_link_libraries(rv32dbg PRIVATE net)
set_target_properties(rv32dbg PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# Loading seven shared libraries takes about as long as all the rest of a short run.
if(RV32DBG_STATIC AND NOT RV32DBG_SANITIZE)
  foreach(name uv_a uv jansson dw elf z zstd lzma bz2)
    find_library(ARCHIVE_${name} lib${name}.a HINTS ${NET_LIBRARIES_LIBRARY_DIRS})
    mark_as_advanced(ARCHIVE_${name})
    if(ARCHIVE_${name})
      list(APPEND archives ${ARCHIVE_${name}})
    endif()
  endforeach()
  include(CheckCSourceCompiles)
  set(CMAKE_REQUIRED_LIBRARIES ${archives} pthread ${CMAKE_DL_LIBS} rt)
  check_c_source_compiles("
    char uv_run(void), json_pack(void), dwarf_begin_elf(void), elf_memory(void);
    int main(void) { return uv_run() + json_pack() + dwarf_begin_elf() + elf_memory(); }"
    ARCHIVES_LINK)
  if(ARCHIVES_LINK)
    # The shared libraries come later on the line, and are dropped as unneeded.
    target_link_libraries(rv32dbg PRIVATE gdbstub core ${CMAKE_REQUIRED_LIBRARIES})
    target_link_options(rv32dbg PRIVATE -Wl,--as-needed)
  endif()
endif()
