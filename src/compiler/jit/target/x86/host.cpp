#include "compiler/jit/target/host.h"

#include "base/settings.h"
#include "compiler/jit/target/x86/matrix_kernels.h"
#include "platform/os/processor.h"

namespace scoria::jit {

Target host_target() {
  const bool avx512 = settings().isa == IsaLimit::Native && os::processor_has_avx512();
  const bool byte_dot_products = settings().isa == IsaLimit::Native && os::processor_has_vnni(avx512);
  return {avx512 ? Isa::Avx512 : Isa::Avx2, avx512, byte_dot_products};
}

HostMatrixKernels host_matrix_kernels() {
  return {&target::kAvx2MatrixKernels,
          host_target().isa == Isa::Avx512 ? &target::kAvx512MatrixKernels : &target::kAvx2MatrixKernels};
}

}  // namespace scoria::jit
