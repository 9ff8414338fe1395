#pragma once

#include "base/function_ref.h"
#include "ir/builder.h"
#include "observe/thread_context.h"
#include "routine/routine.h"

// Generated code for the transfers that convert texels.
namespace scoria::transfer {

inline constexpr uint32_t kKernelLanes = 16;

// One for each name and key, shared by all devices.
const routine::Routine& find_kernel(const char* name, uint64_t key, FunctionRef<void(ir::Builder&)> emit);

void run_kernel(const routine::Routine& kernel, const void* arguments, observe::ThreadContext& context);

}  // namespace scoria::transfer
