// For SCORIA_CHECK=hazards, barriers say what they order; Scoria itself needs none of that. Call these only with that
// setting.

#pragma once

#include <span>

#include "api/command/command_buffer.h"
#include "api/command/render_pass_instance.h"

namespace scoria::api {

// With events, it is a wait for those.
void declare_barrier(CommandBuffer& commands, const char* name, const VkDependencyInfo& info,
                     std::span<const exec::Event* const> events = {});

// The arguments of the original vkCmdPipelineBarrier and vkCmdWaitEvents.
struct OriginalBarrier {
  VkPipelineStageFlags source_stages;
  VkPipelineStageFlags destination_stages;
  std::span<const VkMemoryBarrier> memory;
  std::span<const VkBufferMemoryBarrier> buffers;
  std::span<const VkImageMemoryBarrier> images;
};

void declare_barrier(CommandBuffer& commands, const char* name, const OriginalBarrier& barrier,
                     std::span<const exec::Event* const> events = {});

// Before the instance's current subpass, and after its last.
void declare_subpass_begin(CommandBuffer& commands, const RenderPassInstance& instance);
void declare_pass_end(CommandBuffer& commands, const RenderPassInstance& instance);

}  // namespace scoria::api
