# A plug-in, which the program loads only under a launcher.
find_package(MPI QUIET COMPONENTS C)
if(NOT MPI_C_FOUND)
  message(STATUS "No MPI: it needs a library with its headers (Debian: libopenmpi-dev)")
  return()
endif()

add_library(particlize_mpi MODULE plugin.c)
target_link_libraries(particlize_mpi PRIVATE pz_internal MPI::MPI_C)
set_target_properties(particlize_mpi PROPERTIES PREFIX "" OUTPUT_NAME particlize-mpi
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
install(TARGETS particlize_mpi DESTINATION ${CMAKE_INSTALL_LIBDIR}/particlize)

add_dependencies(particlize_cli particlize_mpi)
file(RELATIVE_PATH folder ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/particlize)
set_property(SOURCE ../ranks.c TARGET_DIRECTORY particlize_cli
  PROPERTY COMPILE_DEFINITIONS PZ_MPI_FOLDER="${folder}")
