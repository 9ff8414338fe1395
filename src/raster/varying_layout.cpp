#include "raster/varying_layout.h"

#include <bitset>

#include "compiler/spirv/reflection.h"

namespace scoria::raster {

std::optional<uint32_t> varying_slot_of(const spirv::IoWord& word) {
  switch (word.built_in) {
    case spirv::BuiltIn::None: return word.location * 4U + word.component;
    case spirv::BuiltIn::ClipDistance: return kClipDistanceSlot + word.component % kMaxDistances;
    case spirv::BuiltIn::CullDistance: return kCullDistanceSlot + word.component % kMaxDistances;
    default: return std::nullopt;
  }
}

VaryingLayout varying_layout_of(const spirv::Reflection& fragment_shader) {
  VaryingLayout layout;
  std::bitset<kVaryingSlots> placed;
  const auto place_all = [&](spirv::Interpolation interpolation, uint8_t& count) {
    for (const spirv::IoWord& word : fragment_shader.inputs) {
      const std::optional<uint32_t> slot = varying_slot_of(word);
      if (!word.accessed || !slot || placed[*slot]) continue;
      const bool is_float = word.kind == spirv::NumberKind::Float;
      if ((is_float ? word.interpolation : spirv::Interpolation::Flat) != interpolation) continue;
      placed.set(*slot);
      layout.slot_of_word[layout.word_count()] = static_cast<uint8_t>(*slot);
      ++count;
    }
  };
  place_all(spirv::Interpolation::Perspective, layout.perspective_count);
  place_all(spirv::Interpolation::Linear, layout.linear_count);
  place_all(spirv::Interpolation::Flat, layout.flat_count);
  return layout;
}

}  // namespace scoria::raster
