# The GPU back end on the emulated grid. With PARTICLIZE_TEST_GPU set, these programs use a GPU.
add_library(pz_emulator OBJECT emulator.c)
target_link_libraries(pz_emulator PUBLIC pz_test_support)

add_custom_target(device_tests)
foreach(name pipeline protons)
  add_executable(test_device_${name} test_${name}.c)
  target_link_libraries(test_device_${name} PRIVATE pz_emulator)
  add_test(NAME test_device_${name} COMMAND test_device_${name})
  add_dependencies(device_tests test_device_${name})
endforeach()

# Each of the integrator's own tests again, as test_device_NAME. They take minutes to emulate, so
# only run.sh runs them.
add_library(pz_redirect OBJECT redirect.c)
target_link_libraries(pz_redirect PRIVATE pz_internal)
file(GLOB sources CONFIGURE_DEPENDS ../physics/test_spectra_*.c ../physics/test_chemistry.c)
foreach(source ${sources})
  string(REGEX REPLACE ".*/test_(spectra_)?(.*)\\.c" "test_device_\\2" name ${source})
  add_executable(${name} EXCLUDE_FROM_ALL ${source})
  target_link_libraries(${name} PRIVATE pz_emulator pz_redirect)
  target_link_options(${name} PRIVATE LINKER:--wrap=pz_settings_create,--wrap=use_instruction_set)
  set_target_properties(${name} PROPERTIES EXPORT_COMPILE_COMMANDS OFF) # or it is linted twice
  add_dependencies(device_tests ${name})
endforeach()
