#pragma once

#include <array>
#include <cstdint>

#include "compiler/ir/builder.h"
#include "compiler/texture/descriptor.h"
#include "compiler/texture/texel.h"

// Every image instruction of a shader, as IR. Descriptor addresses must be uniform: for an index that may differ
// between lanes, loop over its values. No coordinate, level or sample can reach memory outside the view.
namespace scoria::texture {

// Subpass data is D2.
enum class Dim : uint8_t { D1, D2, D3, Cube, Buffer };

// Not counting a layer.
constexpr uint32_t coordinate_count(Dim dim) { return dim == Dim::D2 ? 2 : dim == Dim::D3 || dim == Dim::Cube ? 3 : 1; }

// As the shader declares it.
struct ImageType {
  Dim dim = Dim::D2;
  bool is_arrayed = false;
  bool is_multisampled = false;
  ir::Type texel_type = ir::Type::F32;  // F32, I32 or I64
};

enum class ImageOp : uint8_t {
  Sample,
  Gather,
  QueryLod,  // gives the level and the level of detail in red and green
  Fetch,
  Read,
  Write,
};

constexpr bool uses_sampler(ImageOp op) { return op <= ImageOp::QueryLod; }

struct ImageInstruction {
  ImageOp op = ImageOp::Sample;
  ImageType type;
  uint8_t gather_component = 0;
  uint8_t access_flags = 0;  // Fetch, Read and Write: ir::kVolatile and ir::kLikelyAdjacent
  // Gives, in place of the texel, a residency code in red: 0 unless the access would read an unbound texel. The type's
  // texel_type is I32.
  bool queries_residency = false;
};

constexpr ir::Type result_type(const ImageInstruction& instruction) {
  return instruction.op == ImageOp::QueryLod ? ir::Type::F32 : instruction.type.texel_type;
}

// Leave unset what the instruction lacks. Divide projective coordinates, and the reference, first.
struct ImageOperands {
  // F32 with a sampler and I32 without; the layer follows the last coordinate. Without a sampler a cube has x, y and
  // layer * 6 + face.
  std::array<ir::Value, 4> coordinates;
  // An implicit level of detail is given as derivatives: see set_quad_derivatives().
  std::array<ir::F32, 3> ddx;
  std::array<ir::F32, 3> ddy;
  ir::Value lod;  // F32 with a sampler and I32 without
  ir::F32 bias;
  ir::F32 min_lod;
  ir::F32 reference;  // the result of a Sample with a reference is in red
  ir::I32 sample;
  std::array<ir::I32, 3> offset;
  std::array<std::array<ir::I32, 2>, 4> gather_offsets;  // ConstOffsets
  Texel texel;                                           // Write
};

// Fills ddx and ddy from the coordinates of each four lanes. Call it outside any loop over descriptors.
void set_quad_derivatives(ir::Builder& builder, Dim dim, ImageOperands& operands);

// The addresses of an ImageDescriptor and, if the instruction has one, a SamplerDescriptor.
struct Descriptors {
  ir::Address image;
  ir::Address sampler;
};

// Inline code, for descriptors known to have these keys. A Write gives no values.
Texel emit_image_access(ir::Builder& builder, const ImageInstruction& instruction, const Descriptors& descriptors,
                        ImageKey image_key, SamplerKey sampler_key, const ImageOperands& operands);

// The same for any descriptors, through `host_function`: the address of routine::run_image_access.
Texel emit_image_access_call(ir::Builder& builder, const ImageInstruction& instruction, const Descriptors& descriptors,
                             const ir::Address& host_function, const ImageOperands& operands);

// The rest needs no key.

// For atomics. The memory is kChecked, so that lanes out of range read zero and write nothing. The caller
// drops writes to unbound pages.
struct TexelPointer {
  ir::Memory memory;
  ir::U32 offset;
};
TexelPointer emit_texel_pointer(ir::Builder& builder, const ImageType& type, const ir::Address& image,
                                const std::array<ir::Value, 4>& coordinates, const ir::I32& sample, bool may_be_sparse);

// As OpImageQuerySize and OpImageQuerySizeLod give it; `lod` may be unset.
std::array<ir::U32, 4> emit_size_query(ir::Builder& builder, const ImageType& type, const ir::Address& image,
                                       const ir::I32& lod);
ir::U32 emit_levels_query(ir::Builder& builder, const ir::Address& image);
ir::U32 emit_samples_query(ir::Builder& builder, const ir::Address& image);

}  // namespace scoria::texture
