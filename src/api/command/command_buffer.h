#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "api/command/resource_bindings.h"
#include "api/device/object.h"
#include "exec/command_list.h"
#include "exec/executor.h"
#include "runtime/address_lookup.h"

namespace scoria::api {

class ComputeProgram;
class Device;
class GraphicsRecorder;
struct RenderPassInstance;

inline constexpr uint32_t kMaxDescriptorBuffers = 8;

// What has been bound or begun so far. Only recording uses it: each command takes its own copy of what it needs.
struct RecordingState {
  ResourceBindings graphics_resources;
  ResourceBindings compute_resources;
  ResourceBindings ray_resources;
  std::array<VkDeviceAddress, kMaxDescriptorBuffers> descriptor_buffers{};
  const ComputeProgram* compute_program = nullptr;
  const rays::Program* ray_program = nullptr;
  RenderPassInstance* render_pass = nullptr;     // in the arena; null under dynamic rendering
  const raster::Rendering* rendering = nullptr;  // the one that began last

  // Calls visit(ResourceBindings&) for each bind point that one of the stages belongs to.
  template <typename Visit>
  void for_each_bind_point(VkShaderStageFlags stages, Visit&& visit) {
    if ((stages & kGraphicsStageBits) != 0) visit(graphics_resources);
    if ((stages & VK_SHADER_STAGE_COMPUTE_BIT) != 0) visit(compute_resources);
    if ((stages & kRayStageBits) != 0) visit(ray_resources);
  }
};

class CommandBuffer : public ObjectOf<VkCommandBuffer> {
 public:
  // The callbacks, if any, must outlive it.
  CommandBuffer(Device& device, VkCommandBufferLevel level, const VkAllocationCallbacks* callbacks);
  ~CommandBuffer();

  Device& device() const { return device_; }
  bool is_secondary() const { return level_ == VK_COMMAND_BUFFER_LEVEL_SECONDARY; }

  exec::CommandList& list() { return list_; }
  Arena& arena() { return list_.arena(); }
  // As exec::CommandList::record.
  template <typename... Arguments>
  void record(Arguments&&... arguments) {
    list_.record(std::forward<Arguments>(arguments)...);
  }

  // Records a command of kind Transfer, which calls work(runtime::Batch&).
  template <typename Work>
  void record_transfer(const char* name, Work work) {
    record(exec::CommandKind::Transfer, name, [work](exec::Executor& executor) { executor.transfer(work); });
  }

  runtime::AddressLookup& addresses() { return addresses_; }

  RecordingState& state() { return state_; }
  GraphicsRecorder& graphics() { return graphics_ != nullptr ? *graphics_ : start_graphics(); }
  // Goes on from the state of another command buffer, whose arena must outlive this one's. `graphics` may be null.
  void inherit_state(const RecordingState& state, const GraphicsRecorder* graphics);

  // What a draw or a dispatch recorded now gives its shaders. It lives in the arena.
  const spirv::Resources& graphics_resources() { return state_.graphics_resources.snapshot(arena()); }
  const spirv::Resources& compute_resources() { return state_.compute_resources.snapshot(arena()); }

  // Throws Error unless the recording has ended and succeeded, so that a buffer with commands missing never runs.
  const exec::CommandList& executable_list() const;

  void begin(const VkCommandBufferBeginInfo& info);
  VkResult end();
  void reset(bool release_memory) noexcept;
  // A vkCmd* has failed. The first such result is what end() returns.
  void note_failure(VkResult result) noexcept;

 private:
  GraphicsRecorder& start_graphics();

  Device& device_;
  VkCommandBufferLevel level_;
  exec::CommandList list_;
  runtime::AddressLookup addresses_;
  RecordingState state_;
  GraphicsRecorder* graphics_ = nullptr;  // in the arena, made on first use
  VkResult recording_result_ = VK_SUCCESS;
  bool ended_ = false;
  uint64_t begun_ns_ = 0;  // 0 unless there is a trace
};

}  // namespace scoria::api
