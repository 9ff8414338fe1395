#pragma once

#include <vulkan/vulkan_core.h>

#include <stdexcept>
#include <string>
#include <vector>

namespace scoria::gpu {

class VulkanError : public std::runtime_error {
 public:
  VulkanError(VkResult result, const std::string& what);
  VkResult result() const { return result_; }

 private:
  VkResult result_;
};

inline void check(VkResult result, const char* what) {
  if (result != VK_SUCCESS) throw VulkanError(result, what);
}

// Vulkan's two-call idiom: enumerate<VkLayerProperties>(vkEnumerateInstanceLayerProperties).
template <class T, class Function, class... Arguments>
std::vector<T> enumerate(Function function, Arguments... arguments) {
  uint32_t count = 0;
  function(arguments..., &count, nullptr);
  std::vector<T> items(count);
  function(arguments..., &count, items.data());
  items.resize(count);
  return items;
}

template <class Container>
uint32_t count_of(const Container& items) {
  return static_cast<uint32_t>(std::size(items));
}

}  // namespace scoria::gpu

// Throws VulkanError unless the call returns VK_SUCCESS.
#define VK_CHECK(...) ::scoria::gpu::check((__VA_ARGS__), #__VA_ARGS__)
