// VK_EXT_shader_object. The driver always compiles stages separately, so linking them changes nothing.

#include "api/pipeline/shader_object.h"

#include <algorithm>
#include <cstring>
#include <optional>
#include <utility>

#include "api/command/command_buffer.h"
#include "api/command/graphics_recorder.h"
#include "api/descriptor/heap_mappings.h"
#include "api/descriptor/heap_state.h"
#include "api/descriptor/pipeline_layout.h"
#include "api/device/device.h"
#include "api/pipeline/compute_program.h"
#include "api/pipeline/graphics_shader.h"
#include "api/pipeline/shader_binary.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "base/error.h"

namespace scoria::api {
namespace {

bool uses_heaps(const VkShaderCreateInfoEXT& info) {
  return (info.flags & VK_SHADER_CREATE_DESCRIPTOR_HEAP_BIT_EXT) != 0;
}

ShaderSource source_of(Device& device, const VkShaderCreateInfoEXT& info) {
  if (info.pCode == nullptr) fail_null_argument();
  if (info.codeType == VK_SHADER_CODE_TYPE_BINARY_EXT) {
    return read_shader_binary({static_cast<const std::byte*>(info.pCode), info.codeSize});
  }
  if (info.pName == nullptr) fail_null_argument();
  ShaderSource source{std::make_shared<const spirv::Module>(info.pCode, info.codeSize), info.pName};
  if (const VkSpecializationInfo* constants = info.pSpecializationInfo) {
    const auto entries = array_of(constants->pMapEntries, constants->mapEntryCount);
    const auto* data = static_cast<const std::byte*>(constants->pData);
    source.constant_entries.assign(entries.begin(), entries.end());
    source.constant_data.assign(data, data + constants->dataSize);
  }
  if (uses_heaps(info)) source.heap_mappings = heap_mappings_of(device, info.pNext);
  return source;
}

class ShaderObject : public ObjectOf<VkShaderEXT> {
 public:
  ShaderObject(Device& device, const VkShaderCreateInfoEXT& info)
      : stage_(info.stage), source_(source_of(device, info)) {
    const SetLayouts layouts(array_of(info.pSetLayouts, info.setLayoutCount));
    const VkSpecializationInfo constants{static_cast<uint32_t>(source_.constant_entries.size()),
                                         source_.constant_entries.data(), source_.constant_data.size(),
                                         source_.constant_data.data()};
    spirv::ShaderInfo shader_info = default_shader_info(device, info.stage, info.pNext);
    shader_info.entry_point = source_.entry_point;
    shader_info.specialisation = &constants;
    shader_info.layout = layouts.resource_layout();
    if (uses_heaps(info)) shader_info.heaps = {&device.heap_state().tables(), &source_.heap_mappings};
    shader_info.instrumented = (info.flags & VK_SHADER_CREATE_INSTRUMENT_SHADER_BIT_ARM) != 0;

    StageShader shader = make_stage_shader(source_.module, shader_info);
    // The binary must not depend on mappings, or on parts of them, that the shader does not use.
    source_.heap_mappings = shader.shader->used_heap_mappings();
    shader.use.pipeline_name = debug_name().share();
    if (stage_ == VK_SHADER_STAGE_COMPUTE_BIT) {
      compute_.emplace(std::move(shader), nullptr);
    } else {
      graphics_.emplace(std::move(shader), nullptr);
    }
  }

  VkShaderStageFlagBits stage() const { return stage_; }
  const ShaderSource& source() const { return source_; }
  const ComputeProgram& compute() const { return *compute_; }
  GraphicsShader& graphics() { return *graphics_; }

 private:
  VkShaderStageFlagBits stage_;
  ShaderSource source_;
  std::optional<ComputeProgram> compute_;
  std::optional<GraphicsShader> graphics_;
};

// Stops at the first failure; the shaders made before it are the application's to destroy.
void create_shaders(Device& device, uint32_t count, const VkShaderCreateInfoEXT* infos,
                    const VkAllocationCallbacks* callbacks, VkShaderEXT* shaders) {
  for (VkShaderEXT& shader : array_of(shaders, count)) shader = VK_NULL_HANDLE;
  for (uint32_t i = 0; i < count; ++i) create_object<ShaderObject>(device, infos[i], callbacks, shaders[i]);
}

VkResult get_shader_binary(Device& /*device*/, ShaderObject& shader, size_t& size_bytes, void* data) {
  const std::vector<std::byte> binary = write_shader_binary(shader.source());
  if (data != nullptr && size_bytes < binary.size()) {
    size_bytes = 0;
    return VK_INCOMPLETE;
  }
  if (data != nullptr) std::memcpy(data, binary.data(), binary.size());
  size_bytes = binary.size();
  return VK_SUCCESS;
}

}  // namespace

void bind_shaders(CommandBuffer& commands, uint32_t count, const VkShaderStageFlagBits* stages,
                  const VkShaderEXT* shaders) {
  for (uint32_t i = 0; i < count; ++i) {
    ShaderObject* shader = shaders != nullptr ? from_handle<ShaderObject>(shaders[i]) : nullptr;
    if (shader != nullptr && shader->stage() != stages[i]) fail_invalid("a shader is bound to a stage not its own");
    if (stages[i] == VK_SHADER_STAGE_COMPUTE_BIT) {
      commands.state().compute_program = shader != nullptr ? &shader->compute() : nullptr;
    } else if ((stages[i] & kGraphicsStageBits) != 0) {  // programs also unbind stages that the device lacks
      commands.graphics().bind_shader(graphics_stage_of(stages[i]), shader != nullptr ? &shader->graphics() : nullptr);
    }
  }
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCreateShadersEXT, create_shaders),
                    SCORIA_ENTRY(vkDestroyShaderEXT, destroy_object<ShaderObject>),
                    SCORIA_ENTRY(vkGetShaderBinaryDataEXT, get_shader_binary),
                    SCORIA_ENTRY(vkCmdBindShadersEXT, bind_shaders))

}  // namespace scoria::api
