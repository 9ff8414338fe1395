#pragma once

#include "compiler/texture/image_access.h"

namespace scoria::texture {

// The part of emit_image_access that uses a sampler: Sample, Gather and QueryLod on a descriptor that is not null.
Texel emit_sampling(ir::Builder& builder, const ImageInstruction& instruction, const Descriptors& descriptors,
                    ImageKey image_key, SamplerKey sampler_key, const ImageOperands& operands);

}  // namespace scoria::texture
