cmake_minimum_required(VERSION 3.18)
project(particlize VERSION 1.1.0 LANGUAGES C
        DESCRIPTION "Cooper-Frye particlization of hydrodynamic freeze-out surfaces")

option(PARTICLIZE_CUDA "Integrate on GPUs if a working nvcc is found" ON)
option(PARTICLIZE_HDF5 "Support hdf5 output if libhdf5 is found" ON)
option(PARTICLIZE_MPI "Let the program run under mpirun if MPI is found" ON)
option(PARTICLIZE_TESTS "Build the tests (needs cmocka)" OFF)
option(PARTICLIZE_WERROR "Make warnings errors" OFF)
option(PARTICLIZE_SANITIZE "Build with ASan and UBSan" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON) # for libraries outside the system's folders

include(GNUInstallDirs)
include(module/package/dependencies.cmake)

# How the project's own C is compiled. Internal headers are included by their path from the top.
add_library(pz_internal INTERFACE)
target_include_directories(pz_internal INTERFACE ${PROJECT_SOURCE_DIR} core/include)
target_compile_definitions(pz_internal INTERFACE _GNU_SOURCE PZ_VERSION="${PROJECT_VERSION}")
target_compile_options(pz_internal INTERFACE
  -Wall -Wextra -Wpedantic -Wshadow -Wformat=2 -Wvla -Wstrict-prototypes -Wmissing-prototypes
  -fno-math-errno -fno-trapping-math $<$<BOOL:${PARTICLIZE_WERROR}>:-Werror>)
set(PZ_DEPENDENCIES GSL::gsl OpenMP::OpenMP_C LibXml2::LibXml2 ZLIB::ZLIB ${CMAKE_DL_LIBS} m)
target_link_libraries(pz_internal INTERFACE ${PZ_DEPENDENCIES})
if(PARTICLIZE_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -g1)
  add_link_options(-fsanitize=address,undefined)
endif()

# Compiles the C files that match the patterns into both libraries.
function(pz_library_part name)
  file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
  if(sources)
    add_library(${name} OBJECT ${sources})
    target_link_libraries(${name} PRIVATE pz_internal)
    set_property(GLOBAL APPEND PROPERTY PZ_OBJECTS $<TARGET_OBJECTS:${name}>)
  endif()
endfunction()

add_subdirectory(core)
add_subdirectory(cuda)
pz_library_part(pz_config config/*.c config/*/*.c)
foreach(folder io hadrons hydro output afterburner parallel summary workflow campaign pipelines is3d)
  pz_library_part(pz_${folder} module/${folder}/*.c module/${folder}/*/*.c)
endforeach()
add_subdirectory(module/analysis)
add_subdirectory(module/jetscape)
target_link_libraries(pz_output PRIVATE pz_hdf5)

get_property(objects GLOBAL PROPERTY PZ_OBJECTS)
add_library(particlize_shared SHARED ${objects})
add_library(particlize_static STATIC ${objects})
foreach(library particlize_shared particlize_static)
  set_target_properties(${library} PROPERTIES OUTPUT_NAME particlize)
  target_link_libraries(${library} PRIVATE ${PZ_DEPENDENCIES})
  target_include_directories(${library} INTERFACE
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/core/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
endforeach()
set_target_properties(particlize_shared PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
# Hidden visibility alone lets the locks of OpenMP's named critical sections through.
target_link_options(particlize_shared PRIVATE
  LINKER:--version-script=${PROJECT_SOURCE_DIR}/module/package/exports.map)
add_library(particlize::particlize ALIAS particlize_shared)
add_library(particlize::static ALIAS particlize_static)

add_subdirectory(module/cli)
set_target_properties(particlize_cli PROPERTIES
  OUTPUT_NAME particlize RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
install(TARGETS particlize_cli)
if(PARTICLIZE_MPI)
  add_subdirectory(module/cli/mpi)
else()
  file(REMOVE ${PROJECT_BINARY_DIR}/particlize-mpi.so) # the tests take it as the sign of MPI
endif()

add_subdirectory(module/python)
include(module/package/install.cmake)
include(module/package/deb.cmake)

if(PARTICLIZE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
