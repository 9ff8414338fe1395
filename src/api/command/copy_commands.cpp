// Copies, blits and resolves. Each template takes the regions of either the original command or its *2 form.

#include "api/command/copy_commands.h"

#include "api/checks/declared_accesses.h"
#include "api/command/address_ranges.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "api/resource/buffer.h"
#include "api/resource/image.h"
#include "api/resource/image_regions.h"
#include "base/error.h"
#include "base/settings.h"
#include "transfer/blit.h"

namespace scoria::api {
namespace {

using transfer::ByteCopy;
using transfer::Direction;
using transfer::SurfaceCopy;

constexpr runtime::AddressUse kSource{"the source"};
constexpr runtime::AddressUse kDestination{"the destination", true};

// Each region is checked and turned into a plan (addresses, pitches and sizes) when it is recorded. This records one
// command that calls run(batch, plan) for each. It calls make_plans(add), which must call add(plan) for each plan.
template <typename Plan, typename MakePlans, typename Run>
void record_plans(CommandBuffer& commands, const char* name, const MakePlans& make_plans, Run run,
                  VkPipelineStageFlags2 stage = VK_PIPELINE_STAGE_2_COPY_BIT) {
  struct Link {
    Plan plan;
    const Link* next = nullptr;
  };
  const Link* first = nullptr;
  const Link** end = &first;
  make_plans([&](const Plan& plan) {
    Link* link = commands.arena().make<Link>(Link{plan});
    *end = link;
    end = &link->next;
  });
  if (settings().check_hazards) {
    TransferAccesses accesses;
    for (const Link* link = first; link != nullptr; link = link->next) accesses.add(link->plan);
    accesses.declare(commands, stage);
  }
  commands.record_transfer(name, [first, run](runtime::Batch& batch) {
    for (const Link* link = first; link != nullptr; link = link->next) {
      // No barrier can stand between two regions, so where their targets overlap, the later one must win.
      if (link != first) batch.finish();
      run(batch, link->plan);
    }
  });
}

constexpr auto kRunCopy = [](runtime::Batch& batch, const SurfaceCopy& copy) { transfer::run_copy(batch, copy); };

template <typename Region>
void copy_buffer(CommandBuffer& commands, Buffer& source, Buffer& target, uint32_t count, const Region* regions) {
  const std::span copies = commands.arena().make_array<ByteCopy>(count);
  for (uint32_t i = 0; i < count; ++i) {
    const Region& region = regions[i];
    copies[i] = {target.checked_range(region.dstOffset, region.size),
                 source.checked_range(region.srcOffset, region.size), region.size};
  }
  record_byte_copies(commands, "vkCmdCopyBuffer", copies, transfer::CopyOrder::AsGiven);
}

void copy_memory(CommandBuffer& commands, const VkCopyDeviceMemoryInfoKHR& info) {
  const std::span copies = commands.arena().make_array<ByteCopy>(info.regionCount);
  for (uint32_t i = 0; i < info.regionCount; ++i) {
    const VkDeviceMemoryCopyKHR& region = info.pRegions[i];
    const VkDeviceSize size_bytes = region.srcRange.size;
    copies[i] = {checked_start(commands, region.dstRange, size_bytes, kDestination),
                 checked_start(commands, region.srcRange, size_bytes, kSource), size_bytes};
  }
  record_byte_copies(commands, "vkCmdCopyMemoryKHR", copies, transfer::CopyOrder::AsGiven);
}

template <typename Region>
void copy_image(CommandBuffer& commands, Image& source, VkImageLayout, Image& target, VkImageLayout, uint32_t count,
                const Region* regions) {
  const auto make_plans = [&](const auto& add) {
    for (const Region& region : array_of(regions, count)) plan_image_region(source, target, region, add);
  };
  record_plans<SurfaceCopy>(commands, "vkCmdCopyImage", make_plans, kRunCopy);
}

// `memory` is as for transfer::plan_memory_copy.
template <typename Region>
SurfaceCopy plan_with_memory(Direction direction, const Image& image, const Region& region, uint32_t row_length,
                             uint32_t image_height, FunctionRef<std::byte*(uint64_t size_bytes)> memory) {
  const VkBufferImageCopy resolved = {
      0, row_length, image_height, image.resolve(region.imageSubresource), region.imageOffset, region.imageExtent};
  return transfer::plan_memory_copy(direction, image.bound_storage(), resolved, memory);
}

template <typename Region>
void copy_with_buffer(CommandBuffer& commands, Direction direction, const Buffer& buffer, const Image& image,
                      std::span<const Region> regions) {
  const auto make_plans = [&](const auto& add) {
    for (const Region& region : regions) {
      add(plan_with_memory(direction, image, region, region.bufferRowLength, region.bufferImageHeight,
                           [&](uint64_t size_bytes) { return buffer.checked_range(region.bufferOffset, size_bytes); }));
    }
  };
  const char* name = direction == Direction::ToImage ? "vkCmdCopyBufferToImage" : "vkCmdCopyImageToBuffer";
  record_plans<SurfaceCopy>(commands, name, make_plans, kRunCopy);
}

template <Direction kDirection>
void copy_with_memory(CommandBuffer& commands, const VkCopyDeviceMemoryImageInfoKHR& info) {
  constexpr bool kToImage = kDirection == Direction::ToImage;
  const Image& image = object_of<Image>(info.image);
  const auto make_plans = [&](const auto& add) {
    for (const VkDeviceMemoryImageCopyKHR& region : array_of(info.pRegions, info.regionCount)) {
      // The extent decides, as on a GPU: programs give too small a size where they copy VK_REMAINING_ARRAY_LAYERS.
      const auto memory = [&](uint64_t size_bytes) {
        return commands.addresses().checked_range(region.addressRange.address, size_bytes,
                                                  kToImage ? kSource : kDestination);
      };
      add(plan_with_memory(kDirection, image, region, region.addressRowLength, region.addressImageHeight, memory));
    }
  };
  record_plans<SurfaceCopy>(commands, kToImage ? "vkCmdCopyMemoryToImageKHR" : "vkCmdCopyImageToMemoryKHR", make_plans,
                            kRunCopy);
}

template <typename Region>
void copy_buffer_to_image(CommandBuffer& commands, Buffer& buffer, Image& image, VkImageLayout, uint32_t count,
                          const Region* regions) {
  copy_with_buffer(commands, Direction::ToImage, buffer, image, array_of(regions, count));
}

template <typename Region>
void copy_image_to_buffer(CommandBuffer& commands, Image& image, VkImageLayout, Buffer& buffer, uint32_t count,
                          const Region* regions) {
  copy_with_buffer(commands, Direction::FromImage, buffer, image, array_of(regions, count));
}

template <typename Region>
void blit_image(CommandBuffer& commands, Image& source, VkImageLayout, Image& target, VkImageLayout, uint32_t count,
                const Region* regions, VkFilter filter) {
  const auto make_plans = [&](const auto& add) {
    for (const Region& region : array_of(regions, count)) {
      for_each_aspect(
          source, target, region, [&](const VkImageSubresourceLayers& from, const VkImageSubresourceLayers& to) {
            const VkImageBlit blit = {
                from, {region.srcOffsets[0], region.srcOffsets[1]}, to, {region.dstOffsets[0], region.dstOffsets[1]}};
            add(transfer::plan_blit(source.bound_storage(), target.bound_storage(), blit, filter));
          });
    }
  };
  record_plans<transfer::Blit>(commands, "vkCmdBlitImage", make_plans, &transfer::run_blit,
                               VK_PIPELINE_STAGE_2_BLIT_BIT);
}

constexpr VkResolveImageModeInfoKHR kDefaultResolve{.resolveMode = VK_RESOLVE_MODE_AVERAGE_BIT,
                                                    .stencilResolveMode = VK_RESOLVE_MODE_SAMPLE_ZERO_BIT};

template <typename Region>
void resolve_regions(CommandBuffer& commands, const Image& source, const Image& target, std::span<const Region> regions,
                     const VkResolveImageModeInfoKHR& modes) {
  const bool skips_transfer_function = (modes.flags & VK_RESOLVE_IMAGE_SKIP_TRANSFER_FUNCTION_BIT_KHR) != 0;
  const auto mode_of = [usual = modes.resolveMode, stencil = modes.stencilResolveMode](const SurfaceCopy& copy) {
    return copy.source.format->has_stencil() ? stencil : usual;
  };
  const auto make_plans = [&](const auto& add) {
    for (const Region& region : regions) {
      plan_image_region(source, target, region, [&](SurfaceCopy copy) {
        if (mode_of(copy) == VK_RESOLVE_MODE_NONE) fail_invalid("an aspect to be resolved has no resolve mode");
        if (skips_transfer_function) copy.source = transfer::without_transfer_function(copy.source);
        add(copy);
      });
    }
  };
  record_plans<SurfaceCopy>(
      commands, "vkCmdResolveImage", make_plans,
      [mode_of](runtime::Batch& batch, const SurfaceCopy& copy) { transfer::run_resolve(batch, copy, mode_of(copy)); },
      VK_PIPELINE_STAGE_2_RESOLVE_BIT);
}

void resolve_image(CommandBuffer& commands, Image& source, VkImageLayout, Image& target, VkImageLayout, uint32_t count,
                   const VkImageResolve* regions) {
  resolve_regions(commands, source, target, array_of(regions, count), kDefaultResolve);
}

void copy_buffer_2(CommandBuffer& commands, const VkCopyBufferInfo2& info) {
  copy_buffer(commands, object_of<Buffer>(info.srcBuffer), object_of<Buffer>(info.dstBuffer), info.regionCount,
              info.pRegions);
}

void copy_image_2(CommandBuffer& commands, const VkCopyImageInfo2& info) {
  copy_image(commands, object_of<Image>(info.srcImage), info.srcImageLayout, object_of<Image>(info.dstImage),
             info.dstImageLayout, info.regionCount, info.pRegions);
}

void copy_buffer_to_image_2(CommandBuffer& commands, const VkCopyBufferToImageInfo2& info) {
  copy_buffer_to_image(commands, object_of<Buffer>(info.srcBuffer), object_of<Image>(info.dstImage),
                       info.dstImageLayout, info.regionCount, info.pRegions);
}

void copy_image_to_buffer_2(CommandBuffer& commands, const VkCopyImageToBufferInfo2& info) {
  copy_image_to_buffer(commands, object_of<Image>(info.srcImage), info.srcImageLayout,
                       object_of<Buffer>(info.dstBuffer), info.regionCount, info.pRegions);
}

void blit_image_2(CommandBuffer& commands, const VkBlitImageInfo2& info) {
  blit_image(commands, object_of<Image>(info.srcImage), info.srcImageLayout, object_of<Image>(info.dstImage),
             info.dstImageLayout, info.regionCount, info.pRegions, info.filter);
}

void resolve_image_2(CommandBuffer& commands, const VkResolveImageInfo2& info) {
  const auto* modes =
      find_in_chain<VkResolveImageModeInfoKHR>(info.pNext, VK_STRUCTURE_TYPE_RESOLVE_IMAGE_MODE_INFO_KHR);
  resolve_regions(commands, object_of<Image>(info.srcImage), object_of<Image>(info.dstImage),
                  array_of(info.pRegions, info.regionCount), modes != nullptr ? *modes : kDefaultResolve);
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCmdCopyBuffer, copy_buffer<VkBufferCopy>),
                    SCORIA_ENTRY(vkCmdCopyBuffer2, copy_buffer_2), SCORIA_ENTRY(vkCmdCopyMemoryKHR, copy_memory),
                    SCORIA_ENTRY(vkCmdCopyImage, copy_image<VkImageCopy>), SCORIA_ENTRY(vkCmdCopyImage2, copy_image_2),
                    SCORIA_ENTRY(vkCmdCopyBufferToImage, copy_buffer_to_image<VkBufferImageCopy>),
                    SCORIA_ENTRY(vkCmdCopyBufferToImage2, copy_buffer_to_image_2),
                    SCORIA_ENTRY(vkCmdCopyImageToBuffer, copy_image_to_buffer<VkBufferImageCopy>),
                    SCORIA_ENTRY(vkCmdCopyImageToBuffer2, copy_image_to_buffer_2),
                    SCORIA_ENTRY(vkCmdCopyMemoryToImageKHR, copy_with_memory<Direction::ToImage>),
                    SCORIA_ENTRY(vkCmdCopyImageToMemoryKHR, copy_with_memory<Direction::FromImage>),
                    SCORIA_ENTRY(vkCmdBlitImage, blit_image<VkImageBlit>), SCORIA_ENTRY(vkCmdBlitImage2, blit_image_2),
                    SCORIA_ENTRY(vkCmdResolveImage, resolve_image), SCORIA_ENTRY(vkCmdResolveImage2, resolve_image_2))

}  // namespace

void record_byte_copies(CommandBuffer& commands, const char* name, std::span<const ByteCopy> copies,
                        transfer::CopyOrder order) {
  if (settings().check_hazards) {
    TransferAccesses accesses;
    for (const ByteCopy& copy : copies) {
      accesses.reads(copy.source, copy.size_bytes);
      accesses.writes(copy.target, copy.size_bytes);
    }
    accesses.declare(commands, VK_PIPELINE_STAGE_2_COPY_BIT);
  }
  commands.record_transfer(name, [=](runtime::Batch& batch) { transfer::copy_ranges(batch, copies, order); });
}

void record_surface_copy(CommandBuffer& commands, const char* name, const SurfaceCopy& copy) {
  record_plans<SurfaceCopy>(commands, name, [&](const auto& add) { add(copy); }, kRunCopy);
}

}  // namespace scoria::api
