// The commands that bind descriptor sets, and push descriptors and constants.

#include "api/command/resource_bindings.h"

#include <algorithm>

#include "api/command/command_buffer.h"
#include "api/descriptor/descriptor_set.h"
#include "api/descriptor/descriptor_template.h"
#include "api/descriptor/pipeline_layout.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "base/error.h"
#include "base/function_ref.h"
#include "platform/simd/types.h"

namespace scoria::api {
namespace {

void check_set_range(uint32_t first, uint32_t count) {
  if (uint64_t{first} + count > spirv::kMaxDescriptorSets) {
    fail_invalid("%u sets from set %u on are past maxBoundDescriptorSets", count, first);
  }
}

void bind_sets2(CommandBuffer& commands, const VkBindDescriptorSetsInfo& info) {
  check_set_range(info.firstSet, info.descriptorSetCount);
  std::span<const uint32_t> offsets;
  if (info.dynamicOffsetCount != 0) offsets = commands.arena().copy(info.pDynamicOffsets, info.dynamicOffsetCount);
  for (uint32_t i = 0; i < info.descriptorSetCount; ++i) {
    // With graphicsPipelineLibrary, a set may be VK_NULL_HANDLE.
    auto* set = from_handle<DescriptorSet>(info.pDescriptorSets[i]);
    if (set == nullptr) continue;
    const uint32_t offset_count = set->layout().dynamic_offset_count();
    if (offset_count > offsets.size()) fail_invalid("set %u lacks some of its dynamic offsets", info.firstSet + i);
    const std::span<std::byte> bytes = set->contents().bytes;
    const spirv::BoundSet bound{bytes.data(), offsets.data(), static_cast<uint32_t>(bytes.size())};
    commands.state().for_each_bind_point(
        info.stageFlags, [&](ResourceBindings& bindings) { bindings.bind_set(info.firstSet + i, bound); });
    offsets = offsets.subspan(offset_count);
  }
}

void bind_sets(CommandBuffer& commands, VkPipelineBindPoint bind_point, VkPipelineLayout layout, uint32_t first_set,
               uint32_t set_count, const VkDescriptorSet* sets, uint32_t offset_count, const uint32_t* offsets) {
  bind_sets2(commands, {.stageFlags = stages_of(bind_point),
                        .layout = layout,
                        .firstSet = first_set,
                        .descriptorSetCount = set_count,
                        .pDescriptorSets = sets,
                        .dynamicOffsetCount = offset_count,
                        .pDynamicOffsets = offsets});
}

void push_constants(CommandBuffer& commands, VkPipelineLayout /*layout*/, VkShaderStageFlags stages, uint32_t offset,
                    uint32_t size, const void* values) {
  const std::span data = array_of(static_cast<const std::byte*>(values), size);
  commands.state().for_each_bind_point(stages,
                                       [&](ResourceBindings& bindings) { bindings.push_constants(offset, data); });
}

void push_constants2(CommandBuffer& commands, const VkPushConstantsInfo& info) {
  push_constants(commands, info.layout, info.stageFlags, info.offset, info.size, info.pValues);
}

// Commands recorded earlier point to the set as it was, so each push makes a new one in the arena. If the last push
// had the same layout, the new set starts as a copy, which keeps the descriptors that this push does not write.
void push_set(CommandBuffer& commands, VkShaderStageFlags stages, VkPipelineLayout pipeline_layout, uint32_t index,
              FunctionRef<void(const SetContents&)> update) {
  const SetLayout& layout = *object_of<PipelineLayout>(pipeline_layout).sets().at(index);
  const uint32_t size_bytes = layout.max_size_bytes();
  commands.state().for_each_bind_point(stages, [&](ResourceBindings& bindings) {
    const std::span bytes(static_cast<std::byte*>(commands.arena().allocate(size_bytes, kDescriptorAlignmentBytes)),
                          size_bytes);
    if (bindings.pushed_layout(index) == layout.identity()) {
      std::copy_n(bindings.set(index).descriptors, size_bytes, bytes.data());
    } else {
      layout.initialise(bytes);
    }
    update({&layout, bytes});
    bindings.bind_set(index, {.descriptors = bytes.data(), .size_bytes = size_bytes}, layout.identity());
  });
}

void push_descriptors2(CommandBuffer& commands, const VkPushDescriptorSetInfo& info) {
  push_set(commands, info.stageFlags, info.layout, info.set, [&](const SetContents& set) {
    for (const VkWriteDescriptorSet& write : array_of(info.pDescriptorWrites, info.descriptorWriteCount))
      write_descriptors(set, write);
  });
}

void push_descriptors(CommandBuffer& commands, VkPipelineBindPoint bind_point, VkPipelineLayout layout, uint32_t set,
                      uint32_t write_count, const VkWriteDescriptorSet* writes) {
  push_descriptors2(commands, {.stageFlags = stages_of(bind_point),
                               .layout = layout,
                               .set = set,
                               .descriptorWriteCount = write_count,
                               .pDescriptorWrites = writes});
}

void push_with_template(CommandBuffer& commands, DescriptorTemplate& update, VkPipelineLayout layout, uint32_t index,
                        const void* data) {
  push_set(commands, stages_of(update.bind_point()), layout, index,
           [&](const SetContents& set) { update.apply(set, data); });
}

void push_with_template2(CommandBuffer& commands, const VkPushDescriptorSetWithTemplateInfo& info) {
  push_with_template(commands, object_of<DescriptorTemplate>(info.descriptorUpdateTemplate), info.layout, info.set,
                     info.pData);
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCmdBindDescriptorSets, bind_sets),
                    SCORIA_ENTRY(vkCmdBindDescriptorSets2, bind_sets2),
                    SCORIA_ENTRY(vkCmdPushConstants, push_constants),
                    SCORIA_ENTRY(vkCmdPushConstants2, push_constants2),
                    SCORIA_ENTRY(vkCmdPushDescriptorSet, push_descriptors),
                    SCORIA_ENTRY(vkCmdPushDescriptorSet2, push_descriptors2),
                    SCORIA_ENTRY(vkCmdPushDescriptorSetWithTemplate, push_with_template),
                    SCORIA_ENTRY(vkCmdPushDescriptorSetWithTemplate2, push_with_template2))

}  // namespace

void ResourceBindings::take_snapshot(Arena& arena) {
  auto* const copy = static_cast<std::byte*>(arena.allocate(sizeof(current_), sizeof(simd::Bytes)));
  static_assert(sizeof(current_) % sizeof(simd::Bytes) == 0);
  // In vectors, as GCC's string instruction is slow to start.
#pragma GCC unroll 16
  for (size_t offset = 0; offset < sizeof(current_); offset += sizeof(simd::Bytes)) {
    simd::store(copy + offset, simd::load<simd::Bytes>(reinterpret_cast<const std::byte*>(&current_) + offset));
  }
  snapshot_ = reinterpret_cast<const spirv::Resources*>(copy);
}

void ResourceBindings::push_constants(uint32_t offset_bytes, std::span<const std::byte> data) {
  if (offset_bytes + data.size() > spirv::kMaxPushConstantBytes) {
    fail_invalid("%zu bytes at offset %u are past maxPushConstantsSize", data.size(), offset_bytes);
  }
  // GCC 12's std::ranges::copy goes byte by byte.
  std::copy_n(data.data(), data.size(), current_.push_constants.data() + offset_bytes);
  snapshot_ = nullptr;
}

}  // namespace scoria::api
