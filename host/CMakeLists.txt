# The stages, from the first to the last; each includes only those before it.
set(stages case mesh mesh/shapes plan discrete/batches discrete/guides discrete/section solve/modes solve/frequency ranks engine analysis results output discrete/plane discrete/plane/*
  discrete/prisms discrete/prisms/* instruments instruments/* migrate
  jobs api)
list(TRANSFORM stages APPEND "/*.c")
file(GLOB sources CONFIGURE_DEPENDS *.c ${stages})
list(FILTER sources EXCLUDE REGEX "/ranks/module.c$")
add_library(dc_host OBJECT ${sources})
target_include_directories(dc_host PUBLIC . ../include)
target_include_directories(dc_host SYSTEM PRIVATE "${SUITESPARSE_INCLUDE_DIR}")
target_compile_definitions(dc_host PRIVATE DC_VERSION="${PROJECT_VERSION}")
target_link_libraries(dc_host PUBLIC dc_kernels PkgConfig::LIBRARIES PkgConfig::HDF5
  "${GIF_LIBRARY}" "${UMFPACK_LIBRARY}" Threads::Threads ${CMAKE_DL_LIBS})
if(with_cuda)
  target_link_libraries(dc_host PUBLIC dc_cuda)
  set_source_files_properties(engine/choice.c PROPERTIES COMPILE_DEFINITIONS DC_WITH_CUDA)
endif()

add_library(dualcell SHARED)
target_link_libraries(dualcell PRIVATE dc_host)
target_include_directories(dualcell INTERFACE "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>")
target_link_options(dualcell PRIVATE "LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/api/exports.map"
  LINKER:--as-needed)
set_target_properties(dualcell PROPERTIES VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
  LINKER_LANGUAGE C LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")

add_executable(dualcell_program cli/arguments.c cli/main.c cli/progress.c)
target_link_libraries(dualcell_program PRIVATE dualcell)
set_target_properties(dualcell_program PROPERTIES OUTPUT_NAME dualcell
  RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")

add_executable(degrees_for ../cmake/degrees_for.c cli/arguments.c)
target_link_libraries(degrees_for PRIVATE dc_host)

# Gmsh is no place for sanitizers: it leaks, and runs under limits that they cannot.
file(GLOB mesher_sources CONFIGURE_DEPENDS mesher/*.c mesher/released/*.c)
add_library(dc_mesher OBJECT ${mesher_sources} case/bytes.c mesh/segments.c
  ../kernels/error.c ../kernels/pool.c)
target_include_directories(dc_mesher PRIVATE . ../kernels)
target_include_directories(dc_mesher SYSTEM PRIVATE "${GMSH_INCLUDE_DIR}")
target_link_libraries(dc_mesher PUBLIC "${GMSH_LIBRARY}" m)
target_compile_options(dc_mesher PRIVATE -fno-sanitize=all)
add_executable(dualcell-mesher)
target_link_libraries(dualcell-mesher PRIVATE dc_mesher)
target_link_options(dualcell-mesher PRIVATE -fno-sanitize=all)
set_target_properties(dualcell-mesher PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON
  RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/${helpers}")
if(GMSH_ROOT) # CMake leaves out a link path that is inside the project
  cmake_path(GET GMSH_LIBRARY PARENT_PATH gmsh_folder)
  set_target_properties(dualcell-mesher PROPERTIES INSTALL_RPATH "${gmsh_folder}")
endif()
add_dependencies(dualcell dualcell-mesher)

if(with_mpi)
  add_library(dualcell-mpi MODULE ranks/module.c)
  target_include_directories(dualcell-mpi PRIVATE . ../kernels)
  target_include_directories(dualcell-mpi SYSTEM PRIVATE "${METIS_INCLUDE_DIR}")
  target_link_libraries(dualcell-mpi PRIVATE MPI::MPI_C "${METIS_LIBRARY}")
  set_target_properties(dualcell-mpi PROPERTIES PREFIX "" INSTALL_RPATH_USE_LINK_PATH ON
    LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/${helpers}")
  add_dependencies(dualcell dualcell-mpi)
endif()
