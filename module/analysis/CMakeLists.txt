pz_library_part(pz_analysis *.c)
target_link_libraries(pz_analysis PRIVATE pz_hdf5)

# The presets in xml/ are built in, each as a list of bytes.
foreach(preset alice star)
  set(source ${PROJECT_SOURCE_DIR}/xml/${preset}.xml)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${source})
  file(READ ${source} digits HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${digits}")
  file(GENERATE OUTPUT ${preset}.inc CONTENT "${bytes}0\n")
endforeach()
target_include_directories(pz_analysis PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
