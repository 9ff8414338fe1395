#include "gpu/generated_commands.h"

#include <bit>

namespace scoria::gpu {
namespace {

VkIndirectExecutionSetInfoTypeEXT set_type(const GeneratedCommandsInfo& info) {
  return info.shaders.empty() ? VK_INDIRECT_EXECUTION_SET_INFO_TYPE_PIPELINES_EXT
                              : VK_INDIRECT_EXECUTION_SET_INFO_TYPE_SHADER_OBJECTS_EXT;
}

VkIndirectCommandsLayoutEXT make_layout(Device& device, const GeneratedCommandsInfo& info) {
  const VkIndirectCommandsExecutionSetTokenEXT set{set_type(info), info.stages};
  const VkIndirectCommandsIndexBufferTokenEXT indices{info.index_mode};
  std::vector<VkIndirectCommandsVertexBufferTokenEXT> vertices(info.tokens.size());
  std::vector<VkIndirectCommandsPushConstantTokenEXT> constants(info.tokens.size());
  std::vector<VkIndirectCommandsLayoutTokenEXT> tokens(info.tokens.size());
  for (size_t i = 0; i < tokens.size(); ++i) {
    const GeneratedToken& given = info.tokens[i];
    vertices[i] = {given.target};
    constants[i] = {{VK_SHADER_STAGE_ALL, given.target, given.size_bytes}};
    tokens[i] = {VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_TOKEN_EXT, nullptr, given.type, {}, given.offset_bytes};
    tokens[i].data.pPushConstant = &constants[i];
    if (given.type == GPU_TOKEN(EXECUTION_SET)) tokens[i].data.pExecutionSet = &set;
    if (given.type == GPU_TOKEN(INDEX_BUFFER)) tokens[i].data.pIndexBuffer = &indices;
    if (given.type == GPU_TOKEN(VERTEX_BUFFER)) tokens[i].data.pVertexBuffer = &vertices[i];
  }
  constexpr VkFlags kExplicit = VK_INDIRECT_COMMANDS_LAYOUT_USAGE_EXPLICIT_PREPROCESS_BIT_EXT;
  return device.create(VK_FUNCTION(device, vkCreateIndirectCommandsLayoutEXT),
                       VK_FUNCTION(device, vkDestroyIndirectCommandsLayoutEXT),
                       {.sType = VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_CREATE_INFO_EXT,
                        .flags = info.is_preprocessed ? kExplicit : 0,
                        .shaderStages = info.stages,
                        .indirectStride = info.stride_bytes,
                        .pipelineLayout = info.layout,
                        .tokenCount = count_of(tokens),
                        .pTokens = tokens.data()});
}

VkIndirectExecutionSetEXT make_execution_set(Device& device, const GeneratedCommandsInfo& info) {
  const VkIndirectExecutionSetPipelineInfoEXT pipelines{
      .sType = VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_PIPELINE_INFO_EXT,
      .initialPipeline = info.pipelines.empty() ? VK_NULL_HANDLE : info.pipelines[0],
      .maxPipelineCount = count_of(info.pipelines) + info.unwritten_elements};
  const VkPushConstantRange constants{VK_SHADER_STAGE_ALL, 0, kPushConstantBytes};
  const VkIndirectExecutionSetShaderInfoEXT shaders{.sType = VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_SHADER_INFO_EXT,
                                                    .shaderCount = static_cast<uint32_t>(std::popcount(info.stages)),
                                                    .pInitialShaders = info.shaders.data(),
                                                    .maxShaderCount = count_of(info.shaders) + info.unwritten_elements,
                                                    .pushConstantRangeCount = 1,
                                                    .pPushConstantRanges = &constants};
  VkIndirectExecutionSetCreateInfoEXT create_info{VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_CREATE_INFO_EXT, nullptr,
                                                  set_type(info)};
  create_info.info.pPipelineInfo = &pipelines;
  if (!info.shaders.empty()) create_info.info.pShaderInfo = &shaders;
  VkIndirectExecutionSetEXT set = device.create(VK_FUNCTION(device, vkCreateIndirectExecutionSetEXT),
                                                VK_FUNCTION(device, vkDestroyIndirectExecutionSetEXT), create_info);
  for (uint32_t i = 1; i < info.pipelines.size(); ++i) {
    const VkWriteIndirectExecutionSetPipelineEXT write{VK_STRUCTURE_TYPE_WRITE_INDIRECT_EXECUTION_SET_PIPELINE_EXT,
                                                       nullptr, i, info.pipelines[i]};
    VK_FUNCTION(device, vkUpdateIndirectExecutionSetPipelineEXT)(device, set, 1, &write);
  }
  for (uint32_t i = shaders.shaderCount; i < info.shaders.size(); ++i) {
    const VkWriteIndirectExecutionSetShaderEXT write{VK_STRUCTURE_TYPE_WRITE_INDIRECT_EXECUTION_SET_SHADER_EXT, nullptr,
                                                     i, info.shaders[i]};
    VK_FUNCTION(device, vkUpdateIndirectExecutionSetShaderEXT)(device, set, 1, &write);
  }
  return set;
}

void add_preprocess_buffer(Device& device, VkGeneratedCommandsInfoEXT& arguments) {
  const VkGeneratedCommandsMemoryRequirementsInfoEXT query{
      VK_STRUCTURE_TYPE_GENERATED_COMMANDS_MEMORY_REQUIREMENTS_INFO_EXT,
      arguments.pNext,
      arguments.indirectExecutionSet,
      arguments.indirectCommandsLayout,
      arguments.maxSequenceCount,
      arguments.maxDrawCount};
  VkMemoryRequirements2 requirements{VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
  VK_FUNCTION(device, vkGetGeneratedCommandsMemoryRequirementsEXT)(device, &query, &requirements);
  arguments.preprocessSize = requirements.memoryRequirements.size;
  if (arguments.preprocessSize == 0) return;

  const VkBufferUsageFlags2CreateInfo usage{
      VK_STRUCTURE_TYPE_BUFFER_USAGE_FLAGS_2_CREATE_INFO, nullptr,
      VK_BUFFER_USAGE_2_PREPROCESS_BUFFER_BIT_EXT | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT};
  VkBuffer buffer = device.create(vkCreateBuffer, vkDestroyBuffer,
                                  {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, &usage, 0, arguments.preprocessSize});
  vkGetBufferMemoryRequirements(device, buffer, &requirements.memoryRequirements);
  const VkMemoryAllocateFlagsInfo addressable{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO, nullptr,
                                              VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT};
  VK_CHECK(vkBindBufferMemory(device, buffer, device.allocate(requirements.memoryRequirements, &addressable), 0));
  const VkBufferDeviceAddressInfo address{VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO, nullptr, buffer};
  arguments.preprocessAddress = vkGetBufferDeviceAddress(device, &address);
}

}  // namespace

GeneratedCommands::GeneratedCommands(Device& device, const GeneratedCommandsInfo& info)
    : device_(device), is_preprocessed_(info.is_preprocessed) {
  arguments_.shaderStages = info.stages;
  arguments_.indirectCommandsLayout = make_layout(device, info);
  if (info.tokens.at(0).type == GPU_TOKEN(EXECUTION_SET)) {
    arguments_.indirectExecutionSet = make_execution_set(device, info);
  } else {
    pipeline_.pipeline = info.pipelines.at(0);
    arguments_.pNext = &pipeline_;
  }
  arguments_.indirectAddress = info.sequences.address;
  arguments_.indirectAddressSize = info.sequences.size_bytes;
  arguments_.maxSequenceCount = static_cast<uint32_t>(info.sequences.size_bytes / info.stride_bytes);
  arguments_.sequenceCountAddress = info.count_address;
  arguments_.maxDrawCount = info.max_draw_count;
  add_preprocess_buffer(device, arguments_);
}

void GeneratedCommands::preprocess(Commands commands) const {
  VK_FUNCTION(device_, vkCmdPreprocessGeneratedCommandsEXT)(commands, &arguments_, commands);
}

void GeneratedCommands::execute(Commands commands) const {
  VK_FUNCTION(device_, vkCmdExecuteGeneratedCommandsEXT)(commands, is_preprocessed_, &arguments_);
}

}  // namespace scoria::gpu
