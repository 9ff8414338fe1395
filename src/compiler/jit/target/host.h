#pragma once

#include "compiler/jit/target/target.h"

namespace scoria::jit {

// The best that the processor and SCORIA_ISA allow.
Target host_target();

struct RegisterKernels;

// The narrowest take matrices of any size.
struct HostMatrixKernels {
  const RegisterKernels* narrowest;
  const RegisterKernels* widest;
};
HostMatrixKernels host_matrix_kernels();

}  // namespace scoria::jit
