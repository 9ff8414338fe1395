# All that differs between processor families. host.h is for the driver; the other headers are for the LLVM module.
driver_sources += files('x86/host.cpp')
jit_target_sources = files('x86/instructions.cpp', 'x86/machine.cpp')
llvm_back_end = 'x86codegen'
