#include "raster/varying_layout.h"

#include <algorithm>
#include <bitset>
#include <span>

#include "compiler/spirv/reflection.h"

namespace scoria::raster {

std::optional<uint32_t> varying_slot_of(const spirv::IoWord& word) {
  switch (word.built_in) {
    case spirv::BuiltIn::None: return word.location * 4U + word.component;
    case spirv::BuiltIn::ClipDistance: return kClipDistanceSlot + word.component % kMaxDistances;
    case spirv::BuiltIn::CullDistance: return kCullDistanceSlot + word.component % kMaxDistances;
    case spirv::BuiltIn::BaryCoord: return kBarycentricSlot + word.component / 2;
    case spirv::BuiltIn::BaryCoordNoPersp: return kLinearBarycentricSlot + word.component / 2;
    default: return std::nullopt;
  }
}

bool is_first_weight(const spirv::IoWord& word) {
  return word.component == 0 &&
         (word.built_in == spirv::BuiltIn::BaryCoord || word.built_in == spirv::BuiltIn::BaryCoordNoPersp);
}

std::optional<uint32_t> VaryingLayout::word_of(uint32_t slot) const {
  const auto slots = std::span(slot_of_word).first(word_count());
  const auto found = std::ranges::find(slots, slot);
  return found != slots.end() ? std::optional<uint32_t>(found - slots.begin()) : std::nullopt;
}

bool VaryingLayout::depends_on_corner() const {
  const auto is_weight = [](uint8_t slot) { return slot >= kBarycentricSlot; };
  return per_vertex_count != 0 || std::ranges::any_of(std::span(slot_of_word).first(word_count()), is_weight);
}

VaryingLayout varying_layout_of(const spirv::Reflection& fragment_shader) {
  VaryingLayout layout;
  std::bitset<kVaryingSlots> placed;
  const auto place = [&](uint32_t slot, uint8_t& count) {
    if (placed[slot]) return;
    placed.set(slot);
    layout.slot_of_word[layout.word_count()] = static_cast<uint8_t>(slot);
    ++count;
  };
  const auto place_all = [&](spirv::Interpolation interpolation, bool per_vertex, uint8_t& count) {
    for (const spirv::IoWord& word : fragment_shader.inputs) {
      const std::optional<uint32_t> slot = varying_slot_of(word);
      if (!word.accessed || !slot || word.per_vertex != per_vertex) continue;
      const bool is_interpolated = word.kind == spirv::NumberKind::Float && !word.per_vertex;
      if ((is_interpolated ? word.interpolation : spirv::Interpolation::Flat) != interpolation) continue;
      place(*slot, count);
      if (is_first_weight(word)) place(*slot + 1, count);
    }
  };
  place_all(spirv::Interpolation::Perspective, false, layout.perspective_count);
  place_all(spirv::Interpolation::Linear, false, layout.linear_count);
  place_all(spirv::Interpolation::Flat, false, layout.flat_count);
  const uint8_t provoking_count = layout.flat_count;
  place_all(spirv::Interpolation::Flat, true, layout.flat_count);
  layout.per_vertex_count = layout.flat_count - provoking_count;
  return layout;
}

}  // namespace scoria::raster
