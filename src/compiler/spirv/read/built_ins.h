#pragma once

#include <cstdint>

#include "base/shader_stage.h"
#include "compiler/spirv/reflection.h"

namespace scoria::spirv {

struct BuiltInInfo {
  BuiltIn built_in = BuiltIn::None;  // None for those that the translator computes
  uint8_t max_words = 1;
  uint16_t input_stages = 0;  // VkShaderStageFlags
  uint16_t output_stages = 0;
  bool is_per_vertex = false;  // in the stages that see several vertices

  bool exists(ShaderStage stage, bool as_output) const {
    return ((as_output ? output_stages : input_stages) & stage_bit(stage)) != 0;
  }
};

// Takes a spv::BuiltIn. Throws Error for one that Scoria lacks.
BuiltInInfo describe_built_in(uint32_t built_in);

}  // namespace scoria::spirv
