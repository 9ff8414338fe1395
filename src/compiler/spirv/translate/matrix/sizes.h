#pragma once

#include "compiler/spirv/translate/specialised.h"

namespace scoria::spirv {

// The one that `info` gives, or the largest for a shader with a workgroup's matrices that lets the driver choose. Such
// shaders are written for GPUs with subgroups of 32, and fewer subgroups make their many barriers cheaper.
uint32_t choose_subgroup_size(const Binary& binary, const ShaderInfo& info);

// Throws Error unless the type is a cooperative matrix of a size that Scoria has.
uint32_t element_count(const Type& matrix);

// The elements that each invocation holds. Throws Error if the invocations of the scope cannot share them evenly.
uint32_t matrix_length(const Specialised& shader, const Type& matrix);

}  // namespace scoria::spirv
