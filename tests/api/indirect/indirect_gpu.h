#pragma once

#include <cstdint>
#include <vector>

#include "api/harness.h"
#include "api/harness/extended_gpu.h"
#include "gpu/generated_commands.h"

namespace scoria::test {

using Words = std::vector<uint32_t>;

inline constexpr VkShaderStageFlags kDrawStages = VK_SHADER_STAGE_VERTEX_BIT | VK_SHADER_STAGE_FRAGMENT_BIT;

// A device with generated commands, address commands, indirect copies and the restart index. They are all newer than
// the validation layer.
class IndirectGpu : public ExtendedGpu {
 public:
  static constexpr uint32_t kColumns = 16;

  explicit IndirectGpu(std::vector<Extension> extensions = {});

  // Each workgroup adds `factor` * value + bias to word number `slot` of binding 0. The push constants are those three
  // names, in the order slot, value, bias.
  static Spirv adding_shader(uint32_t factor);
  Pipeline adding_pipeline(const Buffer& words, uint32_t factor = 1, const void* next = &kIndirectlyBindable);

  // Draws a point in the column that the vertex's one attribute, a uint, names, plus the first push constant. Its
  // colour is (shade, the second push constant, gl_DrawID, gl_InstanceIndex). The stride is dynamic.
  static GraphicsPipelineInfo point_info(uint32_t shade);
  // One row of kColumns pixels, drawn with that pipeline bound and both push constants zero.
  std::vector<Rgba8> draw_row(const Pipeline& pipeline, const Recorder& draws);
  // The numbers from 0 to kColumns - 1.
  Buffer column_numbers();
};

struct Point {
  uint32_t column;
  Rgba8 color;
};

// What draw_row gives for those points.
std::vector<Rgba8> row_with(const std::vector<Point>& points);

// A part of a buffer, to its end unless told otherwise.
inline VkDeviceAddressRangeKHR range_of(const Buffer& buffer, VkDeviceSize offset = 0, VkDeviceSize size = 0) {
  return {buffer.address + offset, size != 0 ? size : buffer.size_bytes - offset};
}

inline VkStridedDeviceAddressRangeKHR strided(VkDeviceAddressRangeKHR range, VkDeviceSize stride_bytes) {
  return {range.address, range.size, stride_bytes};
}

// For adding_pipeline.
struct DispatchSequence {
  uint32_t shader = 0;
  uint32_t value = 1;
  VkDispatchIndirectCommand groups{1, 1, 1};
};

// Its sequence index is the slot.
GeneratedCommandsInfo dispatch_info(const std::vector<Pipeline>& pipelines, const Buffer& sequences);

// For point_info.
struct DrawSequence {
  uint32_t pipeline = 0;
  uint32_t shift = 0;
  VkBindVertexBufferIndirectCommandEXT vertices{};
  VkDeviceAddress indices = 0;
  uint32_t index_bytes = 0;
  uint32_t index_type = VK_INDEX_TYPE_UINT32;
  VkDrawIndexedIndirectCommand draw{1, 1, 0, 0, 0};
};

// Its sequence index is the second push constant.
GeneratedCommandsInfo draw_info(const std::vector<Pipeline>& pipelines, const Buffer& sequences);

// Records one indirect copy with those regions.
void copy_indirectly(Device& gpu, Commands commands, const Buffer& regions);

}  // namespace scoria::test
