// The specification's "Clear Commands": filling and updating buffers, and clearing images and attachments.

#include <span>

#include "api/checks/declared_accesses.h"
#include "api/command/address_ranges.h"
#include "api/command/command_buffer.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "api/resource/buffer.h"
#include "api/resource/image.h"
#include "base/error.h"
#include "base/settings.h"
#include "exec/executor.h"
#include "format/surface_bytes.h"
#include "raster/rendering.h"
#include "transfer/buffer_ops.h"
#include "transfer/image_copy.h"

namespace scoria::api {
namespace {

using exec::CommandKind;
using exec::Executor;

constexpr runtime::AddressUse kDestination{"the destination", true};

void record_fill(CommandBuffer& commands, const char* name, std::byte* target, VkDeviceSize size_bytes, uint32_t word) {
  size_bytes -= size_bytes % sizeof(word);
  if (settings().check_hazards) declare_buffer_clear(commands, target, size_bytes);
  commands.record_transfer(name, [=](runtime::Batch& batch) { transfer::fill_words(batch, target, size_bytes, word); });
}

void fill_buffer(CommandBuffer& commands, Buffer& buffer, VkDeviceSize offset_bytes, VkDeviceSize size_bytes,
                 uint32_t word) {
  if (size_bytes == VK_WHOLE_SIZE) size_bytes = buffer.range(offset_bytes).size();
  record_fill(commands, "vkCmdFillBuffer", buffer.checked_range(offset_bytes, size_bytes), size_bytes, word);
}

void fill_memory(CommandBuffer& commands, const VkDeviceAddressRangeKHR& range, VkAddressCommandFlagsKHR /*flags*/,
                 uint32_t word) {
  record_fill(commands, "vkCmdFillMemoryKHR", checked_start(commands, range, range.size, kDestination), range.size,
              word);
}

void record_update(CommandBuffer& commands, const char* name, std::byte* target, VkDeviceSize size_bytes,
                   const void* data) {
  const auto bytes = commands.arena().copy(static_cast<const std::byte*>(data), size_bytes);
  if (settings().check_hazards) declare_buffer_clear(commands, target, size_bytes);
  commands.record_transfer(
      name, [=](runtime::Batch& batch) { transfer::copy_bytes(batch, target, bytes.data(), bytes.size()); });
}

void update_buffer(CommandBuffer& commands, Buffer& buffer, VkDeviceSize offset_bytes, VkDeviceSize size_bytes,
                   const void* data) {
  record_update(commands, "vkCmdUpdateBuffer", buffer.checked_range(offset_bytes, size_bytes), size_bytes, data);
}

void update_memory(CommandBuffer& commands, const VkDeviceAddressRangeKHR& range, VkAddressCommandFlagsKHR /*flags*/,
                   VkDeviceSize size_bytes, const void* data) {
  record_update(commands, "vkCmdUpdateMemoryKHR", checked_start(commands, range, size_bytes, kDestination), size_bytes,
                data);
}

void record_image_clear(CommandBuffer& commands, const char* name, const Image& image, const VkClearValue& value,
                        uint32_t count, const VkImageSubresourceRange* given) {
  const format::Image* storage = &image.bound_storage();
  if (image.format().is_compressed() || image.format().needs_ycbcr_conversion()) {
    fail_invalid("an image of format %d cannot be cleared", image.format().format);
  }
  const auto ranges = commands.arena().copy(given, count);
  for (VkImageSubresourceRange& range : ranges) range = image.resolve(range);
  if (settings().check_hazards) {
    TransferAccesses accesses;
    for (const VkImageSubresourceRange& range : ranges)
      format::for_each_byte_run(*storage, range, false, accesses.writes);
    accesses.declare(commands, VK_PIPELINE_STAGE_2_CLEAR_BIT);
  }
  commands.record_transfer(name, [=](runtime::Batch& batch) {
    for (const VkImageSubresourceRange& range : ranges) transfer::clear_image(batch, *storage, range, value);
  });
}

void clear_color(CommandBuffer& commands, Image& image, VkImageLayout, const VkClearColorValue& color, uint32_t count,
                 const VkImageSubresourceRange* ranges) {
  record_image_clear(commands, "vkCmdClearColorImage", image, {.color = color}, count, ranges);
}

void clear_depth_stencil(CommandBuffer& commands, Image& image, VkImageLayout, const VkClearDepthStencilValue& value,
                         uint32_t count, const VkImageSubresourceRange* ranges) {
  record_image_clear(commands, "vkCmdClearDepthStencilImage", image, {.depthStencil = value}, count, ranges);
}

void record_attachment_clear(CommandBuffer& commands, uint32_t attachment, const VkClearValue& value,
                             std::span<const VkClearRect> rects) {
  commands.record(CommandKind::ClearAttachments, "vkCmdClearAttachments", [=](Executor& executor) {
    for (const VkClearRect& rect : rects) executor.clear_attachment({attachment, value, rect});
  });
}

void clear_attachments(CommandBuffer& commands, uint32_t attachment_count, const VkClearAttachment* attachments,
                       uint32_t rect_count, const VkClearRect* rects) {
  const std::span<const VkClearRect> kept = commands.arena().copy(rects, rect_count);
  for (const VkClearAttachment& clear : array_of(attachments, attachment_count)) {
    if ((clear.aspectMask & VK_IMAGE_ASPECT_COLOR_BIT) != 0 && clear.colorAttachment < raster::kMaxColorAttachments) {
      record_attachment_clear(commands, clear.colorAttachment, clear.clearValue, kept);
    }
    if ((clear.aspectMask & VK_IMAGE_ASPECT_DEPTH_BIT) != 0) {
      record_attachment_clear(commands, raster::kDepthAttachment, clear.clearValue, kept);
    }
    if ((clear.aspectMask & VK_IMAGE_ASPECT_STENCIL_BIT) != 0) {
      record_attachment_clear(commands, raster::kStencilAttachment, clear.clearValue, kept);
    }
  }
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCmdFillBuffer, fill_buffer), SCORIA_ENTRY(vkCmdUpdateBuffer, update_buffer),
                    SCORIA_ENTRY(vkCmdFillMemoryKHR, fill_memory), SCORIA_ENTRY(vkCmdUpdateMemoryKHR, update_memory),
                    SCORIA_ENTRY(vkCmdClearColorImage, clear_color),
                    SCORIA_ENTRY(vkCmdClearDepthStencilImage, clear_depth_stencil),
                    SCORIA_ENTRY(vkCmdClearAttachments, clear_attachments))

}  // namespace
}  // namespace scoria::api
