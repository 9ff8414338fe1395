#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <bit>
#include <cstdint>

#include "format/surface.h"
#include "raster/graphics_state.h"

namespace scoria::raster {

// One aspect of an image view.
struct Attachment {
  format::Surface surface;  // unused while its data is null
  VkAttachmentLoadOp load_op = VK_ATTACHMENT_LOAD_OP_LOAD;
  VkAttachmentStoreOp store_op = VK_ATTACHMENT_STORE_OP_STORE;
  VkClearValue clear_value{};
  VkResolveModeFlagBits resolve_mode = VK_RESOLVE_MODE_NONE;
  bool resolve_skips_transfer_function = false;
  format::Surface resolve_target;

  bool is_used() const { return surface.data != nullptr; }
};

// A fragment shading rate attachment. Each texel is the ShadingRate of a block of pixels.
struct RateAttachment {
  format::Surface surface;  // unused while its data is null
  uint32_t block_width_bits = 0;
  uint32_t block_height_bits = 0;

  bool is_used() const { return surface.data != nullptr; }
};

// Attachments are numbered: the colours, then these two.
inline constexpr uint32_t kDepthAttachment = kMaxColorAttachments;
inline constexpr uint32_t kStencilAttachment = kDepthAttachment + 1;
inline constexpr uint32_t kAttachmentCount = kStencilAttachment + 1;

// What vkCmdBeginRendering records. A resuming instance already has LOAD here, and a suspending one STORE and no
// resolves, so each is a whole pass.
struct Rendering {
  VkRect2D area{};
  uint32_t layer_count = 1;  // unused with a view mask
  uint32_t view_mask = 0;
  bool unrestricted_depth = false;  // floating-point depth may leave the range from 0 to 1
  // If not 0, single-sampled attachments are rendered with this many samples, and resolve to themselves.
  uint32_t rendered_samples = 0;
  bool resumes = false;
  bool suspends = false;
  std::array<Attachment, kAttachmentCount> attachments{};
  RateAttachment rate_attachment;

  uint32_t layers() const { return view_mask != 0 ? std::bit_width(view_mask) : layer_count; }
};

// What vkCmdClearAttachments records, for each attachment, aspect and rectangle.
struct AttachmentClear {
  uint32_t attachment = 0;
  VkClearValue value{};
  VkClearRect rect{};
};

}  // namespace scoria::raster
