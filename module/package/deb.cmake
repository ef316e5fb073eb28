# The Debian package that `cpack` makes of what `cmake --install` installs.
if(NOT CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  return() # a project that includes this one has its own packages
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The particlize developers" CACHE STRING "The Maintainer of the .deb")
set(CPACK_PACKAGE_DESCRIPTION
"particlize turns the freeze-out surface of a heavy-ion hydro simulation into
hadrons, or integrates their spectra, with five models of viscous corrections.
This package has the program, the C library with its headers, and the manual.")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_LIST_DIR}/deb_layout.cmake)
set(CPACK_PROJECT_CONFIG_FILE ${CMAKE_CURRENT_LIST_DIR}/deb_dependencies.cmake)

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
if(PARTICLIZE_HDF5 AND HDF5_LIBRARY)
  get_filename_component(CPACK_PZ_HDF5_LIBRARY ${HDF5_LIBRARY} REALPATH)
endif()

include(CPack)
