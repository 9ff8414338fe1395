#pragma once

#include "base/function_ref.h"
#include "compiler/ir/builder.h"
#include "compiler/routine/routine.h"
#include "runtime/thread_context.h"

// Generated code for the transfers that convert texels.
namespace scoria::transfer {

inline constexpr uint32_t kKernelLanes = 16;

// One for each name and key, shared by all devices.
const routine::Routine& find_kernel(const char* name, uint64_t key, FunctionRef<void(ir::Builder&)> emit);

void run_kernel(const routine::Routine& kernel, const void* arguments, runtime::ThreadContext& context);

}  // namespace scoria::transfer
