// Image instructions. texture/ writes the code for each access.

#include "compiler/spirv/read/sparse_opcodes.h"
#include "compiler/spirv/translate/memory/heap_bindings.h"
#include "compiler/spirv/translate/memory/pointers.h"
#include "compiler/spirv/translate/memory/sparse_writes.h"
#include "compiler/spirv/translate/ops/image_binding.h"
#include "compiler/spirv/translate/ops/image_operands.h"
#include "compiler/spirv/translate/ops/instructions.h"
#include "runtime/residency.h"

namespace scoria::spirv {
namespace {

using ir::I32;
using ir::Value;
using texture::ImageOp;
using texture::ImageOperands;
using texture::Texel;

Value component_of(const Type& type, const Texel& texel, uint32_t index) {
  if (!texel[index].is_set()) return Value::constant(ir_type(type), 0);
  if (type.component().kind == TypeKind::Float) return Floats(type.bits, {}).round(texel[index]);
  return Integers(type).from_unsigned(texel[index]);
}

void require_texel(const Type& type) {
  require(type.bits != 0 && type.scalar_count <= std::tuple_size_v<Texel>,
          "the result of an image instruction is no texel");
}

void define_from_texel(Translator& translator, Instruction instruction, const Texel& texel) {
  const Type& type = translator.result_type(instruction);
  require_texel(type);
  translator.define_each(instruction, [&](uint32_t index) { return component_of(type, texel, index); });
}

// An OpImageSparse* gives a structure of a residency code and the texel.
void define_from_access(Translator& translator, Instruction instruction, texture::ImageInstruction access,
                        const ImageHandle& image, const ImageOperands& operands) {
  const Pointer* sampler = uses_sampler(access.op) ? &image.sampler() : nullptr;
  const Texel texel = access_image(translator, access, image.descriptor, sampler, operands);
  if (without_residency(instruction.opcode()) == instruction.opcode()) {
    return define_from_texel(translator, instruction, texel);
  }
  const std::vector<Member>& members = translator.result_type(instruction).members;
  require(members.size() == 2 && members[0].type->kind == TypeKind::Int, "the result has no residency code");
  require_texel(*members[1].type);
  access.queries_residency = true;
  access.type.texel_type = ir::Type::I32;
  const Texel code = access_image(translator, access, image.descriptor, sampler, operands);
  translator.define_each(instruction, [&](uint32_t index) {
    return index == 0 ? component_of(*members[0].type, code, 0) : component_of(*members[1].type, texel, index - 1);
  });
}

void texels_resident(Translator& translator, Instruction instruction) {
  translator.define(instruction, signed_operand(translator, instruction[UnaryOp::kOperand]) == 0);
}

void take_implicit_lod(Translator& translator, const ImageHandle& image, ImageOperands& operands) {
  translator.reflect(&Reflection::needs_helper_lanes);
  texture::set_quad_derivatives(translator.builder(), image.type.dim, operands);
}

enum SampleForm : uint8_t { kExplicit = 1, kCompares = 2, kProjective = 4 };

void sample(Translator& translator, Instruction instruction) {
  // The eight opcodes come in the order of these flags.
  const uint32_t form = without_residency(instruction.opcode()) - spv::OpImageSampleImplicitLod;
  const ImageHandle image = image_of(translator, instruction[OpImageAccess::kImage]);
  ImageOperands operands;
  const bool compares = (form & kCompares) != 0;
  if (compares) operands.reference = ir::F32(translator.scalar(instruction[OpImageDref::kDref]));
  read_float_coordinates(translator, image, instruction[OpImageAccess::kCoordinate], (form & kProjective) != 0,
                         operands);
  const Word mask = compares ? OpImageDref::kImageOperands : OpImageAccess::kImageOperands;
  read_optional_operands(translator, instruction, mask, image, true, operands);
  require(((form & kExplicit) != 0) == (operands.lod.is_set() || operands.ddx[0].is_set()),
          "a level of detail is missing, or given to an implicit sample");
  if ((form & kExplicit) == 0) take_implicit_lod(translator, image, operands);
  define_from_access(translator, instruction, {ImageOp::Sample, image.type}, image, operands);
}

void gather(Translator& translator, Instruction instruction) {
  const ImageHandle image = image_of(translator, instruction[OpImageAccess::kImage]);
  require(image.type.dim == texture::Dim::D2 || image.type.dim == texture::Dim::Cube, "such an image has no gathers");
  texture::ImageInstruction access{ImageOp::Gather, image.type};
  ImageOperands operands;
  if (without_residency(instruction.opcode()) == spv::OpImageDrefGather) {
    operands.reference = ir::F32(translator.scalar(instruction[OpImageDref::kDref]));
  } else {
    access.gather_component = translator.constant(instruction[OpImageGather::kComponent]) % 4;
  }
  read_float_coordinates(translator, image, instruction[OpImageAccess::kCoordinate], false, operands);
  read_optional_operands(translator, instruction, OpImageGather::kImageOperands, image, true, operands);
  define_from_access(translator, instruction, access, image, operands);
}

void query_lod(Translator& translator, Instruction instruction) {
  ImageHandle image = image_of(translator, instruction[OpImageAccess::kImage]);
  image.type.texel_type = ir::Type::F32;
  ImageOperands operands;
  read_float_coordinates(translator, image, instruction[OpImageAccess::kCoordinate], false, operands);
  take_implicit_lod(translator, image, operands);
  define_from_texel(
      translator, instruction,
      access_image(translator, {ImageOp::QueryLod, image.type}, image.descriptor, &image.sampler(), operands));
}

uint8_t access_flags(Translator& translator, const ImageHandle& image, uint32_t operand_mask) {
  constexpr uint32_t kSeenByOthers =
      uint32_t{spv::ImageOperandsVolatileTexelMask} | spv::ImageOperandsNonPrivateTexelMask;
  const DecorationSet decorations = translator.decorations(image.descriptor.variable);
  const bool is_volatile = (operand_mask & kSeenByOthers) != 0 || decorations.has(spv::DecorationCoherent) ||
                           decorations.has(spv::DecorationVolatile);
  if (is_volatile) return ir::kVolatile;
  // The invocations of a row of a workgroup mostly work on a row of texels.
  const Specialised& shader = translator.shader();
  return shader.stage == ShaderStage::Compute && shader.modes.workgroup_size[0] % 8 == 0 ? ir::kLikelyAdjacent : 0;
}

// Reads the descriptor's image at the fragment's position, in layer Layer + ViewIndex.
Texel read_subpass_data(Translator& translator, ImageHandle image, ImageOperands operands) {
  translator.reflect(&Reflection::reads_input_attachments);
  for (uint32_t axis = 0; axis < 2; ++axis) {
    operands.coordinates[axis] = ir::trunc_to_int(ir::F32(translator.implied_input(BuiltIn::FragCoord, axis)));
  }
  operands.coordinates[2] =
      I32(translator.implied_input(BuiltIn::Layer)) + I32(translator.implied_input(BuiltIn::ViewIndex));
  image.type.is_arrayed = true;
  return access_image(translator, {ImageOp::Read, image.type}, image.descriptor, nullptr, operands);
}

void read(Translator& translator, Instruction instruction, ImageOp op) {
  const ImageHandle image = image_of(translator, instruction[OpImageAccess::kImage]);
  ImageOperands operands;
  const uint32_t mask =
      read_optional_operands(translator, instruction, OpImageAccess::kImageOperands, image, false, operands);
  if (image.is_subpass_data)
    return define_from_texel(translator, instruction, read_subpass_data(translator, image, operands));
  operands.coordinates = integer_coordinates(translator, image, instruction[OpImageAccess::kCoordinate]);
  const texture::ImageInstruction access{op, image.type, 0, access_flags(translator, image, mask)};
  define_from_access(translator, instruction, access, image, operands);
}

void write(Translator& translator, Instruction instruction) {
  const ImageHandle image = image_of(translator, instruction[OpImageWrite::kImage]);
  ImageOperands operands;
  const uint32_t mask =
      read_optional_operands(translator, instruction, OpImageWrite::kImageOperands, image, false, operands);
  operands.coordinates = integer_coordinates(translator, image, instruction[OpImageWrite::kCoordinate]);
  const Scalars texel = translator.get(instruction[OpImageWrite::kTexel]).scalars;
  const ir::Type type = image.type.texel_type;
  for (size_t index = 0; index < operands.texel.size(); ++index) {
    operands.texel[index] = index < texel.size() ? ir::expect_type(texel[index], type) : Value::constant(type, 0);
  }
  translator.reflect(&Reflection::has_side_effects);
  const texture::ImageInstruction access{ImageOp::Write, image.type, 0, access_flags(translator, image, mask)};
  translator.unless_helper([&] { access_image(translator, access, image.descriptor, nullptr, operands); });
}

void query(Translator& translator, Instruction instruction) {
  const ImageHandle image = image_of(translator, instruction[OpImageQuery::kImage]);
  ir::Builder& builder = translator.builder();
  const uint32_t opcode = instruction.opcode();
  const I32 lod = opcode == spv::OpImageQuerySizeLod
                      ? signed_operand(translator, instruction[OpImageQuery::kLevelOfDetail])
                      : I32();
  const Texel answer = for_each_descriptor(translator, image.descriptor, nullptr, [&](const texture::Descriptors& at) {
    if (opcode == spv::OpImageQueryLevels) return Texel{texture::emit_levels_query(builder, at.image)};
    if (opcode == spv::OpImageQuerySamples) return Texel{texture::emit_samples_query(builder, at.image)};
    const std::array<ir::U32, 4> size = texture::emit_size_query(builder, image.type, at.image, lod);
    return Texel{size[0], size[1], size[2], size[3]};
  });
  define_from_texel(translator, instruction, answer);
}

void texel_pointer(Translator& translator, Instruction instruction) {
  const uint32_t skipped = instruction.opcode() == kOpUntypedImageTexelPointer ? 1 : 0;
  ImageHandle image = image_of(translator, instruction[OpImageTexelPointer::kImage + skipped]);
  image.descriptor = for_atomics(translator, image.descriptor, *image.texel);
  const std::array<Value, 4> coordinates =
      integer_coordinates(translator, image, instruction[OpImageTexelPointer::kCoordinate + skipped]);
  const I32 sample = image.type.is_multisampled
                         ? signed_operand(translator, instruction[OpImageTexelPointer::kSample + skipped])
                         : I32();
  const bool may_be_sparse = (sparse_targets(translator) & runtime::kSparseImages) != 0;
  const Texel parts = for_each_descriptor(translator, image.descriptor, nullptr, [&](const texture::Descriptors& at) {
    const auto [memory, offset] =
        texture::emit_texel_pointer(translator.builder(), image.type, at.image, coordinates, sample, may_be_sparse);
    return Texel{memory.base, memory.limit_bytes, offset};
  });
  define_pointer(translator, instruction,
                 {.space = Space::Texel,
                  .type = image.texel,
                  .offset = ir::U32(parts[kPointerOffset]),
                  .memory = ir::Memory::checked(ir::Address(parts[kPointerBase]), ir::U32(parts[kPointerLimit]))});
}

void combine(Translator& translator, Instruction instruction) {
  Pointer image = image_of(translator, instruction[OpSampledImage::kImage]).descriptor;
  const Pointer sampler = pointer_of(translator, instruction[OpSampledImage::kSampler]);
  require(sampler.space == Space::Descriptor && sampler.type->kind == TypeKind::Sampler,
          "OpSampledImage has no sampler");
  image.sampler = translator.keep(sampler);
  define_pointer(translator, instruction, image);
}

void take_image(Translator& translator, Instruction instruction) {
  Pointer image = image_of(translator, instruction[UnaryOp::kOperand]).descriptor;
  image.sampler = nullptr;  // or the checks would want it to be valid
  define_pointer(translator, instruction, image);
}

}  // namespace

bool translate_image(Translator& translator, Instruction instruction) {
  switch (without_residency(instruction.opcode())) {
    case spv::OpSampledImage: combine(translator, instruction); break;
    case spv::OpImage: take_image(translator, instruction); break;
    case spv::OpImageSampleImplicitLod:
    case spv::OpImageSampleExplicitLod:
    case spv::OpImageSampleDrefImplicitLod:
    case spv::OpImageSampleDrefExplicitLod:
    case spv::OpImageSampleProjImplicitLod:
    case spv::OpImageSampleProjExplicitLod:
    case spv::OpImageSampleProjDrefImplicitLod:
    case spv::OpImageSampleProjDrefExplicitLod: sample(translator, instruction); break;
    case spv::OpImageGather:
    case spv::OpImageDrefGather: gather(translator, instruction); break;
    case spv::OpImageQueryLod: query_lod(translator, instruction); break;
    case spv::OpImageFetch: read(translator, instruction, ImageOp::Fetch); break;
    case spv::OpImageRead: read(translator, instruction, ImageOp::Read); break;
    case spv::OpImageWrite: write(translator, instruction); break;
    case spv::OpImageQuerySize:
    case spv::OpImageQuerySizeLod:
    case spv::OpImageQueryLevels:
    case spv::OpImageQuerySamples: query(translator, instruction); break;
    case kOpUntypedImageTexelPointer:
    case spv::OpImageTexelPointer: texel_pointer(translator, instruction); break;
    case spv::OpImageSparseTexelsResident: texels_resident(translator, instruction); break;
    default: return false;
  }
  return true;
}

}  // namespace scoria::spirv
