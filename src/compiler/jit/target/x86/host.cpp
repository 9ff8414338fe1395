#include "compiler/jit/target/host.h"

#include "base/settings.h"
#include "platform/os/processor.h"

namespace scoria::jit {

Target host_target() {
  const bool avx512 = settings().isa == IsaLimit::Native && os::processor_has_avx512();
  return {avx512 ? Isa::Avx512 : Isa::Avx2, avx512};
}

}  // namespace scoria::jit
