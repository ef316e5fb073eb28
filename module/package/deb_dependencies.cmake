# Read by cpack: the packages that the .deb needs, on the system where it is made.
foreach(tool dpkg-shlibdeps file)
  find_program(path_of_${tool} ${tool})
  if(NOT path_of_${tool})
    message(FATAL_ERROR "A .deb needs ${tool}:\n  apt-get install dpkg-dev file")
  endif()
endforeach()
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)

# libhdf5 is loaded at run time, where dpkg-shlibdeps does not see it.
if(CPACK_PZ_HDF5_LIBRARY)
  execute_process(COMMAND dpkg-query --search ${CPACK_PZ_HDF5_LIBRARY}
                  OUTPUT_VARIABLE owner ERROR_QUIET)
  string(REGEX MATCH "^[^:]+" CPACK_DEBIAN_PACKAGE_RECOMMENDS "${owner}")
endif()

# For linking the static library.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libgsl-dev, libxml2-dev, zlib1g-dev")
