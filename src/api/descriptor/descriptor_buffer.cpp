// VK_EXT_descriptor_buffer. A descriptor set is plain bytes, and a descriptor buffer holds the same bytes in the
// application's memory.

#include <cstddef>
#include <span>

#include "api/command/command_buffer.h"
#include "api/descriptor/descriptor_set_layout.h"
#include "api/descriptor/descriptors.h"
#include "api/descriptor/pipeline_layout.h"
#include "api/device/device.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "base/error.h"

namespace scoria::api {
namespace {

void get_layout_size(Device& /*device*/, DescriptorSetLayout& layout, VkDeviceSize& size_bytes) {
  size_bytes = layout.layout()->max_size_bytes();
}

void get_binding_offset(Device& /*device*/, DescriptorSetLayout& layout, uint32_t binding, VkDeviceSize& offset_bytes) {
  const spirv::BindingLayout* found = layout.layout()->find(binding);
  offset_bytes = found != nullptr ? found->offset_bytes : layout.layout()->max_size_bytes();
}

void get_descriptor_bytes(Device& /*device*/, const VkDescriptorGetInfoEXT& info, size_t size_bytes, void* descriptor) {
  get_descriptor(info, {static_cast<std::byte*>(descriptor), size_bytes});
}

void bind_buffers(CommandBuffer& commands, uint32_t count, const VkDescriptorBufferBindingInfoEXT* infos) {
  if (count > kMaxDescriptorBuffers) fail_invalid("%u buffers are more than maxDescriptorBufferBindings", count);
  for (uint32_t i = 0; i < count; ++i) commands.state().descriptor_buffers[i] = infos[i].address;
}

void set_offsets2(CommandBuffer& commands, const VkSetDescriptorBufferOffsetsInfoEXT& info) {
  RecordingState& state = commands.state();
  const SetLayouts& layouts = object_of<PipelineLayout>(info.layout).sets();
  for (uint32_t i = 0; i < info.setCount; ++i) {
    const uint32_t buffer = info.pBufferIndices[i];
    if (buffer >= kMaxDescriptorBuffers) fail_invalid("there is no descriptor buffer %u", buffer);
    const spirv::BoundSet set{
        .descriptors = reinterpret_cast<const std::byte*>(state.descriptor_buffers[buffer] + info.pOffsets[i]),
        .size_bytes = layouts.at(info.firstSet + i)->max_size_bytes(),
    };
    state.for_each_bind_point(info.stageFlags,
                              [&](ResourceBindings& bindings) { bindings.bind_set(info.firstSet + i, set); });
  }
}

void set_offsets(CommandBuffer& commands, VkPipelineBindPoint bind_point, VkPipelineLayout layout, uint32_t first_set,
                 uint32_t set_count, const uint32_t* buffer_indices, const VkDeviceSize* offsets) {
  set_offsets2(commands, {.stageFlags = stages_of(bind_point),
                          .layout = layout,
                          .firstSet = first_set,
                          .setCount = set_count,
                          .pBufferIndices = buffer_indices,
                          .pOffsets = offsets});
}

void bind_embedded_samplers2(CommandBuffer& commands, const VkBindDescriptorBufferEmbeddedSamplersInfoEXT& info) {
  const SetLayout& layout = *object_of<PipelineLayout>(info.layout).sets().at(info.set);
  const uint32_t size_bytes = layout.max_size_bytes();
  auto* bytes = static_cast<std::byte*>(commands.arena().allocate(size_bytes, kDescriptorAlignmentBytes));
  layout.initialise({bytes, size_bytes});
  commands.state().for_each_bind_point(info.stageFlags, [&](ResourceBindings& bindings) {
    bindings.bind_set(info.set, {.descriptors = bytes, .size_bytes = size_bytes});
  });
}

void bind_embedded_samplers(CommandBuffer& commands, VkPipelineBindPoint bind_point, VkPipelineLayout layout,
                            uint32_t set) {
  bind_embedded_samplers2(commands, {.stageFlags = stages_of(bind_point), .layout = layout, .set = set});
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkGetDescriptorSetLayoutSizeEXT, get_layout_size),
                    SCORIA_ENTRY(vkGetDescriptorSetLayoutBindingOffsetEXT, get_binding_offset),
                    SCORIA_ENTRY(vkGetDescriptorEXT, get_descriptor_bytes),
                    SCORIA_ENTRY(vkCmdBindDescriptorBuffersEXT, bind_buffers),
                    SCORIA_ENTRY(vkCmdSetDescriptorBufferOffsetsEXT, set_offsets),
                    SCORIA_ENTRY(vkCmdSetDescriptorBufferOffsets2EXT, set_offsets2),
                    SCORIA_ENTRY(vkCmdBindDescriptorBufferEmbeddedSamplersEXT, bind_embedded_samplers),
                    SCORIA_ENTRY(vkCmdBindDescriptorBufferEmbeddedSamplers2EXT, bind_embedded_samplers2))

}  // namespace
}  // namespace scoria::api
