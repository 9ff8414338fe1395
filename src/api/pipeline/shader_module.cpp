#include "api/pipeline/shader_module.h"

#include "api/device/device.h"
#include "api/registry/entry_point.h"

namespace scoria::api {
namespace {

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCreateShaderModule, create_object<ShaderModule, VkShaderModuleCreateInfo>),
                    SCORIA_ENTRY(vkDestroyShaderModule, destroy_object<ShaderModule>))

}  // namespace
}  // namespace scoria::api
