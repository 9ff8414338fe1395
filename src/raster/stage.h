#pragma once

#include <memory>
#include <span>

#include "compiler/routine/variants.h"
#include "compiler/spirv/shader.h"
#include "compute/workgroup_routine.h"
#include "raster/slots.h"
#include "raster/varying_layout.h"

namespace scoria::raster {

// A graphics shader and the routines made from it. Pipelines and shader objects own these. A stage knows nothing of
// those it is used with: what its code needs of them is in the key of each variant. Thread-safe.
class Stage {
 public:
  Stage(std::shared_ptr<const spirv::Shader> shader, std::shared_ptr<routine::CodeCache> pipeline_cache);

  const spirv::Shader& shader() const { return *shader_; }
  const spirv::Reflection& reflection() const { return *reflection_; }
  const routine::Origin& origin() const { return origin_; }
  routine::Variants<>& variants() { return variants_; }
  const routine::Variants<>& variants() const { return variants_; }

  // The routine for this state and for the descriptors that are bound, or for any descriptors if `resources` is null.
  // `emit` writes a new one, and passes its second parameter on to Shader::emit.
  const routine::Routine& routine_for(routine::KeyBytes state_key, const spirv::Resources* resources,
                                      FunctionRef<void(ir::Builder&, std::span<const uint32_t>)> emit);

  // The same for a task or mesh shader.
  using WorkgroupWriter = FunctionRef<ir::Function(std::span<const uint32_t>, const compute::RoutineForm&)>;
  const compute::WorkgroupCode& workgroup_code_for(routine::KeyBytes state_key, const spirv::Resources* resources,
                                                   WorkgroupWriter write);
  // The one around the shader that was made last, or null.
  const routine::Routine* latest_routine() const;

  // Of a fragment shader.
  const VaryingLayout& varyings() const { return varyings_; }
  // Of the others.
  const StageSlots& slots() const { return slots_; }

 private:
  std::shared_ptr<const spirv::Shader> shader_;
  const spirv::Reflection* reflection_;
  routine::Origin origin_;
  VaryingLayout varyings_;
  StageSlots slots_;
  routine::Variants<> variants_;
  std::unique_ptr<routine::Variants<compute::WorkgroupCode>> workgroup_variants_;  // null in the other stages
};

}  // namespace scoria::raster
