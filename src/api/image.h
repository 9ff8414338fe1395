#pragma once

#include "api/object.h"
#include "format/image.h"

namespace scoria::api {

class Image : public ObjectOf<VkImage, VK_OBJECT_TYPE_IMAGE> {
 public:
  // Throws Error for an image past the limits.
  explicit Image(const VkImageCreateInfo& info);

  const format::Image& storage() const { return storage_; }
  format::Image& storage() { return storage_; }
  const format::Info& format() const { return storage_.format(); }
  VkImageCreateFlags flags() const { return flags_; }

  // With VK_REMAINING_* replaced by counts. They throw Error for subresources that the image lacks.
  VkImageSubresourceRange resolve(const VkImageSubresourceRange& range) const;
  VkImageSubresourceLayers resolve(const VkImageSubresourceLayers& layers) const;

  // Throws Error unless the image has its memory.
  const format::Image& bound_storage() const;

 private:
  format::Image storage_;
  VkImageCreateFlags flags_;
};

// The layout that an image would get; it does not check the limits.
format::ImageShape shape_of(const VkImageCreateInfo& info);

}  // namespace scoria::api
