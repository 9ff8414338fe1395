#pragma once

#include <memory>
#include <span>

#include "compiler/routine/variants.h"
#include "compiler/spirv/shader.h"
#include "compute/workgroup_routine.h"

namespace scoria::compute {

// A compute shader and the routines made from it, each on the first dispatch that needs it. Thread-safe.
class Kernel {
 public:
  Kernel(std::shared_ptr<const spirv::Shader> shader, std::shared_ptr<routine::CodeCache> pipeline_cache);

  const spirv::Shader& shader() const { return *shader_; }

  // The routine that suits the descriptors bound now. Throws Error past the limits on size.
  const WorkgroupCode& code_for(const spirv::Resources& resources) const;

  // The one made last, or else one that suits any descriptors: for pipeline executable properties.
  const routine::Routine& representative_routine() const;

 private:
  const WorkgroupCode& code_for_key(std::span<const uint32_t> key) const;

  std::shared_ptr<const spirv::Shader> shader_;
  routine::Origin origin_;
  mutable routine::Variants<WorkgroupCode> routines_;
};

}  // namespace scoria::compute
