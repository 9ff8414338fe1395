#pragma once

#include <span>

#include "raster/fragment/environment.h"

namespace scoria::raster {

// Encodes the colours that are not blended, for a caller that writes them many times.
void encode_colors(const FragmentKey& key, FragmentOutputs& outputs);

// Emits the blending or logic operation of one colour attachment, and the write of its covered samples.
void emit_color_output(const FragmentInvocation& invocation, uint32_t attachment,
                       std::span<const SampleCoverage> samples, const FragmentOutputs& outputs);

}  // namespace scoria::raster
