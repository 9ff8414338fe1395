#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstdint>
#include <span>

namespace scoria::wsi {

// The part of a picture that has changed, as a few rectangles that may overlap. It may cover more than was added.
class Damage {
 public:
  // Nothing of a picture of that size.
  explicit Damage(VkExtent2D extent) : extent_(extent) {}
  static Damage whole(VkExtent2D extent);

  // What lies outside the picture is cut off.
  void add(const VkRect2D& rectangle);
  void add(const Damage& more);
  void clear() { count_ = 0; }

  std::span<const VkRect2D> rectangles() const { return {rectangles_.data(), count_}; }

 private:
  // Each one costs a request to the window system. Any more are merged into their bounding box.
  static constexpr uint32_t kMaxRectangles = 32;

  VkExtent2D extent_;
  uint32_t count_ = 0;
  std::array<VkRect2D, kMaxRectangles> rectangles_{};
};

}  // namespace scoria::wsi
