// What the stage and access masks of a dependency include (Vulkan, "Pipeline Stages" and "Access Types").

#pragma once

#include <vulkan/vulkan_core.h>

#include <string>

#include "base/shader_stage.h"

namespace scoria::observe {

using Stages = VkPipelineStageFlags2;
using Accesses = VkAccessFlags2;

// The single stages that a mask names. Its access scope has only these.
Stages named_stages(Stages mask);
// A synchronisation scope has the logically earlier stages too, or the later ones.
Stages first_scope(Stages source_mask);
Stages second_scope(Stages destination_mask);

Accesses named_accesses(Accesses mask);

Stages pipeline_stage(ShaderStage stage);

// Without their prefixes, as in "COMPUTE_SHADER". Of several, the first.
std::string stage_text(Stages stages);
std::string access_text(Accesses accesses);

}  // namespace scoria::observe
