#pragma once

#include <cstdint>
#include <memory>

#include "compiler/routine/variants.h"
#include "compiler/spirv/shader.h"

namespace scoria::rays {

// One shader of a ray pipeline, and the routines made from it, each on the first launch that needs it. They take
// runtime::RayArguments. Pipelines share it with the libraries that they link. Thread-safe.
class RayShader {
 public:
  RayShader(std::shared_ptr<const spirv::Shader> shader, std::shared_ptr<routine::CodeCache> pipeline_cache);

  const spirv::Shader& shader() const { return *shader_; }

  // For the descriptors bound now, and subgroups that are `tile_width` launch ids wide. Throws Error past the limits on
  // size.
  const routine::Routine& routine_for(const spirv::Resources& resources, uint32_t tile_width) const;
  // The one made last, or else one that suits any descriptors: for pipeline executable properties.
  const routine::Routine& representative_routine() const;

 private:
  std::shared_ptr<const spirv::Shader> shader_;
  routine::Origin origin_;
  mutable routine::Variants<> routines_;
};

}  // namespace scoria::rays
