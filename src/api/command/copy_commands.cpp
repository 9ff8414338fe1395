// Copies, blits and resolves. Each template takes the regions of either the original command or its *2 form.

#include "api/checks/declared_accesses.h"
#include "api/command/command_buffer.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "api/resource/buffer.h"
#include "api/resource/image.h"
#include "api/resource/image_regions.h"
#include "base/settings.h"
#include "transfer/blit.h"
#include "transfer/buffer_ops.h"

namespace scoria::api {
namespace {

using transfer::Direction;
using transfer::SurfaceCopy;

struct ByteCopy {
  std::byte* target;
  const std::byte* source;
  VkDeviceSize size_bytes;
};

void add_accesses(TransferAccesses& accesses, const ByteCopy& copy) {
  accesses.reads(copy.source, copy.size_bytes);
  accesses.writes(copy.target, copy.size_bytes);
}

template <typename Plan>
void add_accesses(TransferAccesses& accesses, const Plan& plan) {
  accesses.add(plan);
}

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
    for (const Link* link = first; link != nullptr; link = link->next) add_accesses(accesses, link->plan);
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
  const auto make_plans = [&](const auto& add) {
    for (const Region& region : array_of(regions, count)) {
      add({target.checked_range(region.dstOffset, region.size), source.checked_range(region.srcOffset, region.size),
           region.size});
    }
  };
  record_plans<ByteCopy>(commands, "vkCmdCopyBuffer", make_plans, [](runtime::Batch& batch, const ByteCopy& copy) {
    transfer::copy_bytes(batch, copy.target, copy.source, copy.size_bytes);
  });
}

template <typename Region>
void copy_image(CommandBuffer& commands, Image& source, VkImageLayout, Image& target, VkImageLayout, uint32_t count,
                const Region* regions) {
  const auto make_plans = [&](const auto& add) {
    for (const Region& region : array_of(regions, count)) plan_image_region(source, target, region, add);
  };
  record_plans<SurfaceCopy>(commands, "vkCmdCopyImage", make_plans, kRunCopy);
}

template <typename Region>
void copy_with_buffer(CommandBuffer& commands, Direction direction, const Buffer& buffer, const Image& image,
                      std::span<const Region> regions) {
  const auto make_plans = [&](const auto& add) {
    for (const Region& region : regions) {
      const VkBufferImageCopy resolved = {0,
                                          region.bufferRowLength,
                                          region.bufferImageHeight,
                                          image.resolve(region.imageSubresource),
                                          region.imageOffset,
                                          region.imageExtent};
      add(transfer::plan_memory_copy(direction, image.bound_storage(), resolved, [&](uint64_t size_bytes) {
        return buffer.checked_range(region.bufferOffset, size_bytes);
      }));
    }
  };
  const char* name = direction == Direction::ToImage ? "vkCmdCopyBufferToImage" : "vkCmdCopyImageToBuffer";
  record_plans<SurfaceCopy>(commands, name, make_plans, kRunCopy);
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

template <typename Region>
void resolve_image(CommandBuffer& commands, Image& source, VkImageLayout, Image& target, VkImageLayout, uint32_t count,
                   const Region* regions) {
  const auto make_plans = [&](const auto& add) {
    for (const Region& region : array_of(regions, count)) plan_image_region(source, target, region, add);
  };
  record_plans<SurfaceCopy>(
      commands, "vkCmdResolveImage", make_plans,
      [](runtime::Batch& batch, const SurfaceCopy& copy) {
        transfer::run_resolve(batch, copy, VK_RESOLVE_MODE_AVERAGE_BIT);
      },
      VK_PIPELINE_STAGE_2_RESOLVE_BIT);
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
  resolve_image(commands, object_of<Image>(info.srcImage), info.srcImageLayout, object_of<Image>(info.dstImage),
                info.dstImageLayout, info.regionCount, info.pRegions);
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCmdCopyBuffer, copy_buffer<VkBufferCopy>),
                    SCORIA_ENTRY(vkCmdCopyBuffer2, copy_buffer_2),
                    SCORIA_ENTRY(vkCmdCopyImage, copy_image<VkImageCopy>), SCORIA_ENTRY(vkCmdCopyImage2, copy_image_2),
                    SCORIA_ENTRY(vkCmdCopyBufferToImage, copy_buffer_to_image<VkBufferImageCopy>),
                    SCORIA_ENTRY(vkCmdCopyBufferToImage2, copy_buffer_to_image_2),
                    SCORIA_ENTRY(vkCmdCopyImageToBuffer, copy_image_to_buffer<VkBufferImageCopy>),
                    SCORIA_ENTRY(vkCmdCopyImageToBuffer2, copy_image_to_buffer_2),
                    SCORIA_ENTRY(vkCmdBlitImage, blit_image<VkImageBlit>), SCORIA_ENTRY(vkCmdBlitImage2, blit_image_2),
                    SCORIA_ENTRY(vkCmdResolveImage, resolve_image<VkImageResolve>),
                    SCORIA_ENTRY(vkCmdResolveImage2, resolve_image_2))

}  // namespace
}  // namespace scoria::api
