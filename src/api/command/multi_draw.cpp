// VK_EXT_multi_draw: many ranges of vertices or indices in one draw.

#include <cstring>
#include <span>

#include "api/command/draw_commands.h"
#include "api/registry/entry_point.h"
#include "api/registry/properties.h"

namespace scoria::api {
namespace {

using raster::DrawRange;
using raster::DrawSource;

template <typename Info, typename ToRange>
const DrawSource* copy_ranges(Arena& arena, const Info* infos, uint32_t count, uint32_t stride_bytes,
                              ToRange to_range) {
  const std::span<DrawRange> ranges = arena.make_array<DrawRange>(count);
  for (uint32_t i = 0; i < count; ++i) {
    Info info;
    std::memcpy(&info, reinterpret_cast<const std::byte*>(infos) + size_t{i} * stride_bytes, sizeof(info));
    ranges[i] = to_range(info);
    ranges[i].draw_index = i;
  }
  return arena.make<DrawSource>(DrawSource{.data = reinterpret_cast<const std::byte*>(ranges.data()),
                                           .stride_bytes = sizeof(DrawRange),
                                           .draw_count = count});
}

void draw_multi(CommandBuffer& commands, uint32_t count, const VkMultiDrawInfoEXT* infos, uint32_t instances,
                uint32_t first_instance, uint32_t stride_bytes) {
  const auto to_range = [&](const VkMultiDrawInfoEXT& info) {
    return DrawRange{info.vertexCount, instances, info.firstVertex, 0, first_instance};
  };
  record_draw(commands, "vkCmdDrawMultiEXT", Indexed::No, {},
              copy_ranges(commands.arena(), infos, count, stride_bytes, to_range));
}

void draw_multi_indexed(CommandBuffer& commands, uint32_t count, const VkMultiDrawIndexedInfoEXT* infos,
                        uint32_t instances, uint32_t first_instance, uint32_t stride_bytes,
                        const int32_t* vertex_offset) {
  const auto to_range = [&](const VkMultiDrawIndexedInfoEXT& info) {
    return DrawRange{info.indexCount, instances, info.firstIndex,
                     vertex_offset != nullptr ? *vertex_offset : info.vertexOffset, first_instance};
  };
  record_draw(commands, "vkCmdDrawMultiIndexedEXT", Indexed::Yes, {},
              copy_ranges(commands.arena(), infos, count, stride_bytes, to_range));
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCmdDrawMultiEXT, draw_multi),
                    SCORIA_ENTRY(vkCmdDrawMultiIndexedEXT, draw_multi_indexed))

}  // namespace

void fill_properties(VkPhysicalDeviceMultiDrawPropertiesEXT& properties) { properties.maxMultiDrawCount = 2048; }

}  // namespace scoria::api
