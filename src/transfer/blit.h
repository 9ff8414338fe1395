#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <optional>

#include "format/image.h"
#include "runtime/batch.h"
#include "transfer/image_copy.h"

namespace scoria::transfer {

// Along one axis, the centre of target texel i lies at source_start + (i + 0.5 - target_start) * scale.
struct BlitAxis {
  float target_start = 0;
  float source_start = 0;
  float scale = 1;
};

struct Blit {
  format::ImageView source;  // all slices of one level and aspect
  ImageRegion target;
  std::array<BlitAxis, 3> axes;
  bool is_linear = false;
  std::optional<SurfaceCopy> copy;  // set if the blit neither scales nor converts
};

// For one aspect. Like the plan_ functions of image_copy.h, it throws Error for a region that does not fit.
Blit plan_blit(const format::Image& source, const format::Image& target, const VkImageBlit& region, VkFilter filter);

void run_blit(runtime::Batch& batch, const Blit& blit);

}  // namespace scoria::transfer
