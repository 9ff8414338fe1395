#include "transfer/kernel.h"

#include <array>
#include <cstring>
#include <memory>

#include "compiler/routine/variants.h"

namespace scoria::transfer {

const routine::Routine& find_kernel(const char* name, uint64_t key, FunctionRef<void(ir::Builder&)> emit) {
  // Never destroyed: a device may still be running when the process exits.
  static auto* const kernels = new routine::Variants<>();
  const std::array<uint64_t, 2> full_key = {hash64(name, std::strlen(name)), key};
  return kernels->get(routine::key_bytes(full_key), [&] {
    ir::Builder builder(kKernelLanes);
    emit(builder);
    return std::make_unique<routine::Routine>(builder.finish(), routine::Origin{.name = name});
  });
}

void run_kernel(const routine::Routine& kernel, const void* arguments, runtime::ThreadContext& context) {
  std::byte* state = context.memory(runtime::MemoryUse::Transfer, kernel.state_bytes());
  std::memset(state, 0, sizeof(uint32_t));
  kernel.run(arguments, &context, state);
}

}  // namespace scoria::transfer
