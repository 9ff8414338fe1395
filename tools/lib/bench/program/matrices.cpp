// Products of two 1024x1024 matrices, with cooperative matrices.

#include "gpu/matrices.h"

#include "bench/program/workload.h"
#include "scene/files.h"
#include "scene/textures.h"
#include "vulkan_additions.h"

namespace scoria::benchmark {
namespace {

using namespace gpu;

constexpr uint32_t kSize = 1024;
constexpr uint32_t kWorkgroupSide = 128;

// Small whole numbers, whose sums are exact in any order.
template <class Factor>
Buffer random_matrix(Device& device, uint32_t seed) {
  const Buffer buffer = device.buffer(kSize * kSize * sizeof(Factor));
  uint32_t index = scene::scramble(seed);
  for (Factor& value : buffer.span<Factor>())
    value = static_cast<Factor>(static_cast<int>(scene::scramble(index++) % 31) - 15);
  return buffer;
}

// A driver may be the only one with the features, so one element of each row is also worked out here.
template <class Factor, class Sum>
void check_samples(const Buffer& a, const Buffer& b, const Buffer& product) {
  for (uint32_t row = 0; row < kSize; ++row) {
    const uint32_t column = row * 389 % kSize;
    Sum sum = 0;
    for (uint32_t k = 0; k < kSize; ++k) {
      sum +=
          static_cast<Sum>(a.span<Factor>()[row * kSize + k]) * static_cast<Sum>(b.span<Factor>()[k * kSize + column]);
    }
    if (product.span<Sum>()[row * kSize + column] != sum) throw std::runtime_error("the product is wrong");
  }
}

template <class Factor, class Sum>
Prepared product(Device& device, const std::string& shader) {
  const Buffer a = random_matrix<Factor>(device, 1);
  const Buffer b = random_matrix<Factor>(device, 2);
  const Buffer c = device.buffer(kSize * kSize * sizeof(Sum));
  const Pipeline pipeline =
      device.compute_pipeline({.shader = with_matrix_types(scene::load_shader(shader)), .bindings = {a, b, c}});
  const auto dispatch = [&](Commands commands) {
    commands.push(pipeline, kSize);
    commands.dispatch(pipeline, kSize / kWorkgroupSide, kSize / kWorkgroupSide);
  };
  return {replay(device, dispatch), [=] {
            check_samples<Factor, Sum>(a, b, c);
            return output_of(c, std::is_integral_v<Sum> ? Output::Kind::Integers : Output::Kind::Floats)();
          }};
}

Prepared matrix_f16(Device& device, uint32_t) { return product<_Float16, float>(device, "product_f16.comp"); }
Prepared matrix_i8(Device& device, uint32_t) { return product<int8_t, int32_t>(device, "product_i8.comp"); }
Prepared matrix_tensor(Device& device, uint32_t) { return product<_Float16, float>(device, "tensor_product.comp"); }

}  // namespace

#define MATRIX_2_FEATURE(member) \
  GPU_FEATURE(VkPhysicalDeviceCooperativeMatrix2FeaturesNV, COOPERATIVE_MATRIX_2_FEATURES_NV, member)

std::vector<Workload> matrix_workloads() {
  // lavapipe has matrices of 16x16 only as flexible dimensions.
  const Needs needs{.extensions = {VK_KHR_COOPERATIVE_MATRIX_EXTENSION_NAME, VK_NV_COOPERATIVE_MATRIX_2_EXTENSION_NAME},
                    .features = {GPU_FEATURE(VkPhysicalDeviceCooperativeMatrixFeaturesKHR,
                                             COOPERATIVE_MATRIX_FEATURES_KHR, cooperativeMatrix),
                                 MATRIX_2_FEATURE(cooperativeMatrixFlexibleDimensions)}};
  Needs with_tensors = needs;
  with_tensors.features.push_back(MATRIX_2_FEATURE(cooperativeMatrixWorkgroupScope));
  with_tensors.features.push_back(MATRIX_2_FEATURE(cooperativeMatrixTensorAddressing));
  with_tensors.features.push_back(MATRIX_2_FEATURE(cooperativeMatrixBlockLoads));
  constexpr double kOperations = 2.0 * kSize * kSize * kSize;
  return {
      {"matrix_f16", "1024-cubed product of 16x16 cooperative matrices, fp16 with fp32 sums", matrix_f16, false, needs,
       "", kOperations},
      {"matrix_i8", "the same for 8-bit integers", matrix_i8, false, needs, "", kOperations},
      {"matrix_tensor", "the same for fp16, with a workgroup's matrices and tensor addressing", matrix_tensor, false,
       with_tensors, "", kOperations},
  };
}

}  // namespace scoria::benchmark
