#include "compiler/spirv/translate/checks/access_probes.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

#include "base/settings.h"
#include "compiler/spirv/read/type_walk.h"
#include "compiler/spirv/translate/checks/probes.h"
#include "compiler/spirv/translate/memory/descriptors.h"
#include "compiler/spirv/translate/memory/pointers.h"
#include "compiler/spirv/translate/ops/image_binding.h"

namespace scoria::spirv {
namespace {

using ir::U32;
using runtime::ByteRun;
using runtime::LevelKind;
using runtime::MemoryKind;
using runtime::Probe;
using runtime::ProbeKind;
using texture::ImageOp;

bool follows_device_memory() { return settings().check_races || settings().check_hazards; }

std::optional<MemoryKind> followed_memory(Space space) {
  if (space == Space::Workgroup) {
    return settings().check_races || settings().check_undefined ? std::optional(MemoryKind::Workgroup) : std::nullopt;
  }
  if (!follows_device_memory()) return std::nullopt;
  switch (space) {
    case Space::UniformBuffer: return MemoryKind::UniformBuffer;
    case Space::StorageBuffer:
    case Space::Physical: return MemoryKind::StorageBuffer;
    case Space::ShaderRecord: return MemoryKind::ShaderRecord;
    case Space::Texel: return MemoryKind::StorageImage;
    default: return std::nullopt;
  }
}

// The bytes of the value's scalars, in ascending order.
std::vector<ByteRun> byte_runs(Translator& translator, Pointer whole) {
  std::vector<ByteRun> scalars;
  whole.offset = 0;
  const auto visit = [&](const Pointer& part) -> uint32_t {
    if (part.type->scalar_count == 0) return 0;
    if (part.type->child_count() != 0) return part.type->child_count();
    scalars.push_back({static_cast<uint32_t>(*part.offset.constant_bits()), part.type->packed_bytes});
    return 0;
  };
  walk_tree(whole, visit, [&](const Pointer& part, uint32_t index) {
    return part.type->kind == TypeKind::Struct ? member_pointer(translator, part, index)
                                               : element_pointer(translator, part, index);
  });
  std::ranges::sort(scalars);
  std::vector<ByteRun> runs;
  for (const ByteRun& scalar : scalars) {
    if (!runs.empty() && runs.back().offset_bytes + runs.back().size_bytes == scalar.offset_bytes) {
      runs.back().size_bytes += scalar.size_bytes;
    } else {
      runs.push_back(scalar);
    }
  }
  return runs;
}

MemoryKind image_memory(ImageOp op, const Pointer& image) {
  if (image.binding->layout.type == VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT) return MemoryKind::InputAttachment;
  return op == ImageOp::Read || op == ImageOp::Write ? MemoryKind::StorageImage : MemoryKind::SampledImage;
}

}  // namespace

void probe_access(Translator& translator, const Pointer& pointer, Probe probe) {
  const std::optional<MemoryKind> memory = followed_memory(pointer.space);
  if (!memory) return;
  probe.kind = ProbeKind::Access;
  probe.memory = *memory;
  probe.variable = pointer.variable;
  if (pointer.binding != nullptr) probe.binding = probed_binding(*pointer.binding);
  probe.runs = byte_runs(translator, pointer);
  if (probe.runs.empty()) return;

  Probes& probes = *translator.probes();
  const std::array<ir::Value, 2> values{pointer.offset, pointer.memory.base};
  // An access past the end touches nothing. The log's reader knows where workgroup memory ends.
  if (pointer.space == Space::Workgroup) return probes.emit(probe, std::span(values).first(1));
  ir::Bool is_inside = true;
  if ((pointer.memory.flags & ir::kChecked) != 0 && translator.trial() == nullptr) {
    const uint32_t last_byte = probe.runs.back().offset_bytes + probe.runs.back().size_bytes - 1;
    is_inside = pointer.offset < max(pointer.memory.limit_bytes, U32(last_byte)) - last_byte;
  }
  probes.emit(probe, values, is_inside);
}

void probe_structure(Translator& translator, const ir::Address& structure) {
  if (!settings().check_hazards) return;
  translator.probes()->emit({.kind = ProbeKind::Access,
                             .memory = MemoryKind::AccelerationStructure,
                             .reads = true,
                             .runs = {{0, sizeof(uint64_t)}}},
                            std::array<ir::Value, 2>{U32(0), structure},
                            translator.trial() != nullptr ? ir::Bool(true) : structure != 0);
}

void probe_image_access(Translator& translator, const texture::ImageInstruction& instruction, const Pointer& image,
                        const Pointer* sampler, const texture::ImageOperands& operands) {
  const ImageOp op = instruction.op;
  const bool uses_sampler = texture::uses_sampler(op);
  // A sample stands for the texel under its coordinates, which a gather with four offsets need not read.
  if (!follows_device_memory() || op == ImageOp::QueryLod || operands.gather_offsets[0][0].is_set()) return;
  const bool has_gradients = op == ImageOp::Sample && !operands.lod.is_set();
  const Probe probe{
      .kind = ProbeKind::TexelAccess,
      .variable = image.variable,
      .binding = probed_binding(*image.binding),
      .memory = image_memory(op, image),
      .reads = op != ImageOp::Write,
      .writes = op == ImageOp::Write,
      .axes = static_cast<uint8_t>(texture::coordinate_count(instruction.type.dim)),
      .is_arrayed = instruction.type.is_arrayed,
      .is_cube = instruction.type.dim == texture::Dim::Cube,
      .uses_sampler = uses_sampler,
      .has_offset = uses_sampler && operands.offset[0].is_set() && instruction.type.dim != texture::Dim::Cube,
      .level = op != ImageOp::Sample ? LevelKind::Index
               : has_gradients       ? LevelKind::ComputedLevel
                                     : LevelKind::ExplicitLod,
  };

  const auto or_zero = [](const ir::Value& value) { return value.is_set() ? value : U32(0); };
  std::vector<ir::Value> values{descriptor_address(translator, *image.binding, image.offset)};
  if (uses_sampler) {
    const bool is_combined = sampler->binding->layout.type == VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER ||
                             sampler->type->kind == TypeKind::SampledImage;
    values.push_back(descriptor_address(translator, *sampler->binding, sampler->offset) +
                     (is_combined ? offsetof(texture::CombinedDescriptor, sampler) : 0));
  } else {
    values.push_back(or_zero(operands.sample));
  }
  ir::Value level = operands.lod;
  if (has_gradients) {
    texture::ImageInstruction query{ImageOp::QueryLod, instruction.type};
    query.type.texel_type = ir::Type::F32;
    level = access_image(translator, query, image, sampler, operands)[0];
  }
  values.push_back(or_zero(level));
  for (uint32_t axis = 0; axis < probe.axes + (probe.is_arrayed ? 1U : 0U); ++axis) {
    const ir::Value coordinate = or_zero(operands.coordinates[axis]);
    const bool is_moved = !uses_sampler && axis < operands.offset.size() && operands.offset[axis].is_set();
    values.push_back(is_moved ? ir::I32(coordinate) + operands.offset[axis] : coordinate);
  }
  if (probe.has_offset) {
    U32 bytes = 0;
    for (uint32_t axis = 0; axis < probe.axes; ++axis)
      bytes = bytes | (U32(or_zero(operands.offset[axis])) & 0xFF) << 8 * axis;
    values.push_back(bytes);
  }
  translator.probes()->emit(probe, values);
}

}  // namespace scoria::spirv
