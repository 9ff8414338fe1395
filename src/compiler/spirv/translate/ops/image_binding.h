#pragma once

#include "compiler/spirv/translate/translator.h"
#include "compiler/texture/image_access.h"

// From the images and samplers that a shader names to code for the descriptors behind them.
namespace scoria::spirv {

// The sampler is null if the instruction uses none. A Write gives no values.
texture::Texel access_image(Translator& translator, const texture::ImageInstruction& instruction, const Pointer& image,
                            const Pointer* sampler, const texture::ImageOperands& operands);

// Runs the body once for each descriptor that an active lane names, with those lanes. Gives each lane the values that
// the body gave it.
texture::Texel for_each_descriptor(Translator& translator, const Pointer& image, const Pointer* sampler,
                                   FunctionRef<texture::Texel(const texture::Descriptors&)> body);

}  // namespace scoria::spirv
