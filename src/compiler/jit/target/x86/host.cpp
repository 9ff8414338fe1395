#include "compiler/jit/target/host.h"

#include "base/settings.h"

namespace scoria::jit {
namespace {

bool has_avx512() {
  __builtin_cpu_init();
  return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
         __builtin_cpu_supports("avx512cd") && __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
}

}  // namespace

Target host_target() {
  const bool avx512 = settings().isa == IsaLimit::Native && has_avx512();
  return {avx512 ? Isa::Avx512 : Isa::Avx2, avx512};
}

}  // namespace scoria::jit
