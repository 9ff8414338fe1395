# All that differs between processor families. host.h and quick.h are for the driver, the others for the LLVM module.
driver_sources += files(
  'x86/host.cpp',
  'x86/matrix_avx2.cpp',
  'x86/matrix_avx512.cpp',
  'x86/quick/access.cpp',
  'x86/quick/assembler.cpp',
  'x86/quick/cross_lane.cpp',
  'x86/quick/frame.cpp',
  'x86/quick/generate.cpp',
  'x86/quick/lifetimes.cpp',
  'x86/quick/loads.cpp',
  'x86/quick/register_allocator.cpp',
  'x86/quick/scalar_arithmetic.cpp',
  'x86/quick/stores.cpp',
  'x86/quick/values.cpp',
  'x86/quick/variables.cpp',
  'x86/quick/vector_arithmetic.cpp',
  'x86/quick/writer.cpp',
)
jit_target_sources = files('x86/instructions.cpp', 'x86/machine.cpp')
llvm_back_end = 'x86codegen'
