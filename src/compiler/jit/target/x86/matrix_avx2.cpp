#include "compiler/jit/matrix/inner_loops.h"
#include "compiler/jit/target/x86/matrix_kernels.h"
#include "platform/simd/x86/register256.h"

namespace scoria::jit::target {

constinit const RegisterKernels kAvx2MatrixKernels = kRegisterKernels<simd::Register256>;

}  // namespace scoria::jit::target
