#include "api/present/swapchain.h"

#include <algorithm>
#include <utility>

#include "api/device/device.h"
#include "api/present/surface.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "api/sync/fence.h"
#include "api/sync/queue.h"
#include "api/sync/semaphore.h"
#include "base/error.h"

namespace scoria::api {
namespace {

constexpr uint32_t kMaxImages = 1024;

VkImageCreateInfo image_info(const VkSwapchainCreateInfoKHR& info) {
  if (std::ranges::find(kSurfaceFormats, info.imageFormat) == std::end(kSurfaceFormats)) {
    fail(VK_ERROR_INITIALIZATION_FAILED, "format %d cannot be presented", info.imageFormat);
  }
  const bool is_mutable = (info.flags & VK_SWAPCHAIN_CREATE_MUTABLE_FORMAT_BIT_KHR) != 0;
  return {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
          .flags = is_mutable ? VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_EXTENDED_USAGE_BIT : 0U,
          .imageType = VK_IMAGE_TYPE_2D,
          .format = info.imageFormat,
          .extent = {info.imageExtent.width, info.imageExtent.height, 1},
          .mipLevels = 1,
          .arrayLayers = info.imageArrayLayers,
          .samples = VK_SAMPLE_COUNT_1_BIT,
          .tiling = VK_IMAGE_TILING_LINEAR,
          .usage = info.imageUsage};
}

void create_swapchain(Device& device, const VkSwapchainCreateInfoKHR& info, const VkAllocationCallbacks* callbacks,
                      VkSwapchainKHR& handle) {
  // The specification has oldSwapchain retired even if creating the new one fails.
  if (auto* old = from_handle<Swapchain>(info.oldSwapchain)) old->presents().retire();
  create_object<Swapchain>(device, info, callbacks, handle);
}

VkResult get_images(Device&, Swapchain& swapchain, uint32_t& count, VkImage* images) {
  OutputArray output(&count, images);
  for (uint32_t index = 0; index < swapchain.image_count(); ++index) output.append(swapchain.image(index).handle());
  return output.result();
}

// An image is only handed out once it is ready, so the semaphore and the fence can be signalled at once.
VkResult acquire(Device& device, Swapchain& swapchain, uint64_t timeout_ns, Semaphore* semaphore, Fence* fence,
                 uint32_t& index) {
  if (device.engine().lost()) return VK_ERROR_DEVICE_LOST;
  const VkResult result = swapchain.presents().acquire(timeout_ns, index);
  if (result != VK_SUCCESS && result != VK_SUBOPTIMAL_KHR) return result;
  if (semaphore != nullptr) semaphore->signal_from_host(device);
  if (fence != nullptr) fence->signal_from_host(device);
  return result;
}

VkResult acquire_2(Device& device, const VkAcquireNextImageInfoKHR& info, uint32_t& index) {
  return acquire(device, object_of<Swapchain>(info.swapchain), info.timeout, from_handle<Semaphore>(info.semaphore),
                 from_handle<Fence>(info.fence), index);
}

void release_images(Device&, const VkReleaseSwapchainImagesInfoKHR& info) {
  for (const uint32_t index : array_of(info.pImageIndices, info.imageIndexCount)) {
    object_of<Swapchain>(info.swapchain).presents().release(index);
  }
}

// With no rectangles, the whole image has changed (see VkPresentRegionKHR).
wsi::Damage damage_of(const VkPresentInfoKHR& info, uint32_t position, VkExtent2D extent) {
  const auto* regions = find_in_chain<VkPresentRegionsKHR>(info.pNext, VK_STRUCTURE_TYPE_PRESENT_REGIONS_KHR);
  if (regions == nullptr || regions->pRegions == nullptr) return wsi::Damage::whole(extent);
  const VkPresentRegionKHR& region = regions->pRegions[position];
  if (region.rectangleCount == 0 || region.pRectangles == nullptr) return wsi::Damage::whole(extent);
  wsi::Damage damage(extent);
  for (const VkRectLayerKHR& rectangle : array_of(region.pRectangles, region.rectangleCount)) {
    damage.add({rectangle.offset, rectangle.extent});
  }
  return damage;
}

// The work of showing the picture of the swapchain at this position in `info`.
std::function<void()> prepare_present(const VkPresentInfoKHR& info, uint32_t position) {
  Swapchain& swapchain = object_of<Swapchain>(info.pSwapchains[position]);
  if (const auto* modes =
          find_in_chain<VkSwapchainPresentModeInfoKHR>(info.pNext, VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODE_INFO_KHR)) {
    swapchain.set_present_mode(modes->pPresentModes[position]);
  }
  const VkPresentModeKHR mode = swapchain.present_mode();
  const bool is_paced = mode == VK_PRESENT_MODE_FIFO_KHR || mode == VK_PRESENT_MODE_FIFO_RELAXED_KHR;
  const auto* ids = find_in_chain<VkPresentIdKHR>(info.pNext, VK_STRUCTURE_TYPE_PRESENT_ID_KHR);
  const uint64_t id = ids != nullptr && ids->pPresentIds != nullptr ? ids->pPresentIds[position] : 0;
  const wsi::Frame frame = {damage_of(info, position, swapchain.presents().extent()), is_paced};
  return swapchain.presents().present(info.pImageIndices[position], frame, id);
}

VkResult submit_presents(Queue& queue, const VkPresentInfoKHR& info) {
  std::vector<std::function<void()>> presents;
  bool must_wait = false;
  for (uint32_t position = 0; position < info.swapchainCount; ++position) {
    presents.push_back(prepare_present(info, position));
    must_wait |= object_of<Swapchain>(info.pSwapchains[position]).presents().window().needs_synchronous_present();
  }
  auto show_all = [presents = std::move(presents)](exec::Executor&) {
    for (const auto& present : presents) present();
  };
  const auto* fences =
      find_in_chain<VkSwapchainPresentFenceInfoKHR>(info.pNext, VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_KHR);
  const VkResult result = queue.submit_action(
      std::move(show_all), array_of(info.pWaitSemaphores, info.waitSemaphoreCount),
      fences != nullptr ? array_of(fences->pFences, info.swapchainCount) : std::span<const VkFence>());
  return must_wait && result == VK_SUCCESS ? queue.wait_idle() : result;
}

VkResult present(Queue& queue, const VkPresentInfoKHR& info) {
  const VkResult submitted = submit_presents(queue, info);
  VkResult worst = submitted;
  for (uint32_t position = 0; position < info.swapchainCount; ++position) {
    const VkResult result =
        submitted != VK_SUCCESS ? submitted : object_of<Swapchain>(info.pSwapchains[position]).presents().status();
    if (info.pResults != nullptr) info.pResults[position] = result;
    if (worst >= VK_SUCCESS && result != VK_SUCCESS) worst = result;
  }
  return worst;
}

VkResult wait_for_present(Device& device, Swapchain& swapchain, uint64_t present_id, uint64_t timeout_ns) {
  const VkResult result = swapchain.presents().wait_for_present(present_id, device.engine().lost() ? 0 : timeout_ns);
  return device.engine().lost() ? VK_ERROR_DEVICE_LOST : result;
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCreateSwapchainKHR, create_swapchain),
                    SCORIA_ENTRY(vkDestroySwapchainKHR, destroy_object<Swapchain>),
                    SCORIA_ENTRY(vkGetSwapchainImagesKHR, get_images), SCORIA_ENTRY(vkAcquireNextImageKHR, acquire),
                    SCORIA_ENTRY(vkAcquireNextImage2KHR, acquire_2),
                    SCORIA_ENTRY(vkReleaseSwapchainImagesKHR, release_images), SCORIA_ENTRY(vkQueuePresentKHR, present),
                    SCORIA_ENTRY(vkWaitForPresentKHR, wait_for_present))

}  // namespace

Swapchain::Swapchain(Device& device, const VkSwapchainCreateInfoKHR& info)
    : images_(make_images(device, info)),
      presents_(
          object_of<Surface>(info.surface).window(),
          {info.imageExtent, info.compositeAlpha, info.imageFormat, image_count(), image(0).storage().size_bytes()},
          [this](uint32_t index, std::byte* memory) { return bind(index, memory); }),
      present_mode_(info.presentMode) {}

std::vector<std::unique_ptr<Swapchain::BoundImage>> Swapchain::make_images(Device& device,
                                                                           const VkSwapchainCreateInfoKHR& info) {
  if (info.minImageCount > kMaxImages) {
    fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "a swapchain can have at most %u images", kMaxImages);
  }
  std::vector<std::unique_ptr<BoundImage>> images(std::max(info.minImageCount, 2U));
  for (auto& image : images) image = std::make_unique<BoundImage>(device, image_info(info));
  return images;
}

format::Surface Swapchain::bind(uint32_t index, std::byte* memory) {
  format::Image& storage = images_[index]->image.storage();
  images_[index]->pages = memory != nullptr ? HostPages::borrow(memory) : HostPages::allocate(storage.size_bytes());
  storage.bind(images_[index]->pages->data());
  images_[index]->image.name_memory(images_[index]->pages->data(), storage.size_bytes());
  return storage.surface(0, 0);
}

void Swapchain::bind_alias(Image& alias, uint32_t index) const {
  if (index >= image_count() || alias.storage().size_bytes() > image(index).storage().size_bytes()) {
    fail_invalid("the image does not match image %u of the swapchain", index);
  }
  alias.storage().bind(images_[index]->pages->data());
}

}  // namespace scoria::api
