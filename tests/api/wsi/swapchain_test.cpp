#include <set>

#include "api/wsi/screen.h"
#include "vulkan_additions.h"

namespace scoria::test {
namespace {

struct Headless {
  Headless() {
    const VkHeadlessSurfaceCreateInfoEXT info{VK_STRUCTURE_TYPE_HEADLESS_SURFACE_CREATE_INFO_EXT};
    VK_CHECK(VK_INSTANCE_FUNCTION(gpu.instance(), vkCreateHeadlessSurfaceEXT)(gpu.instance(), &info, nullptr,
                                                                              &surface.handle));
  }

  Gpu gpu = presenting_gpu("VK_EXT_headless_surface");
  SurfaceOwner surface{gpu.instance()};
};

}  // namespace

TEST_CASE_METHOD(Headless, "a surface lists the same formats and capabilities through both forms of each query") {
  VkPhysicalDevice device = gpu.physical_device();
  VkSurfacePresentModeEXT mailbox{VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_EXT, nullptr, VK_PRESENT_MODE_MAILBOX_KHR};
  const VkPhysicalDeviceSurfaceInfo2KHR info{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SURFACE_INFO_2_KHR, &mailbox,
                                             surface.handle};

  const auto formats = enumerate<VkSurfaceFormatKHR>(vkGetPhysicalDeviceSurfaceFormatsKHR, device, surface.handle);
  REQUIRE(formats.size() == 4);
  std::vector<VkSurfaceFormat2KHR> first_three(3, {VK_STRUCTURE_TYPE_SURFACE_FORMAT_2_KHR});
  uint32_t count = 3;
  CHECK(vkGetPhysicalDeviceSurfaceFormats2KHR(device, &info, &count, first_three.data()) == VK_INCOMPLETE);
  for (uint32_t i = 0; i < 3; ++i) CHECK(first_three[i].surfaceFormat.format == formats[i].format);

  const auto modes = enumerate<VkPresentModeKHR>(vkGetPhysicalDeviceSurfacePresentModesKHR, device, surface.handle);
  CHECK(std::set(modes.begin(), modes.end()) == std::set{VK_PRESENT_MODE_IMMEDIATE_KHR, VK_PRESENT_MODE_MAILBOX_KHR,
                                                         VK_PRESENT_MODE_FIFO_KHR, VK_PRESENT_MODE_FIFO_RELAXED_KHR});

  // However short the array is, it must hold the mode that was asked about.
  VkPresentModeKHR only_mode = VK_PRESENT_MODE_FIFO_KHR;
  VkSurfacePresentModeCompatibilityEXT compatible{VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_COMPATIBILITY_EXT, nullptr, 1,
                                                  &only_mode};
  VkSurfacePresentScalingCapabilitiesEXT scaling{VK_STRUCTURE_TYPE_SURFACE_PRESENT_SCALING_CAPABILITIES_EXT,
                                                 &compatible, ~0U};
  VkSurfaceCapabilities2KHR extended{VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_2_KHR, &scaling};
  VkSurfaceCapabilitiesKHR plain{};
  VK_CHECK(vkGetPhysicalDeviceSurfaceCapabilities2KHR(device, &info, &extended));
  VK_CHECK(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(device, surface.handle, &plain));
  CHECK(std::memcmp(&plain, &extended.surfaceCapabilities, sizeof plain) == 0);
  CHECK(plain.currentExtent.width == UINT32_MAX);
  CHECK(only_mode == VK_PRESENT_MODE_MAILBOX_KHR);
  CHECK(scaling.supportedPresentScaling == 0);
}

TEST_CASE("a swapchain's image is rendered to with four samples, and presented with HDR metadata") {
  VkPhysicalDeviceMultisampledRenderToSingleSampledFeaturesEXT to_single{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_FEATURES_EXT, nullptr, VK_TRUE};
  VkPhysicalDeviceMultisampledRenderToSwapchainFeaturesEXT to_swapchain{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MULTISAMPLED_RENDER_TO_SWAPCHAIN_FEATURES_EXT, &to_single, VK_TRUE};
  Gpu gpu({.extensions = {"VK_KHR_swapchain", "VK_EXT_multisampled_render_to_single_sampled",
                          "VK_EXT_multisampled_render_to_swapchain", "VK_EXT_hdr_metadata"},
           .features = &to_swapchain,
           .validate = false,
           .instance_extensions = {"VK_KHR_surface", "VK_KHR_get_surface_capabilities2", "VK_EXT_headless_surface",
                                   "VK_EXT_swapchain_colorspace"}});
  SurfaceOwner surface{gpu.instance()};
  const VkHeadlessSurfaceCreateInfoEXT headless{VK_STRUCTURE_TYPE_HEADLESS_SURFACE_CREATE_INFO_EXT};
  VK_CHECK(VK_INSTANCE_FUNCTION(gpu.instance(), vkCreateHeadlessSurfaceEXT)(gpu.instance(), &headless, nullptr,
                                                                            &surface.handle));
  constexpr VkSwapchainCreateFlagsKHR kFlag = VK_SWAPCHAIN_CREATE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_BIT_EXT;
  const VkPhysicalDeviceSurfaceInfo2KHR query{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SURFACE_INFO_2_KHR, nullptr,
                                              surface.handle};
  VkSwapchainFlagsSurfaceCapabilitiesEXT flags{VK_STRUCTURE_TYPE_SWAPCHAIN_FLAGS_SURFACE_CAPABILITIES_EXT};
  VkSurfaceCapabilities2KHR capabilities{VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_2_KHR, &flags};
  VK_CHECK(vkGetPhysicalDeviceSurfaceCapabilities2KHR(gpu.physical_device(), &query, &capabilities));
  CHECK((flags.swapchainSupportedFlags & kFlag) != 0);

  Screen screen(gpu, surface.handle, {.extent = {3, 2}, .flags = kFlag});
  uint32_t index = 0;
  VK_CHECK(screen.acquire(index));
  const Image& image = screen.image(index);
  const Pipeline pipeline = gpu.graphics_pipeline({.vertex = fullscreen_vertex_shader(),
                                                   .fragment = color_shader("vec4(0.8 * float(gl_SampleID == 1))"),
                                                   .color_formats = {image.info.format},
                                                   .samples = VK_SAMPLE_COUNT_4_BIT});
  const VkMultisampledRenderToSingleSampledInfoEXT samples{
      VK_STRUCTURE_TYPE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_INFO_EXT, nullptr, VK_TRUE, VK_SAMPLE_COUNT_4_BIT};
  const VkRenderingAttachmentInfo color{VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO, nullptr,
                                        gpu.view(image, VK_IMAGE_VIEW_TYPE_2D, image.range()), VK_IMAGE_LAYOUT_GENERAL,
                                        VK_RESOLVE_MODE_AVERAGE_BIT};
  const VkRenderingInfo rendering{VK_STRUCTURE_TYPE_RENDERING_INFO, &samples, 0, {{}, {3, 2}}, 1, 0, 1, &color};
  gpu.run([&](Commands commands) {
    vkCmdBeginRendering(commands, &rendering);
    commands.set_viewport(3, 2);
    commands.draw(pipeline, 3);
    commands.end_rendering();
  });
  const VkHdrMetadataEXT metadata{.sType = VK_STRUCTURE_TYPE_HDR_METADATA_EXT, .maxLuminance = 1000};
  const VkSwapchainKHR swapchain = screen.handle();
  VK_FUNCTION(gpu, vkSetHdrMetadataEXT)(gpu, 1, &swapchain, &metadata);
  CHECK(gpu.pixels(image).count({51, 51, 51, 51}) == 6);
  CHECK(screen.present(index) == VK_SUCCESS);
}

TEST_CASE_METHOD(Headless, "a device group of one presents its own images") {
  VkDeviceGroupPresentCapabilitiesKHR capabilities{VK_STRUCTURE_TYPE_DEVICE_GROUP_PRESENT_CAPABILITIES_KHR};
  VkDeviceGroupPresentModeFlagsKHR modes = 0;
  VK_CHECK(vkGetDeviceGroupPresentCapabilitiesKHR(gpu, &capabilities));
  VK_CHECK(vkGetDeviceGroupSurfacePresentModesKHR(gpu, surface.handle, &modes));
  CHECK(capabilities.presentMask[0] == 1);
  CHECK(capabilities.presentMask[1] == 0);
  CHECK(capabilities.modes == VK_DEVICE_GROUP_PRESENT_MODE_LOCAL_BIT_KHR);
  CHECK(modes == VK_DEVICE_GROUP_PRESENT_MODE_LOCAL_BIT_KHR);

  const Screen screen(gpu, surface.handle);
  const VkAcquireNextImageInfoKHR info{
      VK_STRUCTURE_TYPE_ACQUIRE_NEXT_IMAGE_INFO_KHR, nullptr, screen.handle(), 0, gpu.semaphore(), gpu.fence(), 1};
  uint32_t index = UINT32_MAX;
  VK_CHECK(vkAcquireNextImage2KHR(gpu, &info, &index));
  CHECK(index < 3);
  const VkPipelineStageFlags stage = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
  const VkSubmitInfo wait{VK_STRUCTURE_TYPE_SUBMIT_INFO, nullptr, 1, &info.semaphore, &stage};
  VK_CHECK(vkQueueSubmit(gpu.queue(), 1, &wait, VK_NULL_HANDLE));
  CHECK(vkQueueWaitIdle(gpu.queue()) == VK_SUCCESS);
  CHECK(vkGetFenceStatus(gpu, info.fence) == VK_SUCCESS);
}

TEST_CASE_METHOD(Headless, "each image is acquired once until it is presented or released") {
  Screen screen(gpu, surface.handle);
  uint32_t indices[3] = {};
  for (uint32_t& index : indices) REQUIRE(screen.acquire(index, 0) == VK_SUCCESS);
  CHECK(std::set<uint32_t>(indices, indices + 3) == std::set<uint32_t>{0, 1, 2});
  uint32_t another = 0;
  CHECK(screen.acquire(another, 0) == VK_NOT_READY);
  CHECK(screen.acquire(another, 1000) == VK_TIMEOUT);

  CHECK(screen.present(indices[1]) == VK_SUCCESS);
  CHECK(screen.acquire(another, 0) == VK_SUCCESS);
  CHECK(another == indices[1]);

  const VkReleaseSwapchainImagesInfoEXT release{VK_STRUCTURE_TYPE_RELEASE_SWAPCHAIN_IMAGES_INFO_EXT, nullptr,
                                                screen.handle(), 1, &indices[2]};
  VK_CHECK(VK_FUNCTION(gpu, vkReleaseSwapchainImagesEXT)(gpu, &release));
  CHECK(screen.acquire(another, 0) == VK_SUCCESS);
  CHECK(another == indices[2]);
}

TEST_CASE_METHOD(Headless, "a present signals its fence and its id") {
  Screen screen(gpu, surface.handle);
  VkFence shown = gpu.fence();
  const uint64_t id = 7;
  const VkSwapchainPresentFenceInfoEXT fences{VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT, nullptr, 1, &shown};
  const VkPresentIdKHR ids{VK_STRUCTURE_TYPE_PRESENT_ID_KHR, &fences, 1, &id};
  const auto wait_for_present = VK_FUNCTION(gpu, vkWaitForPresentKHR);
  uint32_t index = 0;
  VK_CHECK(screen.acquire(index));
  CHECK(wait_for_present(gpu, screen.handle(), id, 0) == VK_TIMEOUT);

  VK_CHECK(screen.present(index, &ids));
  CHECK(vkGetFenceStatus(gpu, shown) == VK_SUCCESS);
  CHECK(wait_for_present(gpu, screen.handle(), id, UINT64_MAX) == VK_SUCCESS);
  CHECK(wait_for_present(gpu, screen.handle(), id + 1, 1000) == VK_TIMEOUT);
}

TEST_CASE_METHOD(Headless, "a retired swapchain is out of date, but presents what was acquired") {
  Screen old(gpu, surface.handle);
  uint32_t index = 0;
  VK_CHECK(old.acquire(index));
  Screen successor(gpu, surface.handle, {.extent = {5, 9}, .old = old.handle()});
  CHECK(old.present(index) == VK_SUCCESS);
  CHECK(successor.show_test_card(0) == VK_SUCCESS);
  CHECK(old.acquire(index) == VK_ERROR_OUT_OF_DATE_KHR);
  CHECK(gpu.instance().take_errors().size() == 1);  // the layer objects to the attempt
}

TEST_CASE_METHOD(Headless, "a mutable swapchain is drawn to through an sRGB view") {
  const VkFormat formats[] = {VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_R8G8B8A8_SRGB};
  const VkImageFormatListCreateInfo list{VK_STRUCTURE_TYPE_IMAGE_FORMAT_LIST_CREATE_INFO, nullptr, 2, formats};
  Screen screen(gpu, surface.handle,
                {.format = formats[0], .flags = VK_SWAPCHAIN_CREATE_MUTABLE_FORMAT_BIT_KHR, .next = &list});
  uint32_t index = 0;
  VK_CHECK(screen.acquire(index));
  Image target = screen.image(index);
  target.view = gpu.view(target, VK_IMAGE_VIEW_TYPE_2D, target.range(), formats[1]);
  gpu.run([&](Commands commands) {
    commands.begin_rendering({.colors = {target}, .clear_color = {{0.2f, 0, 1, 1}}});
    commands.end_rendering();
  });
  // 1.055 * 0.2^(1/2.4) - 0.055 = 0.4845, which is 123.55 of 255.
  CHECK(gpu.pixels(target).at(36, 21) == Rgba8{124, 0, 255, 255});
}

TEST_CASE_METHOD(Headless, "an image can be bound to the memory of a swapchain's") {
  Screen screen(gpu, surface.handle);
  uint32_t index = 0;
  VK_CHECK(screen.acquire(index));
  Image alias = screen.image(index);
  const VkImageSwapchainCreateInfoKHR of_swapchain{VK_STRUCTURE_TYPE_IMAGE_SWAPCHAIN_CREATE_INFO_KHR, nullptr,
                                                   screen.handle()};
  const VkImageCreateInfo info{
      .sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
      .pNext = &of_swapchain,
      .imageType = VK_IMAGE_TYPE_2D,
      .format = alias.info.format,
      .extent = alias.extent(),
      .mipLevels = 1,
      .arrayLayers = 1,
      .samples = VK_SAMPLE_COUNT_1_BIT,
      .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT};
  VK_CHECK(vkCreateImage(gpu, &info, nullptr, &alias.handle));
  const VkBindImageMemorySwapchainInfoKHR to_swapchain{VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_SWAPCHAIN_INFO_KHR, nullptr,
                                                       screen.handle(), index};
  const VkBindImageMemoryInfo bind{VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_INFO, &to_swapchain, alias};
  VK_CHECK(vkBindImageMemory2(gpu, 1, &bind));
  gpu.run([&](Commands commands) {
    commands.transition(alias, alias.range(), VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL);
  });

  const std::vector<Rgba8> card = test_card(ScreenInfo().extent, 1);
  gpu.write(alias, card);
  CHECK(gpu.read<Rgba8>(screen.image(index)) == card);
  vkDestroyImage(gpu, alias, nullptr);
}

}  // namespace scoria::test
