#pragma once

#include <memory>

#include "api/device/object.h"
#include "format/image.h"
#include "observe/checks/memory_names.h"
#include "vulkan_additions.h"

namespace scoria::api {

class Device;
class HeapViews;
class SparseRange;

class Image : public ObjectOf<VkImage> {
 public:
  // Throws Error for an image past the limits.
  Image(Device& device, const VkImageCreateInfo& info);
  ~Image();

  const format::Image& storage() const { return storage_; }
  format::Image& storage() { return storage_; }
  const format::Info& format() const { return storage_.format(); }
  VkImageCreateFlags flags() const { return flags_; }
  // Null unless it was created for sparse binding.
  SparseRange* sparse_range() const { return sparse_range_.get(); }

  // With VK_REMAINING_* replaced by counts. They throw Error for subresources that the image lacks.
  VkImageSubresourceRange resolve(const VkImageSubresourceRange& range, bool layers_are_slices = false) const;
  VkImageSubresourceLayers resolve(const VkImageSubresourceLayers& layers) const;

  // Whether a transition from that layout must fill in a compressed image's decoded copy. In zeroed memory both the
  // blocks and the copy are zeros, but blocks of zeros decode to something else. No other transition has work to do.
  bool must_decode_from(VkImageLayout old_layout) const {
    return old_layout == VK_IMAGE_LAYOUT_ZERO_INITIALIZED_EXT && storage_.shape().has_decoded_plane;
  }

  // With maintenance9, a barrier on a 3D image that can have 2D views names its slices as layers.
  bool has_slices_as_barrier_layers() const { return has_slices_as_barrier_layers_; }
  // Says for findings that the image is in that memory.
  void name_memory(const std::byte* memory, uint64_t size_bytes) {
    memory_name_.bind("image", debug_name(), memory, size_bytes);
  }

  // For HeapState. Null until a descriptor of the image is written for a heap.
  std::shared_ptr<HeapViews>& heap_views() { return heap_views_; }

  // Throws Error unless the image has its memory.
  const format::Image& bound_storage() const;

 private:
  format::Image storage_;
  VkImageCreateFlags flags_;
  bool has_slices_as_barrier_layers_;
  std::unique_ptr<SparseRange> sparse_range_;
  std::unique_ptr<SparseRange> decoded_range_;  // see transfer/decoded_pages.h
  observe::MemoryName memory_name_;
  std::shared_ptr<HeapViews> heap_views_;
};

// `usage`, together with that of a VkImageStencilUsageCreateInfo in the chain.
VkImageUsageFlags all_usage(VkImageUsageFlags usage, const void* chain);

// The layout that an image would get. Throws Error past any limit but that on its size in bytes.
format::ImageShape shape_of(const VkImageCreateInfo& info);

}  // namespace scoria::api
