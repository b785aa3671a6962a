# What `cmake --install` and `cpack` deliver.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/rv32dbg)
install(TARGETS rv32dbg)
install(TARGETS library EXPORT rv32dbg INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT rv32dbg NAMESPACE rv32dbg:: FILE rv32dbgConfig.cmake DESTINATION ${package_dir})
write_basic_package_version_file(rv32dbgConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/rv32dbgConfigVersion.cmake DESTINATION ${package_dir})

# Relative to the .pc file, so that it holds under whichever prefix it is installed.
file(RELATIVE_PATH pc_to_include
     ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(scripts/package/rv32dbg.pc.in rv32dbg.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/rv32dbg.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

install(FILES docs/rv32dbg.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES scripts/package/completion.bash RENAME rv32dbg
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(DIRECTORY docs/ TYPE DOC FILES_MATCHING PATTERN *.md)
install(FILES docs/LICENSE TYPE DOC RENAME copyright)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "the rv32dbg authors")
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/docs/LICENSE)
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "It runs RV32 programs and assembly source for GDB and LLDB,
forwards and backwards. The machine is also a C library.")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS gdb-multiarch)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gcc-riscv64-unknown-elf, picolibc-riscv64-unknown-elf")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
include(CPack)
