pz_library_part(pz_core */*.c)
target_include_directories(pz_core SYSTEM PRIVATE ${RANDOM123_INCLUDE_DIR})

# The kernels again, for each instruction set that base/isa.c can choose.
function(pz_kernels isa)
  pz_library_part(pz_core_${isa} */*_kernel.c)
  if(TARGET pz_core_${isa})
    target_compile_definitions(pz_core_${isa} PRIVATE PZ_ISA=${isa})
    target_compile_options(pz_core_${isa} PRIVATE -mavx2 -mfma -ffp-contract=fast ${ARGN})
  endif()
endfunction()

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64")
  pz_kernels(avx2)
  pz_kernels(avx512 -mavx512f -mavx512dq -mavx512vl -mavx512bw -mprefer-vector-width=512)
endif()
