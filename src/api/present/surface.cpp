// What a surface can do.

#include "api/present/surface.h"

#include "api/device/device.h"
#include "api/device/physical_device.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "format/image.h"

namespace scoria::api {
namespace {

// A swapchain can switch between any of them.
constexpr VkPresentModeKHR kPresentModes[] = {VK_PRESENT_MODE_FIFO_KHR, VK_PRESENT_MODE_FIFO_RELAXED_KHR,
                                              VK_PRESENT_MODE_MAILBOX_KHR, VK_PRESENT_MODE_IMMEDIATE_KHR};

// Any image can be rendered to with more samples than it has, so that flag needs no work.
constexpr VkSwapchainCreateFlagsKHR kSwapchainFlags = VK_SWAPCHAIN_CREATE_MUTABLE_FORMAT_BIT_KHR |
                                                      VK_SWAPCHAIN_CREATE_DEFERRED_MEMORY_ALLOCATION_BIT_EXT |
                                                      VK_SWAPCHAIN_CREATE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_BIT_EXT;

constexpr VkExtent2D kLargestExtent = {format::kMaxImageSize, format::kMaxImageSize};
constexpr VkExtent2D kExtentSetBySwapchain = {UINT32_MAX, UINT32_MAX};  // a special value of currentExtent

// For a window system that only another driver has, such as VK_KHR_display, the loader passes a surface of its own.
void get_support(PhysicalDevice&, uint32_t /*family*/, VkSurfaceKHR surface, VkBool32& supported) {
  supported = Object::is_ours(surface) && object_of<Surface>(surface).window()->can_present();
}

void get_capabilities(PhysicalDevice&, Surface& surface, VkSurfaceCapabilitiesKHR& capabilities) {
  const std::optional<VkExtent2D> extent = surface.window()->extent();
  capabilities = {
      .minImageCount = 2,
      .maxImageCount = 0,
      .currentExtent = extent.value_or(kExtentSetBySwapchain),
      .minImageExtent = extent.value_or(VkExtent2D{1, 1}),
      .maxImageExtent = extent.value_or(kLargestExtent),
      .maxImageArrayLayers = 1,
      .supportedTransforms = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
      .currentTransform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
      .supportedCompositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR | VK_COMPOSITE_ALPHA_INHERIT_BIT_KHR,
      .supportedUsageFlags = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT |
                             VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_STORAGE_BIT |
                             VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT |
                             VK_IMAGE_USAGE_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT,
  };
  if (surface.window()->can_be_translucent()) {
    capabilities.supportedCompositeAlpha |= VK_COMPOSITE_ALPHA_PRE_MULTIPLIED_BIT_KHR;
  }
}

// The mode asked about comes first, since the answer must include it however short the array is.
void list_compatible_modes(const VkSurfacePresentModeKHR* asked, VkSurfacePresentModeCompatibilityKHR& compatible) {
  const VkPresentModeKHR first = asked != nullptr ? asked->presentMode : kPresentModes[0];
  OutputArray output(&compatible.presentModeCount, compatible.pPresentModes);
  output.append(first);
  for (const VkPresentModeKHR mode : kPresentModes) {
    if (mode != first) output.append(mode);
  }
}

void get_capabilities_2(PhysicalDevice& device, const VkPhysicalDeviceSurfaceInfo2KHR& info,
                        VkSurfaceCapabilities2KHR& output) {
  get_capabilities(device, object_of<Surface>(info.surface), output.surfaceCapabilities);
  if (auto* protection = find_in_chain<VkSurfaceProtectedCapabilitiesKHR>(
          output.pNext, VK_STRUCTURE_TYPE_SURFACE_PROTECTED_CAPABILITIES_KHR)) {
    protection->supportsProtected = VK_FALSE;
  }
  if (auto* flags = find_in_chain<VkSwapchainFlagsSurfaceCapabilitiesEXT>(
          output.pNext, VK_STRUCTURE_TYPE_SWAPCHAIN_FLAGS_SURFACE_CAPABILITIES_EXT)) {
    flags->swapchainSupportedFlags = kSwapchainFlags;
  }
  if (auto* scaling = find_in_chain<VkSurfacePresentScalingCapabilitiesKHR>(
          output.pNext, VK_STRUCTURE_TYPE_SURFACE_PRESENT_SCALING_CAPABILITIES_KHR)) {
    fill_output(*scaling, {.minScaledImageExtent = output.surfaceCapabilities.minImageExtent,
                           .maxScaledImageExtent = output.surfaceCapabilities.maxImageExtent});
  }
  if (auto* compatible = find_in_chain<VkSurfacePresentModeCompatibilityKHR>(
          output.pNext, VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_COMPATIBILITY_KHR)) {
    list_compatible_modes(
        find_in_chain<VkSurfacePresentModeKHR>(info.pNext, VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_KHR), *compatible);
  }
}

VkResult get_formats(PhysicalDevice&, VkSurfaceKHR /*surface*/, uint32_t& count, VkSurfaceFormatKHR* formats) {
  OutputArray output(&count, formats);
  for (const VkFormat format : kSurfaceFormats) output.append({format, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR});
  return output.result();
}

VkResult get_formats_2(PhysicalDevice&, const VkPhysicalDeviceSurfaceInfo2KHR& /*info*/, uint32_t& count,
                       VkSurfaceFormat2KHR* formats) {
  OutputArray output(&count, formats);
  for (const VkFormat format : kSurfaceFormats) {
    output.append({.surfaceFormat = {format, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR}});
  }
  return output.result();
}

VkResult get_present_modes(PhysicalDevice&, VkSurfaceKHR /*surface*/, uint32_t& count, VkPresentModeKHR* modes) {
  OutputArray output(&count, modes);
  for (const VkPresentModeKHR mode : kPresentModes) output.append(mode);
  return output.result();
}

VkResult get_present_rectangles(PhysicalDevice&, Surface& surface, uint32_t& count, VkRect2D* rectangles) {
  OutputArray output(&count, rectangles);
  output.append({.extent = surface.window()->extent().value_or(kLargestExtent)});
  return output.result();
}

void get_group_capabilities(Device&, VkDeviceGroupPresentCapabilitiesKHR& capabilities) {
  fill_output(capabilities, {.presentMask = {1}, .modes = VK_DEVICE_GROUP_PRESENT_MODE_LOCAL_BIT_KHR});
}

void get_group_present_modes(Device&, VkSurfaceKHR /*surface*/, VkDeviceGroupPresentModeFlagsKHR& modes) {
  modes = VK_DEVICE_GROUP_PRESENT_MODE_LOCAL_BIT_KHR;
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkGetPhysicalDeviceSurfaceSupportKHR, get_support),
                    SCORIA_ENTRY(vkGetPhysicalDeviceSurfaceCapabilitiesKHR, get_capabilities),
                    SCORIA_ENTRY(vkGetPhysicalDeviceSurfaceCapabilities2KHR, get_capabilities_2),
                    SCORIA_ENTRY(vkGetPhysicalDeviceSurfaceFormatsKHR, get_formats),
                    SCORIA_ENTRY(vkGetPhysicalDeviceSurfaceFormats2KHR, get_formats_2),
                    SCORIA_ENTRY(vkGetPhysicalDeviceSurfacePresentModesKHR, get_present_modes),
                    SCORIA_ENTRY(vkGetPhysicalDevicePresentRectanglesKHR, get_present_rectangles),
                    SCORIA_ENTRY(vkGetDeviceGroupPresentCapabilitiesKHR, get_group_capabilities),
                    SCORIA_ENTRY(vkGetDeviceGroupSurfacePresentModesKHR, get_group_present_modes))

}  // namespace
}  // namespace scoria::api
