#pragma once

#include <array>
#include <cstddef>

#include "raster/front/scratch_array.h"
#include "raster/rendering.h"

namespace scoria::runtime {
class Workers;
}

namespace scoria::raster {

// Multisampled rendering to single-sampled attachments: keeps the multisampled pictures that stand in for them.
class SampleExpansion {
 public:
  // Replaces each single-sampled attachment with one that starts with its texels and resolves to it. What a suspended
  // instance left in them is there for the one that resumes it.
  void apply(Rendering& rendering, runtime::Workers& workers);

 private:
  std::array<front::ScratchArray<std::byte>, kAttachmentCount> memory_;
};

}  // namespace scoria::raster
