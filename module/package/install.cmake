# What `cmake --install` puts under the prefix. No file there names the prefix, so it can be moved.
include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/particlize)

set_target_properties(particlize_shared PROPERTIES EXPORT_NAME particlize)
set_target_properties(particlize_static PROPERTIES EXPORT_NAME static)
foreach(kind shared static)
  install(TARGETS particlize_${kind} EXPORT particlize-${kind})
  install(EXPORT particlize-${kind} NAMESPACE particlize:: DESTINATION ${package_folder})
endforeach()

install(DIRECTORY core/include/particlize TYPE INCLUDE)
install(DIRECTORY xml DESTINATION ${CMAKE_INSTALL_DATADIR}/particlize OPTIONAL)

write_basic_package_version_file(particlize-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${CMAKE_CURRENT_LIST_DIR}/particlize-config.cmake
              ${PROJECT_BINARY_DIR}/particlize-config-version.cmake
        DESTINATION ${package_folder})

file(RELATIVE_PATH PZ_LIB_TO_INCLUDE ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(${CMAKE_CURRENT_LIST_DIR}/particlize.pc.in particlize.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/particlize.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

# Installs what `particlize describe TOPIC` prints.
function(pz_install_description topic name folder)
  set(file ${PROJECT_BINARY_DIR}/described/${name})
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/described)
  add_custom_command(OUTPUT ${file} DEPENDS particlize_cli VERBATIM
    COMMAND ${CMAKE_COMMAND} -E env PARTICLIZE_MPI=off # the build may run in a job of many ranks
            $<TARGET_FILE:particlize_cli> describe ${topic} > ${file})
  add_custom_target(particlize_${topic} ALL DEPENDS ${file})
  install(FILES ${file} DESTINATION ${folder})
endfunction()

if(NOT CMAKE_CROSSCOMPILING)
  pz_install_description(man particlize.1 ${CMAKE_INSTALL_MANDIR}/man1)
  pz_install_description(bash-completion particlize
                         ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
  pz_install_description(zsh-completion _particlize ${CMAKE_INSTALL_DATADIR}/zsh/site-functions)
endif()

# Random123 is compiled in, and its licence asks that binaries carry its notice.
file(READ ${RANDOM123_INCLUDE_DIR}/Random123/philox.h header LIMIT 4096)
string(REGEX MATCH "Copyright.*SUCH DAMAGE\\." PZ_RANDOM123_NOTICE "${header}")
configure_file(${CMAKE_CURRENT_LIST_DIR}/copyright.in copyright @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/copyright LICENSE README.md CITATION.cff TYPE DOC)
install(DIRECTORY docs examples TYPE DOC USE_SOURCE_PERMISSIONS
        PATTERN run.sh EXCLUDE PATTERN __pycache__ EXCLUDE)
