#include "gpu/commands.h"

#include "gpu/check.h"

namespace scoria::gpu {
namespace {

constexpr VkAccessFlags kAnyAccess = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT;

VkRenderingAttachmentInfo attachment(const Image& image, VkAttachmentLoadOp load_op, VkClearValue clear) {
  return {.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
          .imageView = image.view,
          .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
          .loadOp = load_op,
          .storeOp = VK_ATTACHMENT_STORE_OP_STORE,
          .clearValue = clear};
}

VkImageSubresourceLayers layers_of(const Image& image, ImagePart part) {
  const VkImageAspectFlags first_aspect = image.aspects & (~image.aspects + 1);
  return {part.aspect ? part.aspect : first_aspect, part.level, 0, image.info.layers};
}

VkBufferImageCopy copy_region(const Image& image, ImagePart part) {
  return {.imageSubresource = layers_of(image, part), .imageExtent = image.extent(part.level)};
}

VkOffset3D far_corner(const Image& image, uint32_t level) {
  const VkExtent3D extent = image.extent(level);
  return {static_cast<int32_t>(extent.width), static_cast<int32_t>(extent.height), static_cast<int32_t>(extent.depth)};
}

}  // namespace

void Commands::bind(const Pipeline& pipeline, const DescriptorSet& set) const {
  vkCmdBindPipeline(handle_, pipeline.bind_point, pipeline);
  if (set.handle) vkCmdBindDescriptorSets(handle_, pipeline.bind_point, pipeline.layout, 0, 1, &set.handle, 0, nullptr);
}

void Commands::bind_vertices(const Buffer& vertices, uint32_t binding) const {
  const VkDeviceSize offset = 0;
  vkCmdBindVertexBuffers(handle_, binding, 1, &vertices.handle, &offset);
}

void Commands::dispatch(const Pipeline& pipeline, uint32_t x, uint32_t y, uint32_t z) const {
  bind(pipeline);
  vkCmdDispatch(handle_, x, y, z);
}

void Commands::draw(const Pipeline& pipeline, uint32_t vertex_count, uint32_t instance_count) const {
  bind(pipeline);
  vkCmdDraw(handle_, vertex_count, instance_count, 0, 0);
}

void Commands::begin_rendering(const RenderingInfo& info) const {
  std::vector<VkRenderingAttachmentInfo> colors;
  colors.reserve(info.colors.size());
  for (const Image& color : info.colors) colors.push_back(attachment(color, info.load_op, {.color = info.clear_color}));
  if (info.resolve.handle) {
    colors.at(0).resolveMode = VK_RESOLVE_MODE_AVERAGE_BIT;
    colors.at(0).resolveImageView = info.resolve.view;
    colors.at(0).resolveImageLayout = VK_IMAGE_LAYOUT_GENERAL;
  }
  const VkRenderingAttachmentInfo depth = attachment(info.depth, info.load_op, {.depthStencil = info.clear_depth});
  const ImageInfo& first = info.colors.empty() ? info.depth.info : info.colors.front().info;
  const VkRenderingInfo rendering{
      .sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
      .flags = info.flags,
      .renderArea = {{0, 0}, {first.width, first.height}},
      .layerCount = first.layers,
      .viewMask = info.view_mask,
      .colorAttachmentCount = count_of(colors),
      .pColorAttachments = colors.data(),
      .pDepthAttachment = info.depth.aspects & VK_IMAGE_ASPECT_DEPTH_BIT ? &depth : nullptr,
      .pStencilAttachment = info.depth.aspects & VK_IMAGE_ASPECT_STENCIL_BIT ? &depth : nullptr};
  set_viewport(first.width, first.height);
  vkCmdBeginRendering(handle_, &rendering);
}

void Commands::set_viewport(uint32_t width, uint32_t height) const {
  const VkViewport viewport{0, 0, static_cast<float>(width), static_cast<float>(height), 0, 1};
  const VkRect2D scissor{{0, 0}, {width, height}};
  vkCmdSetViewport(handle_, 0, 1, &viewport);
  vkCmdSetScissor(handle_, 0, 1, &scissor);
}

void Commands::barrier() const {
  const VkMemoryBarrier memory{.sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER,
                               .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
                               .dstAccessMask = kAnyAccess | VK_ACCESS_HOST_READ_BIT};
  vkCmdPipelineBarrier(handle_, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                       VK_PIPELINE_STAGE_ALL_COMMANDS_BIT | VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &memory, 0, nullptr, 0,
                       nullptr);
}

void Commands::transition(VkImage image, const VkImageSubresourceRange& range, VkImageLayout from,
                          VkImageLayout to) const {
  const VkImageMemoryBarrier change{.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                    .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
                                    .dstAccessMask = kAnyAccess,
                                    .oldLayout = from,
                                    .newLayout = to,
                                    .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                    .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                    .image = image,
                                    .subresourceRange = range};
  vkCmdPipelineBarrier(handle_, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0, nullptr,
                       0, nullptr, 1, &change);
}

void Commands::copy(const Buffer& from, const Image& to, ImagePart part) const {
  const VkBufferImageCopy region = copy_region(to, part);
  vkCmdCopyBufferToImage(handle_, from, to, VK_IMAGE_LAYOUT_GENERAL, 1, &region);
}

void Commands::copy(const Image& from, const Buffer& to, ImagePart part) const {
  const VkBufferImageCopy region = copy_region(from, part);
  vkCmdCopyImageToBuffer(handle_, from, VK_IMAGE_LAYOUT_GENERAL, to, 1, &region);
}

void Commands::generate_mipmaps(const Image& image) const {
  for (uint32_t level = 1; level < image.info.levels; ++level) {
    const VkImageBlit region{.srcSubresource = layers_of(image, {level - 1}),
                             .srcOffsets = {{}, far_corner(image, level - 1)},
                             .dstSubresource = layers_of(image, {level}),
                             .dstOffsets = {{}, far_corner(image, level)}};
    barrier();
    vkCmdBlitImage(handle_, image, VK_IMAGE_LAYOUT_GENERAL, image, VK_IMAGE_LAYOUT_GENERAL, 1, &region,
                   VK_FILTER_LINEAR);
  }
}

}  // namespace scoria::gpu
