#pragma once

#include "compiler/spirv/translate/translator.h"
#include "compiler/texture/image_access.h"

// Reading the operands of image instructions, and checking them against the image's type.
namespace scoria::spirv {

struct ImageHandle {
  Pointer descriptor;
  texture::ImageType type;
  const Type* texel = nullptr;
  bool is_subpass_data = false;

  // A combined descriptor holds its own sampler.
  const Pointer& sampler() const { return descriptor.sampler != nullptr ? *descriptor.sampler : descriptor; }
};

// Takes an image, a sampled image, or a pointer to an image.
ImageHandle image_of(Translator& translator, Id id);

// Divides by the last coordinate if it is projective, and then divides the reference too.
void read_float_coordinates(Translator& translator, const ImageHandle& image, Id id, bool is_projective,
                            texture::ImageOperands& operands);
std::array<ir::Value, 4> integer_coordinates(Translator& translator, const ImageHandle& image, Id id);

// Reads the optional mask at that word and the operands after it. Returns the mask.
uint32_t read_optional_operands(Translator& translator, Instruction instruction, Word word, const ImageHandle& image,
                                bool has_sampler, texture::ImageOperands& operands);

ir::I32 signed_operand(Translator& translator, Id id, uint32_t component = 0);

}  // namespace scoria::spirv
