#include "api/command/command_buffer.h"
#include "api/registry/entry_point.h"
#include "api/resource/buffer.h"
#include "api/resource/image.h"
#include "base/error.h"
#include "exec/executor.h"
#include "transfer/buffer_ops.h"
#include "transfer/image_copy.h"

namespace scoria::api {
namespace {

using exec::CommandKind;
using exec::Executor;

void fill_buffer(CommandBuffer& commands, Buffer& buffer, VkDeviceSize offset_bytes, VkDeviceSize size_bytes,
                 uint32_t word) {
  if (size_bytes == VK_WHOLE_SIZE) size_bytes = buffer.range(offset_bytes).size();
  size_bytes -= size_bytes % sizeof(word);
  std::byte* target = buffer.checked_range(offset_bytes, size_bytes);
  commands.record(CommandKind::Transfer, "vkCmdFillBuffer",
                  [=](Executor& executor) { transfer::fill_words(executor.workers(), target, size_bytes, word); });
}

void update_buffer(CommandBuffer& commands, Buffer& buffer, VkDeviceSize offset_bytes, VkDeviceSize size_bytes,
                   const void* data) {
  std::byte* target = buffer.checked_range(offset_bytes, size_bytes);
  const auto bytes = commands.arena().copy(static_cast<const std::byte*>(data), size_bytes);
  commands.record(CommandKind::Transfer, "vkCmdUpdateBuffer", [=](Executor& executor) {
    transfer::copy_bytes(executor.workers(), target, bytes.data(), bytes.size());
  });
}

void record_clear(CommandBuffer& commands, const char* name, const Image& image, const VkClearValue& value,
                  uint32_t count, const VkImageSubresourceRange* given) {
  const format::Image* storage = &image.bound_storage();
  if (image.format().is_compressed() || image.format().needs_ycbcr_conversion()) {
    fail_invalid("an image of format %d cannot be cleared", image.format().format);
  }
  const auto ranges = commands.arena().copy(given, count);
  for (VkImageSubresourceRange& range : ranges) range = image.resolve(range);
  commands.record(CommandKind::Transfer, name, [=](Executor& executor) {
    for (const VkImageSubresourceRange& range : ranges)
      transfer::clear_image(executor.workers(), *storage, range, value);
  });
}

void clear_color(CommandBuffer& commands, Image& image, VkImageLayout, const VkClearColorValue& color, uint32_t count,
                 const VkImageSubresourceRange* ranges) {
  record_clear(commands, "vkCmdClearColorImage", image, {.color = color}, count, ranges);
}

void clear_depth_stencil(CommandBuffer& commands, Image& image, VkImageLayout, const VkClearDepthStencilValue& value,
                         uint32_t count, const VkImageSubresourceRange* ranges) {
  record_clear(commands, "vkCmdClearDepthStencilImage", image, {.depthStencil = value}, count, ranges);
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCmdFillBuffer, fill_buffer), SCORIA_ENTRY(vkCmdUpdateBuffer, update_buffer),
                    SCORIA_ENTRY(vkCmdClearColorImage, clear_color),
                    SCORIA_ENTRY(vkCmdClearDepthStencilImage, clear_depth_stencil))

}  // namespace
}  // namespace scoria::api
