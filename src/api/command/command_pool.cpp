#include <algorithm>
#include <span>
#include <unordered_set>
#include <utility>

#include "api/command/command_buffer.h"
#include "api/device/device.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"

namespace scoria::api {
namespace {

class CommandPool : public ObjectOf<VkCommandPool> {
 public:
  explicit CommandPool(const Allocator& allocator) : allocator_(allocator), spare_memory_(allocator_.callbacks()) {}
  ~CommandPool() {
    for (CommandBuffer* buffer : buffers_) allocator_.destroy(buffer);
  }

  CommandBuffer& allocate(Device& device, VkCommandBufferLevel level) {
    auto* buffer =
        allocator_.make<CommandBuffer>(VK_SYSTEM_ALLOCATION_SCOPE_OBJECT, device, level, allocator_.callbacks());
    try {
      buffers_.insert(buffer);
    } catch (...) {
      allocator_.destroy(buffer);
      throw;
    }
    buffer->arena().swap_memory(spare_memory_);
    return *buffer;
  }

  void free(CommandBuffer* buffer) noexcept {
    if (buffers_.erase(buffer) == 0) return;
    buffer->arena().swap_memory(spare_memory_);
    allocator_.destroy(buffer);
  }

  void trim() noexcept { spare_memory_.release(); }

  void reset(bool release_memory) noexcept {
    for (CommandBuffer* buffer : buffers_) buffer->reset(release_memory);
    if (release_memory) trim();
  }

 private:
  Allocator allocator_;
  std::unordered_set<CommandBuffer*> buffers_;
  // Of the buffer that was freed last. A program that allocates one for each frame would fault its pages in each time.
  Arena spare_memory_;
};

void create_pool(Device& device, const VkCommandPoolCreateInfo& /*info*/, const VkAllocationCallbacks* callbacks,
                 VkCommandPool& handle) {
  const Allocator allocator = device.allocator().overridden_by(callbacks);
  handle = allocator.make<CommandPool>(VK_SYSTEM_ALLOCATION_SCOPE_OBJECT, allocator)->handle();
}

void reset_pool(Device& /*device*/, CommandPool& pool, VkCommandPoolResetFlags flags) {
  pool.reset((flags & VK_COMMAND_POOL_RESET_RELEASE_RESOURCES_BIT) != 0);
}

void trim_pool(Device& /*device*/, CommandPool& pool, VkCommandPoolTrimFlags /*flags*/) { pool.trim(); }

void allocate_buffers(Device& device, const VkCommandBufferAllocateInfo& info, VkCommandBuffer* handles) {
  CommandPool& pool = object_of<CommandPool>(info.commandPool);
  const std::span buffers = array_of(handles, info.commandBufferCount);
  std::ranges::fill(buffers, VkCommandBuffer{});
  try {
    for (VkCommandBuffer& buffer : buffers) buffer = pool.allocate(device, info.level).handle();
  } catch (...) {
    for (VkCommandBuffer& buffer : buffers)
      pool.free(from_handle<CommandBuffer>(std::exchange(buffer, VkCommandBuffer{})));
    throw;
  }
}

void free_buffers(Device& /*device*/, CommandPool& pool, uint32_t count, const VkCommandBuffer* buffers) {
  for (const VkCommandBuffer buffer : array_of(buffers, count)) pool.free(from_handle<CommandBuffer>(buffer));
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCreateCommandPool, create_pool),
                    SCORIA_ENTRY(vkDestroyCommandPool, destroy_object<CommandPool>),
                    SCORIA_ENTRY(vkResetCommandPool, reset_pool), SCORIA_ENTRY(vkTrimCommandPool, trim_pool),
                    SCORIA_ENTRY(vkAllocateCommandBuffers, allocate_buffers),
                    SCORIA_ENTRY(vkFreeCommandBuffers, free_buffers))

}  // namespace
}  // namespace scoria::api
