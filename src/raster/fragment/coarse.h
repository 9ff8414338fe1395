// Fragments of several pixels.
//
// Each lane shades one fragment, so four lanes make a coarse quad, which is twice a fragment's width and height. Tests
// and writes go through its parts in turn. A part is an ordinary quad of pixels, and values pass between a fragment's
// lane and its pixels' lanes by shuffles within the four.
//
// The arguments have a place for each coarse quad. Each subgroup has a word of masks for each sample and lane: the
// pixels of the fragment that have that sample, as in the mask of a square that lies at the coarse quad's corner.
//
// The size is an argument, so that a shader is compiled once for all rates.

#pragma once

#include "raster/fragment/operations.h"

namespace scoria::raster {

// `first_part` has the pixels at the places of the subgroup.
void emit_coarse_subgroup(const FragmentInvocation& first_part, const FragmentShader& shader, const ir::U32& subgroup);

}  // namespace scoria::raster
