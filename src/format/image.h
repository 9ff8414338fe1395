#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "format/format.h"
#include "format/surface.h"

namespace scoria::format {

inline constexpr uint32_t kMaxImageSize = 16384;
inline constexpr uint32_t kMaxImageSize3D = 4096;
inline constexpr uint32_t kMaxImageLayers = 2048;
inline constexpr uint32_t kMaxLevels = 15;
inline constexpr uint64_t kMaxPlaneBytes = uint64_t{1} << 32;
inline constexpr uint32_t kImageAlignmentBytes = 64;
inline constexpr VkSampleCountFlags kSampleCounts =
    VK_SAMPLE_COUNT_1_BIT | VK_SAMPLE_COUNT_4_BIT | VK_SAMPLE_COUNT_8_BIT;

bool can_be_tiled(const Info& format);

// All that an image's layout depends on.
struct ImageShape {
  VkFormat format = VK_FORMAT_UNDEFINED;
  VkImageType type = VK_IMAGE_TYPE_2D;
  VkExtent3D extent = {1, 1, 1};
  uint32_t levels = 1;
  uint32_t layers = 1;
  uint32_t samples = 1;
  Tiling tiling = Tiling::Linear;
  bool is_attachment = false;
  // Compressed formats only: a plane after the blocks holds them decoded, and is what shaders sample.
  bool has_decoded_plane = false;
};

// The levels of a sparse plane that are smaller than a page in some direction. Each layer has a run of pages for them.
struct MipTail {
  uint32_t first_level = 0;
  uint64_t offset_bytes = 0;  // from the start of the plane
  uint64_t size_bytes = 0;    // of one layer
};

// An image's layout and, once bound, its memory. Each plane holds its levels in order, and each level all its slices.
class Image {
 public:
  explicit Image(const ImageShape& shape);

  const ImageShape& shape() const { return shape_; }
  const Info& format() const { return *format_; }
  uint32_t plane_count() const { return format_->plane_count + (shape_.has_decoded_plane ? 1 : 0); }
  static constexpr uint32_t kDecodedPlane = 1;

  // In texels of the whole image, whatever the plane.
  VkExtent3D extent(uint32_t level) const;
  // In texels of the plane, which may be subsampled.
  VkExtent3D plane_extent(uint32_t plane, uint32_t level) const;

  // Those in the application's memory: the decoded plane of a sparse image is bound by itself.
  uint32_t stored_plane_count() const { return is_sparse(shape_.tiling) ? format_->plane_count : plane_count(); }
  uint64_t size_bytes() const { return plane_offset_bytes(stored_plane_count()); }
  uint64_t plane_size_bytes(uint32_t plane) const { return level_offsets_[plane][shape_.levels]; }
  // Whether 32 bits reach every texel of each plane.
  bool is_addressable() const;
  // Where the plane starts when all are bound together.
  uint64_t plane_offset_bytes(uint32_t plane) const;
  // From the start of the plane.
  uint64_t level_offset_bytes(uint32_t plane, uint32_t level) const { return level_offsets_[plane][level]; }
  // Only for a sparse tiling.
  const MipTail& mip_tail(uint32_t plane) const { return mip_tails_[plane]; }

  void bind(std::byte* memory);
  void bind_plane(uint32_t plane, std::byte* memory) { planes_[plane] = memory; }
  bool is_bound() const;
  // With a sparse tiling: a 32-bit count of the pages that have no memory, which changes with each bind.
  const void* unbound_pages = nullptr;

  // Before binding, its data is null.
  Surface surface(uint32_t plane, uint32_t level) const;
  Surface aspect_surface(VkImageAspectFlags aspect, uint32_t level) const {
    return surface(plane_of(*format_, aspect), level);
  }

 private:
  void lay_out_pages(uint32_t plane);

  ImageShape shape_;
  const Info* format_;
  std::array<std::byte*, kMaxPlanes> planes_{};
  std::array<std::array<uint64_t, kMaxLevels + 1>, kMaxPlanes> level_offsets_{};
  std::array<MipTail, kMaxPlanes> mip_tails_{};
};

// Part of an image, seen in some format. Counts are never VK_REMAINING_*. The layers of a 2D view of a 3D image are
// its depth slices.
struct ImageView {
  const Image* image = nullptr;
  const Info* format = nullptr;
  VkImageViewType type = VK_IMAGE_VIEW_TYPE_2D;
  VkImageSubresourceRange range{};

  // The view's first level, from its first layer on, in the view's format. As an attachment may, it takes an aspect
  // that the range leaves out.
  Surface surface(VkImageAspectFlags aspect) const;
};

}  // namespace scoria::format
