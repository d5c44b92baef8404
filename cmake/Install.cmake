# Every path is relative, so an installation works under any prefix, and can be moved.
include(CMakePackageConfigHelpers)

file(RELATIVE_PATH bin_to_lib "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_LIBDIR}")
file(RELATIVE_PATH lib_to_include "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
set_target_properties(dualcell_program PROPERTIES INSTALL_RPATH "$ORIGIN/${bin_to_lib}")

install(TARGETS dualcell_program)
install(TARGETS dualcell EXPORT dualcell INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(TARGETS dualcell-mesher DESTINATION "${CMAKE_INSTALL_LIBDIR}/${helpers}")
if(with_mpi)
  install(TARGETS dualcell-mpi DESTINATION "${CMAKE_INSTALL_LIBDIR}/${helpers}")
endif()
install(FILES include/dualcell.h TYPE INCLUDE)
install(FILES docs/dualcell.1 DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
install(DIRECTORY cases examples meshes DESTINATION "${CMAKE_INSTALL_DATADIR}/dualcell")

# The manual's links are relative, so the few small files that it links to stand beside it too.
install(FILES README.md CHANGELOG.md TYPE DOC)
install(DIRECTORY cases docs examples include meshes TYPE DOC PATTERN dualcell.1 EXCLUDE)

configure_file(cmake/dualcell.pc.in dualcell.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/dualcell.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")

set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/dualcell")
write_basic_package_version_file(dualcell-config-version.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT dualcell NAMESPACE dualcell:: FILE dualcell-config.cmake DESTINATION "${package_folder}")
install(FILES "${PROJECT_BINARY_DIR}/dualcell-config-version.cmake" DESTINATION "${package_folder}")

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The dualcell project" CACHE STRING "The maintainer of the package")
set(CPACK_PACKAGE_DESCRIPTION "A matrix-free solver of any degree on Gmsh meshes, and its C library.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON) # which also has ldconfig run
set(CPACK_DEBIAN_PACKAGE_DEPENDS fonts-dejavu-core)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gmsh, openmpi-bin, paraview")
include(CPack)
