find_package(PkgConfig)
pz_require(PKG_CONFIG_FOUND pkg-config pkg-config)
pkg_check_modules(CMOCKA IMPORTED_TARGET cmocka)
pz_require(CMOCKA_FOUND cmocka libcmocka-dev)
pz_report_missing()

file(GLOB support CONFIGURE_DEPENDS support/*.c)
add_library(pz_test_support STATIC ${support})
target_link_libraries(pz_test_support PUBLIC particlize_static pz_internal pz_hdf5 PkgConfig::CMOCKA)
target_compile_definitions(pz_test_support PUBLIC PZ_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# Each file is one cmocka program.
file(GLOB sources CONFIGURE_DEPENDS unit/*.c physics/*.c)
foreach(source ${sources})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE pz_test_support)
  add_test(NAME ${name} COMMAND ${name})
endforeach()

add_subdirectory(device)

# Built here so that the linters see them; tests/install runs them against an installed library.
foreach(name hydro sample)
  add_executable(example_${name} EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/examples/${name}.c)
  target_link_libraries(example_${name} PRIVATE particlize::particlize m)
endforeach()

# A user's model, which tests and the benchmark load by its path.
add_library(shear_power MODULE ${PROJECT_SOURCE_DIR}/examples/shear_power.c)
target_include_directories(shear_power PRIVATE ${PROJECT_SOURCE_DIR}/core/include)
target_link_libraries(shear_power PRIVATE m)
set_target_properties(shear_power PROPERTIES PREFIX "" SUFFIX .so)

foreach(name draw precision prepare)
  add_executable(${name} bench/${name}.c)
  target_link_libraries(${name} PRIVATE particlize::particlize m)
endforeach()

# The program with a sampler that can be made wrong, for the tests of validate.
add_executable(particlize_faulty faults/sampler.c)
target_link_libraries(particlize_faulty PRIVATE pz_cli)
target_link_options(particlize_faulty PRIVATE LINKER:--wrap=pz_sampler_create)

# A user of the C interface and of the JETSCAPE module, for the test that warnings reach them.
add_executable(particlize_doors python/doors.c)
target_link_libraries(particlize_doors PRIVATE particlize_static pz_internal)
