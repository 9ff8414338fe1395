#pragma once

#include "raster/fragment/environment.h"

namespace scoria::raster {

// Emits the depth bounds, stencil and depth tests of one sample, with their writes, and gives the lanes that pass.
// The depth and stencil reference of `outputs` replace the usual ones where they are set.
ir::Bool emit_depth_stencil(const FragmentInvocation& invocation, const SampleCoverage& sample,
                            const FragmentOutputs& outputs);

}  // namespace scoria::raster
