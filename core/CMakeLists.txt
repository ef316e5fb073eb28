pz_library_part(pz_core */*.c */*/*.c */*/*/*.c)
target_include_directories(pz_core SYSTEM PRIVATE ${RANDOM123_INCLUDE_DIR})

# Only so does GCC make one instruction of a minimum or maximum. The sampler's kernels find a NaN
# by its bits.
file(GLOB sampler_kernels sample/*_kernel.c)
set_source_files_properties(${sampler_kernels} PROPERTIES
  COMPILE_OPTIONS "-ffinite-math-only;-fno-signed-zeros")

# The sanitizers slow the integrals' kernels thirtyfold. They check the plain copies, which are the
# same source, through the tests that visit every instruction set.
if(PARTICLIZE_SANITIZE)
  file(GLOB integral_kernels integrate/*/*_kernel.c deltaf/*/*_kernel.c)
  set_source_files_properties(${integral_kernels} PROPERTIES
    COMPILE_OPTIONS "$<$<BOOL:$<TARGET_PROPERTY:PZ_IS_WIDE>>:-fno-sanitize=all$<SEMICOLON>-O3>")
endif()

# The kernels again, for each instruction set that simd/isa.c can choose.
function(pz_kernels isa)
  pz_library_part(pz_core_${isa} */*_kernel.c */*/*_kernel.c)
  if(TARGET pz_core_${isa})
    set_target_properties(pz_core_${isa} PROPERTIES PZ_IS_WIDE ON)
    target_compile_definitions(pz_core_${isa} PRIVATE PZ_ISA=${isa})
    target_compile_options(pz_core_${isa} PRIVATE -mavx2 -mfma -ffp-contract=fast ${ARGN})
  endif()
endfunction()

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64")
  pz_kernels(avx2)
  pz_kernels(avx512 -mavx512f -mavx512dq -mavx512vl -mavx512bw -mprefer-vector-width=512)
endif()
