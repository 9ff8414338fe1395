#include "raster/slots.h"

#include <algorithm>

#include "base/error.h"
#include "compiler/spirv/shader.h"
#include "raster/draw.h"

namespace scoria::raster {
namespace {

using spirv::BuiltIn;
using spirv::IoWord;

uint32_t element_slot(uint32_t first, uint32_t count, const IoWord& word) {
  return word.component < count ? first + word.component : kNoSlot;
}

void add_capture(StageSlots& slots, const IoWord& word, uint32_t slot) {
  if (word.xfb_buffer >= kMaxFeedbackBuffers || word.stream >= kMaxVertexStreams) {
    fail_invalid("an output is captured from stream %u to buffer %u, past the limits", word.stream, word.xfb_buffer);
  }
  CaptureBuffer& buffer = slots.capture_buffers[word.xfb_buffer];
  if (buffer.stride_bytes == 0) buffer = {word.stream, word.xfb_stride_bytes};
  if (uint64_t{word.xfb_offset_bytes} + sizeof(uint32_t) > buffer.stride_bytes) {
    fail_invalid("an output is captured at offset %u, outside its stride of %u bytes", word.xfb_offset_bytes,
                 buffer.stride_bytes);
  }
  if (!word.accessed) return;
  slots.captured.add(slot);
  slots.captures.push_back({slot, word.xfb_buffer, word.xfb_offset_bytes});
}

void add_fixed_function(StageSlots& slots, const IoWord& word, uint32_t slot) {
  const uint32_t elements = word.component + 1U;
  if (word.built_in == BuiltIn::ClipDistance) {
    slots.clip_distance_count = std::max(slots.clip_distance_count, elements);
    slots.fixed_function.add(kClipDistanceSlot, elements);
  } else if (word.built_in == BuiltIn::CullDistance) {
    slots.fixed_function.add(kCullDistanceSlot, elements);
  } else if (word.built_in != BuiltIn::None) {
    slots.fixed_function.add(slot);
  }
}

}  // namespace

uint32_t slot_of(const IoWord& word) {
  switch (word.built_in) {
    case BuiltIn::None: return word.location * 4U + word.component;
    case BuiltIn::Position: return element_slot(kPositionSlot, 4, word);
    case BuiltIn::ClipDistance: return element_slot(kClipDistanceSlot, kMaxDistances, word);
    case BuiltIn::CullDistance: return element_slot(kCullDistanceSlot, kMaxDistances, word);
    case BuiltIn::TessLevelOuter: return element_slot(kOuterLevelSlot, 4, word);
    case BuiltIn::TessLevelInner: return element_slot(kInnerLevelSlot, 2, word);
    case BuiltIn::PointSize: return kPointSizeSlot;
    case BuiltIn::Layer: return kLayerSlot;
    case BuiltIn::ViewportIndex: return kViewportSlot;
    case BuiltIn::PrimitiveId: return kPrimitiveIdSlot;
    case BuiltIn::PrimitiveShadingRate: return kShadingRateSlot;
    default: return kNoSlot;
  }
}

bool is_per_patch(const IoWord& word) {
  return word.per_patch || word.built_in == BuiltIn::TessLevelOuter || word.built_in == BuiltIn::TessLevelInner;
}

StageSlots stage_slots_of(const spirv::Shader& shader) {
  const spirv::Reflection& reflection = shader.reflection();
  StageSlots slots;
  for (const IoWord& word : reflection.inputs) {
    if (!word.accessed || slot_of(word) == kNoSlot) continue;
    if (word.per_vertex) slots.inputs.add(slot_of(word));
    if (shader.stage() == ShaderStage::Vertex && word.built_in == BuiltIn::None) {
      slots.attribute_mask |= 1U << word.location;
    }
  }
  slots.fixed_function.add(kPositionSlot, 4);
  for (const IoWord& word : reflection.outputs) {
    const uint32_t slot = slot_of(word);
    if (slot == kNoSlot) continue;
    if (word.captured && reflection.modes.transform_feedback) add_capture(slots, word, slot);
    if (!word.accessed) continue;
    if (is_per_patch(word)) {
      slots.patch_outputs.add(slot);
    } else if (word.per_primitive) {
      slots.primitive_outputs.add(slot);
      // The id needs no place in a vertex's record.
      if (slot != kPrimitiveIdSlot) add_fixed_function(slots, word, slot);
    } else {
      slots.outputs.add(slot);
      add_fixed_function(slots, word, slot);
    }
  }
  return slots;
}

}  // namespace scoria::raster
