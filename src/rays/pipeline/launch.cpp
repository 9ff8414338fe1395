#include "rays/pipeline/launch.h"

#include <algorithm>
#include <bit>

#include "base/bits.h"
#include "base/settings.h"
#include "rays/pipeline/call_stack.h"

namespace scoria::rays {
namespace {

// The cost of rays varies widely across a picture.
constexpr uint32_t kTasksPerWorker = 128;
constexpr uint32_t kMaxBlockTiles = 8;  // along each side

Table find_table(runtime::AddressLookup& addresses, VkDeviceAddress address, VkDeviceSize size_bytes,
                 VkDeviceSize stride_bytes, const char* name) {
  if (address == 0) return {};
  const size_t live_bytes = size_bytes != 0 ? addresses.range(address, UINT32_MAX, {name}).size() : 0;
  return {reinterpret_cast<const std::byte*>(address), std::min<uint64_t>(stride_bytes, UINT32_MAX),
          static_cast<uint32_t>(std::min(size_bytes, live_bytes)), static_cast<uint32_t>(live_bytes)};
}

// As square as the launch allows.
uint32_t choose_tile_width(uint32_t lanes, uint32_t width, uint32_t height) {
  const uint32_t square = lanes > 16 ? 8 : 4;
  if (height < lanes / square) return lanes / std::bit_floor(height);
  return std::min(square, std::bit_floor(width));
}

}  // namespace

Launch::Launch(const Program& program, const VkTraceRaysIndirectCommand2KHR& command, const spirv::Resources& resources,
               runtime::AddressLookup& addresses, uint32_t worker_count)
    : program_(program),
      resources_(resources),
      tables_{find_table(addresses, command.raygenShaderRecordAddress, command.raygenShaderRecordSize, 0,
                         "the ray generation record"),
              find_table(addresses, command.missShaderBindingTableAddress, command.missShaderBindingTableSize,
                         command.missShaderBindingTableStride, "the table of miss shaders"),
              find_table(addresses, command.hitShaderBindingTableAddress, command.hitShaderBindingTableSize,
                         command.hitShaderBindingTableStride, "the table of hit groups"),
              find_table(addresses, command.callableShaderBindingTableAddress, command.callableShaderBindingTableSize,
                         command.callableShaderBindingTableStride, "the table of callable shaders")},
      size_{command.width, command.height, command.depth},
      lanes_(settings().subgroup_size),
      routines_(program.parts().shaders.size()) {
  const uint64_t invocations = saturating_product(uint64_t{size_[0]} * size_[1], size_[2]);
  if (invocations > kMaxLaunchInvocations) {
    fail_invalid("a launch of %ux%ux%u is past maxRayDispatchInvocationCount", size_[0], size_[1], size_[2]);
  }
  tile_[0] = choose_tile_width(lanes_, size_[0], size_[1]);
  tile_[1] = lanes_ / tile_[0];
  const uint64_t tiles_per_task = invocations / lanes_ / (kTasksPerWorker * worker_count);
  uint32_t side = 1;
  while (side < kMaxBlockTiles && 4 * side * side <= tiles_per_task) side *= 2;
  block_ = {tile_[0] * side, tile_[1] * side};
  block_counts_ = {divide_up(size_[0], block_[0]), divide_up(size_[1], block_[1])};
  block_count_ = block_counts_[0] * block_counts_[1] * size_[2];
  blocks_per_task_ = divide_up(block_count_, kTasksPerWorker * worker_count);
  tasks_ = {.count = divide_up(block_count_, blocks_per_task_), .cost = runtime::kUnknownCost};
}

const routine::Routine& Launch::find_routine(uint32_t shader, runtime::ThreadContext& context) const {
  const runtime::Untimed untimed(context);
  const RayShader& source = *program_.parts().shaders[shader];
  const routine::Routine& routine = source.routine_for(resources_, tile_[0]);
  // How often the others will run is not known.
  if (source.shader().stage() == ShaderStage::RayGeneration) {
    routine.expect_runs(uint64_t{size_[0]} * size_[1] * size_[2] / lanes_);
  }
  routines_[shader].store(&routine, std::memory_order_release);
  return routine;
}

uint32_t Launch::lanes_of_tile(uint32_t x, uint32_t y) const {
  const uint32_t row = UINT32_MAX >> (32 - std::min(tile_[0], size_[0] - x));
  uint32_t lanes = 0;
  for (uint32_t line = 0; line < std::min(tile_[1], size_[1] - y); ++line) lanes |= row << line * tile_[0];
  return lanes;
}

void Launch::run_task(uint32_t task, runtime::ThreadContext& context) const {
  CallStack stack(*this, context);
  const uint32_t end = std::min(block_count_, (task + 1) * blocks_per_task_);
  for (uint32_t block = task * blocks_per_task_; block < end; ++block) {
    const uint32_t left = block % block_counts_[0] * block_[0];
    const uint32_t top = block / block_counts_[0] % block_counts_[1] * block_[1];
    const uint32_t z = block / block_counts_[0] / block_counts_[1];
    for (uint32_t y = top; y < std::min(size_[1], top + block_[1]); y += tile_[1]) {
      for (uint32_t x = left; x < std::min(size_[0], left + block_[0]); x += tile_[0]) {
        if (!stack.generate_rays({x, y, z}, lanes_of_tile(x, y))) return;
        context.note_progress();
      }
    }
  }
}

}  // namespace scoria::rays
