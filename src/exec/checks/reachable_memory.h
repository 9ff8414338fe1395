#pragma once

#include "compiler/spirv/resources.h"
#include "observe/checks/byte_set.h"
#include "runtime/probe.h"

namespace scoria::exec {

// A range that holds all the device memory that an access could touch with these descriptors. It is everything where
// that is not known.
observe::ByteRange reachable_memory(const runtime::Probe& access, const spirv::Resources& resources);

}  // namespace scoria::exec
