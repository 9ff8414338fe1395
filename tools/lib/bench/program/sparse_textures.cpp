// The frames of `textured` and `textured_bc`, from sparse textures that are wholly resident.

#include "bench/program/workload.h"
#include "gpu/sparse.h"

namespace scoria::benchmark {
namespace {

Prepared sparse(gpu::Device& device, uint32_t) {
  return textured_hills(device, VK_FORMAT_R8G8B8A8_SRGB, gpu::kSparseImage);
}

Prepared sparse_bc(gpu::Device& device, uint32_t) {
  return textured_hills(device, VK_FORMAT_BC1_RGB_SRGB_BLOCK, gpu::kSparseImage);
}

}  // namespace

std::vector<Workload> sparse_workloads() {
  const gpu::Needs needs{
      .features = {GPU_FEATURE(VkPhysicalDeviceFeatures2, FEATURES_2, features.sparseBinding),
                   GPU_FEATURE(VkPhysicalDeviceFeatures2, FEATURES_2, features.sparseResidencyImage2D)}};
  return {
      {"sparse", "two trilinear samples a pixel, from resident sparse textures", sparse, false, needs, "textured"},
      {"sparse_bc", "the same from BC1", sparse_bc, false, needs, "textured_bc"},
  };
}

}  // namespace scoria::benchmark
