#pragma once

#include <cstddef>

#include "base/function_ref.h"
#include "format/surface.h"
#include "runtime/workers.h"

namespace scoria::transfer {

// The least work, in bytes copied, that is worth handing to another thread.
inline constexpr size_t kPieceBytes = size_t{256} << 10;

// Cuts a box into whole slices or bands of whole strips, and runs them in parallel. `cost_bytes` is how many bytes of
// copying one block is worth.
void for_each_band(runtime::Workers& workers, const format::Box& box, size_t cost_bytes,
                   FunctionRef<void(const format::Box& band, runtime::ThreadContext& context)> body);

}  // namespace scoria::transfer
