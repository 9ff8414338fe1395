#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "compiler/ir/op.h"
#include "compiler/texture/descriptor.h"
#include "format/image.h"
#include "runtime/routine_context.h"

namespace scoria::texture {

struct YcbcrConversion {
  VkSamplerYcbcrModelConversion model = VK_SAMPLER_YCBCR_MODEL_CONVERSION_RGB_IDENTITY;
  VkSamplerYcbcrRange range = VK_SAMPLER_YCBCR_RANGE_ITU_FULL;
  VkComponentMapping components{};
  VkChromaLocation chroma_x = VK_CHROMA_LOCATION_COSITED_EVEN;
  VkChromaLocation chroma_y = VK_CHROMA_LOCATION_COSITED_EVEN;
  VkFilter chroma_filter = VK_FILTER_NEAREST;
};

struct ViewOptions {
  VkComponentMapping components{};
  float min_lod = 0;  // from the image's first level
  std::optional<YcbcrConversion> ycbcr;
  uint32_t first_slice = 0;  // a 3D view may show only some
  uint32_t slice_count = UINT32_MAX;
};

struct PlaneDescriptor {
  std::byte* base = nullptr;  // of the view's first layer
  uint32_t row_pitch_bytes = 0;
  uint32_t slice_pitch_bytes = 0;
};

// What does not fit in a descriptor.
struct ViewTables {
  std::array<LevelDescriptor, format::kMaxLevels> levels;
  std::array<PlaneDescriptor, format::kMaxPlanes> planes;  // with a YCbCr conversion
  runtime::HostFunction decode_texels = nullptr;           // for compressed blocks that have no decoded plane
  const void* unbound_pages = nullptr;                     // as in format::Image
};

// A view of a bound image, as shaders see it. Copies of its descriptor are valid while it lives.
class ShaderView {
 public:
  ShaderView(const format::ImageView& view, const ViewOptions& options);
  ShaderView(const ShaderView&) = delete;
  ShaderView& operator=(const ShaderView&) = delete;

  const ImageDescriptor& descriptor() const { return descriptor_; }
  // Makes the descriptor point there instead, at room for ViewTables that outlives the view.
  void move_tables(std::byte* place);

 private:
  void describe_levels(const format::ImageView& view, uint32_t plane, const ViewOptions& options);
  void describe_planes(const format::ImageView& view);

  ImageDescriptor descriptor_;
  ViewTables tables_;
};

}  // namespace scoria::texture
