#include "compiler/spirv/translate/ops/image_operands.h"

#include "base/bits.h"
#include "base/error.h"
#include "compiler/spirv/read/grammar_names.h"
#include "compiler/spirv/translate/memory/pointers.h"

namespace scoria::spirv {
namespace {

using ir::F32;
using texture::Dim;

Dim dim_of(uint32_t dim) {
  switch (dim) {
    case spv::Dim1D: return Dim::D1;
    case spv::Dim2D:
    case spv::DimSubpassData: return Dim::D2;
    case spv::Dim3D: return Dim::D3;
    case spv::DimCube: return Dim::Cube;
    case spv::DimBuffer: return Dim::Buffer;
    default: fail_unsupported("images of dimensionality %s", name_of(NameKind::Dim, dim).c_str());
  }
}

uint32_t axes_of(Dim dim) { return dim == Dim::D2 ? 2 : dim == Dim::D3 || dim == Dim::Cube ? 3 : 1; }

const ir::Value& component_of(Translator& translator, Id id, uint32_t component) {
  const Scalars scalars = translator.get(id).scalars;
  require(component < scalars.size(), "an operand of an image instruction has too few components");
  return scalars[component];
}

F32 float_operand(Translator& translator, Id id, uint32_t component = 0) {
  return F32(component_of(translator, id, component));
}

void read_gather_offsets(Translator& translator, Id id, texture::ImageOperands& operands) {
  const Operand offsets = translator.get(id);
  require(offsets.scalars.size() == 8, "a gather does not have four offsets");
  const Integers from(offsets.type->innermost());
  for (uint32_t index = 0; index < offsets.scalars.size(); ++index) {
    operands.gather_offsets[index / 2][index % 2] = ir::I32(Integers(32).from_signed(offsets.scalars[index], from));
  }
}

}  // namespace

ImageHandle image_of(Translator& translator, Id id) {
  const Pointer descriptor = pointer_of(translator, id);
  const Type* type = descriptor.type;
  if (type->kind == TypeKind::SampledImage) type = type->element;
  require(descriptor.space == Space::Descriptor && type->kind == TypeKind::Image, "an image instruction has no image");
  const Instruction declaration = translator.binary().definition(type->id);
  const texture::ImageType image{dim_of(declaration[OpTypeImage::kDim]), declaration[OpTypeImage::kArrayed] != 0,
                                 declaration[OpTypeImage::kMultisampled] != 0, ir_type(*type->element)};
  require(image.texel_type != ir::Type::F64, "the texels of an image are 64-bit floats");
  require(!image.is_arrayed || (image.dim != Dim::D3 && image.dim != Dim::Buffer), "such an image cannot be an array");
  require(!image.is_multisampled || image.dim == Dim::D2, "such an image cannot be multisampled");
  return {descriptor, image, type->element, declaration[OpTypeImage::kDim] == spv::DimSubpassData};
}

ir::I32 signed_operand(Translator& translator, Id id, uint32_t component) {
  return ir::I32(Integers(32).from_signed(component_of(translator, id, component), Integers(*translator.get(id).type)));
}

void read_float_coordinates(Translator& translator, const ImageHandle& image, Id id, bool is_projective,
                            texture::ImageOperands& operands) {
  require(image.type.dim != Dim::Buffer && !image.type.is_multisampled, "such an image cannot be sampled");
  const uint32_t axes = axes_of(image.type.dim);
  const F32 divisor = is_projective ? float_operand(translator, id, axes) : F32(1);
  const auto project = [&](const F32& x) { return is_projective ? x / divisor : x; };
  for (uint32_t axis = 0; axis < axes; ++axis)
    operands.coordinates[axis] = project(float_operand(translator, id, axis));
  if (operands.reference.is_set()) operands.reference = project(operands.reference);
  // OpImageQueryLod has no layer.
  const bool has_layer = translator.get(id).scalars.size() > axes;
  if (image.type.is_arrayed) operands.coordinates[axes] = has_layer ? float_operand(translator, id, axes) : F32(0);
}

std::array<ir::Value, 4> integer_coordinates(Translator& translator, const ImageHandle& image, Id id) {
  const bool has_layer = image.type.is_arrayed && image.type.dim != Dim::Cube;
  std::array<ir::Value, 4> coordinates;
  for (uint32_t axis = 0; axis < axes_of(image.type.dim) + (has_layer ? 1 : 0); ++axis) {
    coordinates[axis] = signed_operand(translator, id, axis);
  }
  return coordinates;
}

uint32_t read_optional_operands(Translator& translator, Instruction instruction, Word word, const ImageHandle& image,
                                bool has_sampler, texture::ImageOperands& operands) {
  const uint32_t mask = instruction.word_or(word, 0);
  const uint32_t axes = axes_of(image.type.dim);
  const auto next = [&] { return instruction[word = word + 1]; };
  // The operands follow the mask in the order of its bits.
  for_each_bit(mask, [&](uint32_t bit) {
    switch (bit) {
      case spv::ImageOperandsBiasShift: operands.bias = float_operand(translator, next()); break;
      case spv::ImageOperandsLodShift:
        operands.lod = has_sampler ? ir::Value(float_operand(translator, next())) : signed_operand(translator, next());
        break;
      case spv::ImageOperandsGradShift:
        for (std::array<F32, 3>* gradient : {&operands.ddx, &operands.ddy}) {
          const Id id = next();
          for (uint32_t axis = 0; axis < axes; ++axis) (*gradient)[axis] = float_operand(translator, id, axis);
        }
        break;
      case spv::ImageOperandsConstOffsetShift:
      case spv::ImageOperandsOffsetShift: {
        const Id id = next();
        for (uint32_t axis = 0; axis < axes; ++axis) operands.offset[axis] = signed_operand(translator, id, axis);
        break;
      }
      case spv::ImageOperandsConstOffsetsShift:
      case spv::ImageOperandsOffsetsShift: read_gather_offsets(translator, next(), operands); break;
      case spv::ImageOperandsSampleShift: operands.sample = signed_operand(translator, next()); break;
      case spv::ImageOperandsMinLodShift: operands.min_lod = float_operand(translator, next()); break;
      case spv::ImageOperandsMakeTexelAvailableShift:
      case spv::ImageOperandsMakeTexelVisibleShift: next(); break;
    }
  });
  require(operands.sample.is_set() == image.type.is_multisampled, "a sample is missing, or the image has none");
  return mask;
}

}  // namespace scoria::spirv
