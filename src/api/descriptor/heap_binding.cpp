// The commands and limits of VK_EXT_descriptor_heap. A heap is bound as a descriptor set is, and push data is push
// constants for all stages.

#include "api/descriptor/heap_binding.h"

#include "api/command/command_buffer.h"
#include "api/descriptor/heap_state.h"
#include "api/device/device.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "api/registry/limits.h"
#include "api/registry/properties.h"
#include "base/error.h"
#include "compiler/spirv/heap_descriptors.h"

namespace scoria::api {
namespace {

// Shaders address a heap with 32-bit offsets.
constexpr VkDeviceSize kMaxHeapBytes = VkDeviceSize{1} << 31;

void bind_heap(CommandBuffer& commands, uint32_t heap_set, const VkBindHeapInfoEXT& info) {
  const auto [address, size_bytes] = info.heapRange;
  if (size_bytes > kMaxHeapBytes) fail_invalid("a heap cannot have %zu bytes", size_bytes);
  if (size_bytes > commands.device().heap_state().tables().pages.live_bytes(address)) {
    fail_invalid("the heap of %zu bytes at address 0x%zx is not inside live device memory", size_bytes, address);
  }
  const spirv::BoundSet heap{.descriptors = reinterpret_cast<const std::byte*>(address),
                             .size_bytes = static_cast<uint32_t>(size_bytes)};
  commands.state().for_each_bind_point(VK_SHADER_STAGE_ALL,
                                       [&](ResourceBindings& bindings) { bindings.bind_set(heap_set, heap); });
}

void bind_resource_heap(CommandBuffer& commands, const VkBindHeapInfoEXT& info) {
  bind_heap(commands, spirv::kResourceHeapSet, info);
}

void bind_sampler_heap(CommandBuffer& commands, const VkBindHeapInfoEXT& info) {
  bind_heap(commands, spirv::kSamplerHeapSet, info);
}

void push_data(CommandBuffer& commands, const VkPushDataInfoEXT& info) {
  if (info.data.size > spirv::kMaxPushConstantBytes) fail_invalid("%zu bytes are past maxPushDataSize", info.data.size);
  const std::span data = array_of(static_cast<const std::byte*>(info.data.address), info.data.size);
  commands.state().for_each_bind_point(VK_SHADER_STAGE_ALL,
                                       [&](ResourceBindings& bindings) { bindings.push_constants(info.offset, data); });
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCmdBindResourceHeapEXT, bind_resource_heap),
                    SCORIA_ENTRY(vkCmdBindSamplerHeapEXT, bind_sampler_heap), SCORIA_ENTRY(vkCmdPushDataEXT, push_data))

}  // namespace

void inherit_heaps(CommandBuffer& commands, const VkCommandBufferInheritanceInfo& info) {
  const auto* heaps = find_in_chain<VkCommandBufferInheritanceDescriptorHeapInfoEXT>(
      info.pNext, VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_DESCRIPTOR_HEAP_INFO_EXT);
  if (heaps == nullptr) return;
  if (heaps->pResourceHeapBindInfo != nullptr) bind_resource_heap(commands, *heaps->pResourceHeapBindInfo);
  if (heaps->pSamplerHeapBindInfo != nullptr) bind_sampler_heap(commands, *heaps->pSamplerHeapBindInfo);
}

void fill_properties(VkPhysicalDeviceDescriptorHeapPropertiesEXT& properties) {
  fill_output(properties, {
                              .samplerHeapAlignment = spirv::kHeapSamplerAlignment,
                              .resourceHeapAlignment = spirv::kHeapBufferBytes,
                              .maxSamplerHeapSize = kMaxHeapBytes,
                              .maxResourceHeapSize = kMaxHeapBytes,
                              .samplerDescriptorSize = spirv::kHeapSamplerBytes,
                              .imageDescriptorSize = spirv::kHeapImageBytes,
                              .bufferDescriptorSize = spirv::kHeapBufferBytes,
                              .samplerDescriptorAlignment = spirv::kHeapSamplerAlignment,
                              .imageDescriptorAlignment = spirv::kHeapImageAlignment,
                              .bufferDescriptorAlignment = spirv::kHeapBufferBytes,
                              .maxPushDataSize = spirv::kMaxPushConstantBytes,
                              .maxDescriptorHeapEmbeddedSamplers = device_limits().maxSamplerAllocationCount,
                              .samplerYcbcrConversionCount = 1,
                              .sparseDescriptorHeaps = VK_TRUE,
                          });
}

}  // namespace scoria::api
