#pragma once

#include <array>

#include "compiler/ir/builder.h"
#include "compiler/spirv/reflection.h"

namespace scoria::compute {

// LocalInvocationId and LocalInvocationIndex.
struct LocalIds {
  std::array<ir::U32, 3> id;
  ir::U32 index;
};

// Written as a uniform part plus a constant for each lane wherever the workgroup's size allows, because that is what
// turns into vector accesses.
LocalIds local_ids(ir::Builder& builder, const spirv::ExecutionModes& modes, const ir::U32& subgroup);

}  // namespace scoria::compute
