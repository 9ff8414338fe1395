#pragma once

#include "compiler/ir/builder.h"
#include "compiler/texture/filter.h"
#include "compiler/texture/image_access.h"

namespace scoria::texture {

// Samples each plane of a format that needs a conversion, reconstructing chroma implicitly: Cr, Y, Cb and 1.
Texel sample_planes(ir::Builder& builder, const Descriptors& descriptors, ImageKey image_key, SamplerKey sampler_key,
                    const SamplePoint& point, const ir::Bool& is_linear);

// Range expansion and model conversion of a swizzled texel.
Texel convert_to_rgb(ImageKey key, const Texel& texel);

}  // namespace scoria::texture
