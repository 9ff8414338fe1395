#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "api/device/object.h"

namespace scoria::api {

class Framebuffer : public ObjectOf<VkFramebuffer> {
 public:
  explicit Framebuffer(const VkFramebufferCreateInfo& info);

  // Empty if it is imageless.
  std::span<const VkImageView> views() const { return views_; }
  uint32_t layer_count() const { return layer_count_; }

 private:
  std::vector<VkImageView> views_;
  uint32_t layer_count_;
};

}  // namespace scoria::api
