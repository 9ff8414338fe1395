#pragma once

#include "compiler/spirv/read/binary.h"
#include "observe/coverage_record.h"

namespace scoria::spirv {

// The module's blocks and functions with their source lines, and no counts yet. It has no files if the module has no
// line information, or if that is damaged.
observe::CoverageRecord coverage_map(const Binary& binary);

}  // namespace scoria::spirv
