# The Python package is ctypes code on a private library, which is the whole of ours and the C here.
# It needs no Python headers, so one build serves every version of Python.
add_library(particlize_python MODULE binding.c rows.c model.c)
target_link_libraries(particlize_python PRIVATE pz_internal
  -Wl,--whole-archive particlize_static -Wl,--no-whole-archive)
target_link_options(particlize_python PRIVATE
  LINKER:--version-script=${PROJECT_SOURCE_DIR}/module/package/exports.map
  LINKER:-Bsymbolic) # another libparticlize in the process must not stand in for parts of this one
add_dependencies(particlize_python particlize_cli)

# python/ in the build folder is laid out as an installed package is, for PYTHONPATH.
set(package ${PROJECT_BINARY_DIR}/python/particlize)
set_target_properties(particlize_python PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
file(MAKE_DIRECTORY ${package})
file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
     *.py particlize/*.py particlize/py.typed)
foreach(source ${sources})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${source} ${package}/../${source} SYMBOLIC)
endforeach()
file(CREATE_LINK ${PROJECT_BINARY_DIR}/particlize ${package}/particlize SYMBOLIC)

# What a wheel holds besides the package's sources. Plug-ins are looked for beside their users.
set(in_wheel COMPONENT python EXCLUDE_FROM_ALL)
install(FILES _particlize_command.py _particlize_files.py DESTINATION . ${in_wheel})
foreach(target particlize_python particlize_cli particlize_mpi)
  if(TARGET ${target})
    install(TARGETS ${target} DESTINATION particlize ${in_wheel})
  endif()
endforeach()
if(TARGET particlize_cuda)
  add_dependencies(particlize_python particlize_cuda)
  install(PROGRAMS ${PROJECT_BINARY_DIR}/particlize-cuda.so DESTINATION particlize ${in_wheel})
endif()
