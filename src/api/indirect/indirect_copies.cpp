// VK_KHR_copy_memory_indirect: copies whose regions are read from device memory when they run.

#include <algorithm>
#include <span>
#include <vector>

#include "api/command/address_ranges.h"
#include "api/command/copy_commands.h"
#include "api/device/device.h"
#include "api/indirect/decoder.h"
#include "api/registry/entry_point.h"
#include "api/registry/properties.h"
#include "api/resource/image.h"
#include "base/error.h"
#include "base/settings.h"

namespace scoria::api {
namespace {

using exec::CommandKind;

constexpr const char* kCopyName = "vkCmdCopyMemoryIndirectKHR";
constexpr const char* kImageCopyName = "vkCmdCopyMemoryToImageIndirectKHR";
constexpr runtime::AddressUse kSource{"the source"};
constexpr runtime::AddressUse kDestination{"the destination", true};

// A barrier to the copy stage will do too.
constexpr observe::AccessType kRegionRead{"read of parameters",
                                          VK_PIPELINE_STAGE_2_COPY_INDIRECT_BIT_KHR | VK_PIPELINE_STAGE_2_COPY_BIT,
                                          VK_ACCESS_2_INDIRECT_COMMAND_READ_BIT};

// An array of `Region` in device memory.
template <typename Region>
class Regions {
 public:
  Regions(CommandBuffer& commands, const VkStridedDeviceAddressRangeKHR& range, uint32_t count)
      : device_(commands.device()),
        data_(checked_start(commands, range, strided_size_bytes(count, range.stride, sizeof(Region)),
                            {"the array of regions"})),
        stride_bytes_(range.stride),
        count_(count) {}

  Region operator[](uint32_t index) const { return read_parameters<Region>(data_ + index * stride_bytes_); }

  // Calls decode(Decoder&, first, count) for consecutive runs of the regions, until that gives false.
  template <typename Decode>
  void for_each_run(exec::Executor& executor, Decode decode) const {
    for (uint32_t first = 0; first < count_;) {
      const uint32_t count = std::min(count_ - first, Decoder::kMaxSequences);
      Decoder decoder(device_, executor);
      if (settings().check_hazards) decoder.run(nullptr, [&] { record_reads(decoder.commands(), first, count); });
      if (!decode(decoder, first, count)) return;
      first += count;
    }
  }

 private:
  void record_reads(CommandBuffer& commands, uint32_t first, uint32_t count) const {
    std::vector<observe::ByteRange> bytes(count);
    for (uint32_t i = 0; i < count; ++i) {
      bytes[i] = observe::ByteRange::of(data_ + (first + i) * stride_bytes_, sizeof(Region));
    }
    record_access(commands, CommandKind::Transfer, kRegionRead, bytes);
  }

  Device& device_;
  const std::byte* data_;
  uint64_t stride_bytes_;
  uint32_t count_;
};

// The regions become one command, as they may be many and small.
bool decode_copies(const Regions<VkCopyMemoryIndirectCommandKHR>& regions, Decoder& decoder, uint32_t first,
                   uint32_t count) {
  CommandBuffer& commands = decoder.commands();
  const std::span copies = commands.arena().make_array<transfer::ByteCopy>(count);
  exec::Sequence& current = *commands.arena().make<exec::Sequence>();
  decoder.run(&current, [&] {
    for (uint32_t i = 0; i < count; ++i) {
      current.index = first + i;  // for the report of a bad address
      const VkCopyMemoryIndirectCommandKHR region = regions[first + i];
      copies[i] = {commands.addresses().checked_range(region.dstAddress, region.size, kDestination),
                   commands.addresses().checked_range(region.srcAddress, region.size, kSource), region.size};
    }
  });
  return decoder.run(nullptr, [&] { record_byte_copies(commands, kCopyName, copies, transfer::CopyOrder::Any); });
}

void copy_memory_indirect(CommandBuffer& commands, const VkCopyMemoryIndirectInfoKHR& info) {
  const Regions<VkCopyMemoryIndirectCommandKHR> regions(commands, info.copyAddressRange, info.copyCount);
  commands.list().record_decoder(CommandKind::Transfer, kCopyName, [regions](exec::Executor& executor) {
    regions.for_each_run(executor, [&](Decoder& decoder, uint32_t first, uint32_t count) {
      return decode_copies(regions, decoder, first, count);
    });
  });
}

// Here the layers of a 3D image are its slices.
VkImageSubresourceLayers resolve_layers(const Image& image, const VkImageSubresourceLayers& given) {
  const VkImageSubresourceRange range{given.aspectMask, given.mipLevel, 1, given.baseArrayLayer, given.layerCount};
  const bool is_3d = image.storage().shape().type == VK_IMAGE_TYPE_3D;
  return {given.aspectMask, given.mipLevel, given.baseArrayLayer, image.resolve(range, is_3d).layerCount};
}

// The subresource is the recorded one, which the region's must equal.
void record_image_region(CommandBuffer& commands, const format::Image& image, const VkImageSubresourceLayers& layers,
                         const VkCopyMemoryToImageIndirectCommandKHR& region) {
  const VkBufferImageCopy copy{
      .bufferRowLength = region.bufferRowLength,
      .bufferImageHeight = region.bufferImageHeight,
      .imageSubresource = layers,
      .imageOffset = {region.imageOffset.x, region.imageOffset.y, static_cast<int32_t>(layers.baseArrayLayer)},
      .imageExtent = {region.imageExtent.width, region.imageExtent.height, layers.layerCount}};
  const auto source = [&](uint64_t size_bytes) {
    return commands.addresses().checked_range(region.srcAddress, size_bytes, kSource);
  };
  record_surface_copy(commands, kImageCopyName,
                      transfer::plan_memory_copy(transfer::Direction::ToImage, image, copy, source));
}

void copy_memory_to_image_indirect(CommandBuffer& commands, const VkCopyMemoryToImageIndirectInfoKHR& info) {
  const Regions<VkCopyMemoryToImageIndirectCommandKHR> regions(commands, info.copyAddressRange, info.copyCount);
  const Image& image = object_of<Image>(info.dstImage);
  const std::span subresources = commands.arena().copy(info.pImageSubresources, info.copyCount);
  for (VkImageSubresourceLayers& layers : subresources) layers = resolve_layers(image, layers);

  const auto decode = [=, &storage = image.bound_storage()](Decoder& decoder, uint32_t first, uint32_t count) {
    for (uint32_t index = first; index < first + count; ++index) {
      const auto record = [&] {
        record_image_region(decoder.commands(), storage, subresources[index], regions[index]);
      };
      if (!decoder.run(decoder.commands().arena().make<exec::Sequence>(exec::Sequence{index}), record)) return false;
    }
    return true;
  };
  commands.list().record_decoder(CommandKind::Transfer, kImageCopyName,
                                 [=](exec::Executor& executor) { regions.for_each_run(executor, decode); });
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCmdCopyMemoryIndirectKHR, copy_memory_indirect),
                    SCORIA_ENTRY(vkCmdCopyMemoryToImageIndirectKHR, copy_memory_to_image_indirect))

}  // namespace

void fill_properties(VkPhysicalDeviceCopyMemoryIndirectPropertiesKHR& properties) {
  properties.supportedQueues = VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT;
}

}  // namespace scoria::api
