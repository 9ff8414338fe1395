#pragma once

#include "compiler/spirv/ray_fields.h"
#include "compiler/spirv/translate/translator.h"

namespace scoria::spirv {

// Starts the rays of a runtime::RayBlock. The operands are the structure, the flags and the cull mask, and from
// `first_of_line` on the origin, the least t, the direction and the greatest t.
void start_rays(Translator& translator, const RayRows& block, Instruction instruction, Word first_of_target,
                Word first_of_line);

// Gives the value of an acceleration structure, or of an array of them, from its descriptors.
Scalars load_structures(Translator& translator, const Pointer& descriptors);

// OpConvertUToAccelerationStructureKHR.
void translate_structure_from_address(Translator& translator, Instruction instruction);

}  // namespace scoria::spirv
