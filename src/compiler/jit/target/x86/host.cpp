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
  using namespace target;
  if (host_target().isa != Isa::Avx512) return {&kAvx2MatrixKernels, &kAvx2MatrixKernels};
  return {&kAvx2MatrixKernels,
          os::processor_shuffles_beside_fma() ? &kAvx512MatrixKernelsWithShuffles : &kAvx512MatrixKernels};
}

}  // namespace scoria::jit
