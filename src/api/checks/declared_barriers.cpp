#include "api/checks/declared_barriers.h"

#include <vector>

#include "api/checks/declared_accesses.h"
#include "api/checks/image_bytes.h"
#include "api/registry/chain.h"
#include "api/resource/buffer.h"
#include "api/resource/image.h"
#include "api/resource/render_pass.h"

namespace scoria::api {
namespace {

using observe::Dependency;

constexpr observe::Accesses kAllAccesses = VK_ACCESS_2_MEMORY_READ_BIT | VK_ACCESS_2_MEMORY_WRITE_BIT;
constexpr observe::Accesses kAttachmentWrites =
    VK_ACCESS_2_COLOR_ATTACHMENT_WRITE_BIT | VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT;
constexpr observe::Accesses kAttachmentReads = VK_ACCESS_2_COLOR_ATTACHMENT_READ_BIT |
                                               VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_READ_BIT |
                                               VK_ACCESS_2_INPUT_ATTACHMENT_READ_BIT;

// Vulkan, "Render Pass Creation". They exist only for some render passes, and are assumed for all.
constexpr Dependency kImplicitAtBegin{VK_PIPELINE_STAGE_2_NONE, 0, VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT,
                                      kAttachmentReads | kAttachmentWrites};
constexpr Dependency kImplicitAtEnd{VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT, kAttachmentWrites, VK_PIPELINE_STAGE_2_NONE,
                                    0};

template <typename Barrier>
Dependency dependency_of(const Barrier& barrier) {
  return {barrier.srcStageMask, barrier.srcAccessMask, barrier.dstStageMask, barrier.dstAccessMask};
}

// Half of the masks of an ownership transfer are ignored, and it takes a semaphore too. Only that is checked.
template <typename Barrier>
Dependency ranged_dependency(CommandBuffer& commands, const Barrier& barrier, const RangeList& bytes) {
  Dependency dependency = dependency_of(barrier);
  if (barrier.srcQueueFamilyIndex != barrier.dstQueueFamilyIndex) {
    dependency = {VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT, kAllAccesses, VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT,
                  kAllAccesses};
  }
  dependency.is_global = false;
  dependency.bytes = bytes.copy_to(commands.arena());
  return dependency;
}

void declare(CommandBuffer& commands, const char* name, const std::vector<Dependency>& dependencies,
             std::span<const exec::Event* const> events = {}) {
  if (dependencies.empty()) return;
  const observe::DeclaredBarrier barrier{name, commands.arena().copy(dependencies.data(), dependencies.size())};
  commands.record(exec::CommandKind::Control, name,
                  [barrier, events](exec::Executor& executor) { executor.declare_barrier(barrier, events); });
}

// A dependency is taken to hold for all that came before it, and not only for its source subpass.
std::vector<Dependency> dependencies_into(const RenderPass& pass, uint32_t subpass) {
  std::vector<Dependency> dependencies;
  if (subpass == 0) dependencies.push_back(kImplicitAtBegin);
  if (subpass == VK_SUBPASS_EXTERNAL) dependencies.push_back(kImplicitAtEnd);
  for (const SubpassDependency& given : pass.dependencies()) {
    if (given.destination == subpass && given.source != subpass) dependencies.push_back(dependency_of(given.masks));
  }
  return dependencies;
}

// Vulkan, "Render Pass Creation": it follows the dependencies from outside into any subpass that uses the attachment.
// Those into other subpasses are taken to count too, and all later work to be ordered after it.
Dependency initial_transition(CommandBuffer& commands, const RenderPassInstance& instance) {
  RangeList bytes;
  for_each_undefined_attachment(instance, [&](const format::Image& image, const VkImageSubresourceRange& range) {
    format::for_each_byte_run(image, range, true, bytes);
  });
  Dependency transition{.destination_stages = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT,
                        .destination_accesses = kAllAccesses,
                        .is_global = false,
                        .bytes = bytes.copy_to(commands.arena()),
                        .changes_layout = true,
                        .orders_only_transition = true};
  for (const SubpassDependency& given : instance.pass->dependencies()) {
    if (given.source != VK_SUBPASS_EXTERNAL && given.destination != instance.subpass_index) continue;
    transition.source_stages |= given.masks.srcStageMask;
    transition.source_accesses |= given.masks.srcAccessMask;
  }
  return transition;
}

}  // namespace

void declare_barrier(CommandBuffer& commands, const char* name, const VkDependencyInfo& info,
                     std::span<const exec::Event* const> events) {
  std::vector<Dependency> dependencies;
  for (const VkMemoryBarrier2& barrier : array_of(info.pMemoryBarriers, info.memoryBarrierCount)) {
    dependencies.push_back(dependency_of(barrier));
  }
  for (const VkBufferMemoryBarrier2& barrier : array_of(info.pBufferMemoryBarriers, info.bufferMemoryBarrierCount)) {
    const std::span<std::byte> range = object_of<Buffer>(barrier.buffer).range(barrier.offset, barrier.size);
    RangeList bytes;
    bytes(range.data(), range.size());
    dependencies.push_back(ranged_dependency(commands, barrier, bytes));
  }
  if (const auto* ranges =
          find_in_chain<VkMemoryRangeBarriersInfoKHR>(info.pNext, VK_STRUCTURE_TYPE_MEMORY_RANGE_BARRIERS_INFO_KHR)) {
    for (const auto& barrier : array_of(ranges->pMemoryRangeBarriers, ranges->memoryRangeBarrierCount)) {
      RangeList bytes;
      bytes(reinterpret_cast<const std::byte*>(barrier.addressRange.address), barrier.addressRange.size);
      dependencies.push_back(ranged_dependency(commands, barrier, bytes));
    }
  }
  for (const VkImageMemoryBarrier2& barrier : array_of(info.pImageMemoryBarriers, info.imageMemoryBarrierCount)) {
    RangeList bytes;
    for_each_barrier_run(object_of<Image>(barrier.image), barrier.subresourceRange, bytes);
    dependencies.push_back(ranged_dependency(commands, barrier, bytes));
    dependencies.back().changes_layout =
        barrier.oldLayout != barrier.newLayout && barrier.srcQueueFamilyIndex == barrier.dstQueueFamilyIndex;
  }
  declare(commands, name, dependencies, events);
}

void declare_barrier(CommandBuffer& commands, const char* name, const OriginalBarrier& barrier,
                     std::span<const exec::Event* const> events) {
  const VkPipelineStageFlags source = barrier.source_stages;
  const VkPipelineStageFlags destination = barrier.destination_stages;
  std::vector<VkMemoryBarrier2> memory{{.srcStageMask = source, .dstStageMask = destination}};
  for (const VkMemoryBarrier& given : barrier.memory) {
    memory.push_back({{}, nullptr, source, given.srcAccessMask, destination, given.dstAccessMask});
  }
  std::vector<VkBufferMemoryBarrier2> buffers;
  for (const VkBufferMemoryBarrier& given : barrier.buffers) {
    buffers.push_back({{},
                       nullptr,
                       source,
                       given.srcAccessMask,
                       destination,
                       given.dstAccessMask,
                       given.srcQueueFamilyIndex,
                       given.dstQueueFamilyIndex,
                       given.buffer,
                       given.offset,
                       given.size});
  }
  std::vector<VkImageMemoryBarrier2> images;
  for (const VkImageMemoryBarrier& given : barrier.images) {
    images.push_back({{},
                      nullptr,
                      source,
                      given.srcAccessMask,
                      destination,
                      given.dstAccessMask,
                      given.oldLayout,
                      given.newLayout,
                      given.srcQueueFamilyIndex,
                      given.dstQueueFamilyIndex,
                      given.image,
                      given.subresourceRange});
  }
  const VkDependencyInfo info{.memoryBarrierCount = static_cast<uint32_t>(memory.size()),
                              .pMemoryBarriers = memory.data(),
                              .bufferMemoryBarrierCount = static_cast<uint32_t>(buffers.size()),
                              .pBufferMemoryBarriers = buffers.data(),
                              .imageMemoryBarrierCount = static_cast<uint32_t>(images.size()),
                              .pImageMemoryBarriers = images.data()};
  declare_barrier(commands, name, info, events);
}

void declare_subpass_begin(CommandBuffer& commands, const RenderPassInstance& instance) {
  const bool is_first = instance.subpass_index == 0;
  std::vector<Dependency> dependencies = dependencies_into(*instance.pass, instance.subpass_index);
  const Dependency transition = initial_transition(commands, instance);
  if (!transition.bytes.empty()) dependencies.push_back(transition);
  declare(commands, "subpass dependency", dependencies);
  const observe::DeclaredAccesses position{.begins = is_first ? observe::PassPosition::FirstSubpass
                                                              : observe::PassPosition::LaterSubpass};
  commands.record(exec::CommandKind::Control, "subpass",
                  [position](exec::Executor& executor) { executor.declare_accesses(position); });
}

void declare_pass_end(CommandBuffer& commands, const RenderPassInstance& instance) {
  declare(commands, "subpass dependency", dependencies_into(*instance.pass, VK_SUBPASS_EXTERNAL));
}

}  // namespace scoria::api
