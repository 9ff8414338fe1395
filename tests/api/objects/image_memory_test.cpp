// Where an image's bytes are, and copies to and from them on the host.

#include <array>
#include <cstring>
#include <numeric>

#include "api/harness/extended_gpu.h"
#include "api/objects/unbound_image.h"

namespace scoria::test {
namespace {

using Words = std::vector<uint32_t>;

constexpr VkImageLayout kGeneral = VK_IMAGE_LAYOUT_GENERAL;
constexpr VkImageUsageFlags kTransfer = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;

const Extension kMaintenance5{"VK_KHR_maintenance5", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_5_FEATURES_KHR};
const Extension kHostImageCopy{"VK_EXT_host_image_copy",
                               VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_HOST_IMAGE_COPY_FEATURES_EXT};

auto fields(const VkMemoryRequirements& it) {
  return std::array<uint64_t, 3>{it.size, it.alignment, it.memoryTypeBits};
}
auto fields(const VkSubresourceLayout& it) { return std::array{it.offset, it.size, it.rowPitch}; }

Words counting_from(uint32_t first, size_t count) {
  Words words(count);
  std::iota(words.begin(), words.end(), first);
  return words;
}

uint8_t* map(Gpu& gpu, VkDeviceMemory memory) {
  void* data = nullptr;
  VK_CHECK(vkMapMemory(gpu, memory, 0, VK_WHOLE_SIZE, 0, &data));
  return static_cast<uint8_t*>(data);
}

}  // namespace

TEST_CASE("every query of an image's memory requirements gives the same answer, with room for all texels") {
  Gpu gpu;
  const ImageInfo info{
      .width = 20, .height = 6, .levels = 2, .layers = 3, .usage = kTransfer | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT};
  const Image image = unbound_image(gpu, info);
  const VkMemoryRequirements original = requirements_of(gpu, image);
  CHECK(original.size >= (20 * 6 + 10 * 3) * 3 * 4);

  VkMemoryDedicatedRequirements dedicated{VK_STRUCTURE_TYPE_MEMORY_DEDICATED_REQUIREMENTS, nullptr, VK_TRUE, VK_TRUE};
  VkMemoryRequirements2 by_handle{VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2, &dedicated};
  const VkImageMemoryRequirementsInfo2 handle{VK_STRUCTURE_TYPE_IMAGE_MEMORY_REQUIREMENTS_INFO_2, nullptr, image};
  vkGetImageMemoryRequirements2(gpu, &handle, &by_handle);
  CHECK(fields(by_handle.memoryRequirements) == fields(original));
  CHECK(dedicated.requiresDedicatedAllocation == VK_FALSE);

  const VkImageCreateInfo create_info = create_info_of(info);
  const VkDeviceImageMemoryRequirements description{VK_STRUCTURE_TYPE_DEVICE_IMAGE_MEMORY_REQUIREMENTS, nullptr,
                                                    &create_info};
  VkMemoryRequirements2 by_description{VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
  vkGetDeviceImageMemoryRequirements(gpu, &description, &by_description);
  CHECK(fields(by_description.memoryRequirements) == fields(original));

  // An image without sparse residency has no sparse requirements.
  Words counts(3, 99);
  const VkImageSparseMemoryRequirementsInfo2 sparse{VK_STRUCTURE_TYPE_IMAGE_SPARSE_MEMORY_REQUIREMENTS_INFO_2, nullptr,
                                                    image};
  vkGetImageSparseMemoryRequirements(gpu, image, &counts[0], nullptr);
  vkGetImageSparseMemoryRequirements2(gpu, &sparse, &counts[1], nullptr);
  vkGetDeviceImageSparseMemoryRequirements(gpu, &description, &counts[2], nullptr);
  CHECK(counts == Words(3, 0));
}

TEST_CASE("each form of the subresource layout leads to the texels of a linear image") {
  ExtendedGpu gpu({kMaintenance5}, Validate::No);
  const ImageInfo info{
      .format = VK_FORMAT_R32_UINT, .width = 5, .height = 3, .usage = kTransfer, .tiling = VK_IMAGE_TILING_LINEAR};
  const Image image = gpu.image(info, counting_from(100, 15));
  const VkImageSubresource2KHR subresource{
      VK_STRUCTURE_TYPE_IMAGE_SUBRESOURCE_2_KHR, nullptr, {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0}};
  VkSubresourceLayout layout{};
  vkGetImageSubresourceLayout(gpu, image, &subresource.imageSubresource, &layout);
  const uint8_t* bytes = map(gpu, image.memory) + layout.offset;
  Words texels(15);
  for (size_t y = 0; y < 3; ++y) std::memcpy(&texels[5 * y], bytes + y * layout.rowPitch, 5 * sizeof(uint32_t));
  CHECK(texels == counting_from(100, 15));
  CHECK(layout.size >= 2 * layout.rowPitch + 5 * sizeof(uint32_t));

  VkSubresourceLayout2KHR by_handle{VK_STRUCTURE_TYPE_SUBRESOURCE_LAYOUT_2_KHR};
  VK_FUNCTION(gpu, vkGetImageSubresourceLayout2KHR)(gpu, image, &subresource, &by_handle);
  CHECK(fields(by_handle.subresourceLayout) == fields(layout));
  const VkImageCreateInfo create_info = create_info_of(info);
  const VkDeviceImageSubresourceInfoKHR description{VK_STRUCTURE_TYPE_DEVICE_IMAGE_SUBRESOURCE_INFO_KHR, nullptr,
                                                    &create_info, &subresource};
  VkSubresourceLayout2KHR by_description{VK_STRUCTURE_TYPE_SUBRESOURCE_LAYOUT_2_KHR};
  VK_FUNCTION(gpu, vkGetDeviceImageSubresourceLayoutKHR)(gpu, &description, &by_description);
  CHECK(fields(by_description.subresourceLayout) == fields(layout));
}

TEST_CASE("each plane of a disjoint image lies in its own memory, at the offset that it was bound to") {
  Gpu gpu;
  const Image image = unbound_image(gpu, {.format = VK_FORMAT_G8_B8R8_2PLANE_420_UNORM,
                                          .width = 2,
                                          .height = 2,
                                          .usage = kTransfer,
                                          .tiling = VK_IMAGE_TILING_LINEAR,
                                          .flags = VK_IMAGE_CREATE_DISJOINT_BIT});
  constexpr std::array kPlanes{VK_IMAGE_ASPECT_PLANE_0_BIT, VK_IMAGE_ASPECT_PLANE_1_BIT};
  std::array<VkBindImagePlaneMemoryInfo, 2> planes{};
  std::array<VkBindImageMemoryInfo, 2> binds{};
  for (size_t i = 0; i < 2; ++i) {
    const VkImagePlaneMemoryRequirementsInfo plane{VK_STRUCTURE_TYPE_IMAGE_PLANE_MEMORY_REQUIREMENTS_INFO, nullptr,
                                                   kPlanes[i]};
    const VkImageMemoryRequirementsInfo2 info{VK_STRUCTURE_TYPE_IMAGE_MEMORY_REQUIREMENTS_INFO_2, &plane, image};
    VkMemoryRequirements2 needed{VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
    vkGetImageMemoryRequirements2(gpu, &info, &needed);
    const VkDeviceSize offset = 2 * i * needed.memoryRequirements.alignment;
    needed.memoryRequirements.size += offset;
    planes[i] = {VK_STRUCTURE_TYPE_BIND_IMAGE_PLANE_MEMORY_INFO, nullptr, kPlanes[i]};
    binds[i] = {VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_INFO, &planes[i], image, gpu.allocate(needed.memoryRequirements),
                offset};
  }
  VK_CHECK(vkBindImageMemory2(gpu, 2, binds.data()));
  const Buffer source = gpu.buffer<uint8_t>({1, 2, 3, 4, 5, 6});
  gpu.run([&](Commands commands) {
    const std::array<VkBufferImageCopy, 2> regions{
        {{0, 0, 0, {kPlanes[0], 0, 0, 1}, {}, {2, 2, 1}}, {4, 0, 0, {kPlanes[1], 0, 0, 1}, {}, {1, 1, 1}}}};
    commands.transition(image, image.range(), VK_IMAGE_LAYOUT_UNDEFINED, kGeneral);
    vkCmdCopyBufferToImage(commands, source, image, kGeneral, 2, regions.data());
  });
  Words last_rows;
  for (size_t i = 0; i < 2; ++i) {
    const VkImageSubresource subresource{kPlanes[i], 0, 0};
    VkSubresourceLayout layout{};
    vkGetImageSubresourceLayout(gpu, image, &subresource, &layout);
    const uint8_t* row = map(gpu, binds[i].memory) + binds[i].memoryOffset + layout.offset + (1 - i) * layout.rowPitch;
    last_rows.insert(last_rows.end(), row, row + 2);
  }
  CHECK(last_rows == Words{3, 4, 5, 6});
}

TEST_CASE("host copies move rectangles between memory and images, whether those are attachments or not") {
  ExtendedGpu gpu({kHostImageCopy}, Validate::No);
  ImageInfo info{
      .format = VK_FORMAT_R32_UINT, .width = 4, .height = 3, .usage = kTransfer | VK_IMAGE_USAGE_HOST_TRANSFER_BIT_EXT};
  info.usage |= GENERATE(VK_IMAGE_USAGE_SAMPLED_BIT, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT);
  const Image source = gpu.image(info, counting_from(10, 12));
  const Image target = gpu.image(info, Words(12));
  constexpr VkImageSubresourceLayers kColor{VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};

  const VkImageCopy2 rectangle{
      VK_STRUCTURE_TYPE_IMAGE_COPY_2, nullptr, kColor, {2, 0, 0}, kColor, {1, 1, 0}, {2, 2, 1}};
  const VkCopyImageToImageInfoEXT between{
      VK_STRUCTURE_TYPE_COPY_IMAGE_TO_IMAGE_INFO_EXT, nullptr, 0, source, kGeneral, target, kGeneral, 1, &rectangle};
  VK_CHECK(VK_FUNCTION(gpu, vkCopyImageToImageEXT)(gpu, &between));
  CHECK(gpu.read<uint32_t>(target) == Words{0, 0, 0, 0, 0, 12, 13, 0, 0, 16, 17, 0});

  const auto download = [&](VkHostImageCopyFlagsEXT flags, void* to, uint32_t row_length, VkOffset3D at,
                            VkExtent3D size) {
    const VkImageToMemoryCopyEXT region{
        VK_STRUCTURE_TYPE_IMAGE_TO_MEMORY_COPY_EXT, nullptr, to, row_length, 0, kColor, at, size};
    const VkCopyImageToMemoryInfoEXT copy{
        VK_STRUCTURE_TYPE_COPY_IMAGE_TO_MEMORY_INFO_EXT, nullptr, flags, target, kGeneral, 1, &region};
    VK_CHECK(VK_FUNCTION(gpu, vkCopyImageToMemoryEXT)(gpu, &copy));
  };
  Words padded(6, 99);
  download(0, padded.data(), 3, {2, 1, 0}, {2, 2, 1});
  CHECK(padded == Words{13, 0, 99, 17, 0, 99});

  // The opaque form has the size that the driver names, and restores an image that is made in the same way.
  const VkImageSubresource2EXT subresource{
      VK_STRUCTURE_TYPE_IMAGE_SUBRESOURCE_2_EXT, nullptr, {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0}};
  VkSubresourceHostMemcpySizeEXT opaque{VK_STRUCTURE_TYPE_SUBRESOURCE_HOST_MEMCPY_SIZE_EXT};
  VkSubresourceLayout2EXT layout{VK_STRUCTURE_TYPE_SUBRESOURCE_LAYOUT_2_EXT, &opaque};
  VK_FUNCTION(gpu, vkGetImageSubresourceLayout2EXT)(gpu, target, &subresource, &layout);
  std::vector<uint8_t> saved(opaque.size + 1, 0xEE);
  download(VK_HOST_IMAGE_COPY_MEMCPY_EXT, saved.data(), 0, {}, target.extent());
  CHECK(saved.back() == 0xEE);
  const Image restored = gpu.image(info, Words(12, 99));
  const VkMemoryToImageCopyEXT all{
      VK_STRUCTURE_TYPE_MEMORY_TO_IMAGE_COPY_EXT, nullptr, saved.data(), 0, 0, kColor, {}, restored.extent()};
  const VkCopyMemoryToImageInfoEXT upload{VK_STRUCTURE_TYPE_COPY_MEMORY_TO_IMAGE_INFO_EXT,
                                          nullptr,
                                          VK_HOST_IMAGE_COPY_MEMCPY_EXT,
                                          restored,
                                          kGeneral,
                                          1,
                                          &all};
  VK_CHECK(VK_FUNCTION(gpu, vkCopyMemoryToImageEXT)(gpu, &upload));
  CHECK(gpu.read<uint32_t>(restored) == Words{0, 0, 0, 0, 0, 12, 13, 0, 0, 16, 17, 0});
}

}  // namespace scoria::test
