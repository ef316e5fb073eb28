file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(pz_cli OBJECT ${sources}) # the tests link these objects into a second program
# The static library, since the program uses internal functions and should run from anywhere.
target_link_libraries(pz_cli PUBLIC particlize_static pz_internal)
add_executable(particlize_cli)
target_link_libraries(particlize_cli PRIVATE pz_cli)

# Where an installed program finds the module for JETSCAPE.
file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_source_files_properties(jetscape.c PROPERTIES COMPILE_DEFINITIONS PZ_BIN_TO_LIB="${bin_to_lib}")
