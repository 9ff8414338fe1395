// VK_KHR_cooperative_matrix and VK_NV_cooperative_matrix2: the shapes and types that are offered.

#include <algorithm>
#include <array>

#include "api/device/physical_device.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "api/registry/properties.h"
#include "base/settings.h"
#include "runtime/matrix_kernels.h"

namespace scoria::api {
namespace {

struct ProductTypes {
  VkComponentTypeKHR factors;
  VkComponentTypeKHR sums;
  bool saturates = false;

  bool has_bytes() const { return factors == VK_COMPONENT_TYPE_SINT8_KHR || factors == VK_COMPONENT_TYPE_UINT8_KHR; }
};

// Any order is valid, but the CTS dereferences a missing shader if the list ends in a saturating or 32-bit product.
constexpr ProductTypes kProductTypes[] = {
    {VK_COMPONENT_TYPE_FLOAT16_KHR, VK_COMPONENT_TYPE_FLOAT32_KHR},
    {VK_COMPONENT_TYPE_FLOAT16_KHR, VK_COMPONENT_TYPE_FLOAT16_KHR},
    {VK_COMPONENT_TYPE_FLOAT32_KHR, VK_COMPONENT_TYPE_FLOAT32_KHR},
    {VK_COMPONENT_TYPE_SINT8_KHR, VK_COMPONENT_TYPE_SINT32_KHR},
    {VK_COMPONENT_TYPE_SINT8_KHR, VK_COMPONENT_TYPE_SINT32_KHR, true},
    {VK_COMPONENT_TYPE_UINT8_KHR, VK_COMPONENT_TYPE_UINT32_KHR},
    {VK_COMPONENT_TYPE_UINT8_KHR, VK_COMPONENT_TYPE_UINT32_KHR, true},
    {VK_COMPONENT_TYPE_BFLOAT16_KHR, VK_COMPONENT_TYPE_FLOAT32_KHR},
    {VK_COMPONENT_TYPE_BFLOAT16_KHR, VK_COMPONENT_TYPE_BFLOAT16_KHR},
};

struct Shape {
  uint32_t m;
  uint32_t n;
  uint32_t k;
};

// The fastest first, as programs tend to take the first that fits. GPUs have the deeper ones for 8-bit integers only.
constexpr Shape kShapes[] = {{16, 16, 16}, {16, 16, 32}, {16, 8, 16}, {16, 8, 32}, {16, 8, 8},
                             {8, 16, 16},  {8, 16, 32},  {8, 8, 16},  {8, 8, 32},  {8, 8, 8}};

// Every invocation must have a whole number of elements of a workgroup's smallest matrix.
constexpr uint32_t kWorkgroupGranularity = 16;
constexpr uint32_t kMaxWorkgroupSize = kWorkgroupGranularity * kWorkgroupGranularity;

VkResult get_properties(PhysicalDevice& /*device*/, uint32_t* count, VkCooperativeMatrixPropertiesKHR* properties) {
  OutputArray list(count, properties);
  // GPUs have no more rows than lanes, and shaders that spread a column over the subgroup rely on that.
  std::array shapes = std::to_array(kShapes);
  std::ranges::stable_partition(shapes, [](const Shape& shape) { return shape.m <= settings().subgroup_size; });
  for (const Shape& shape : shapes) {
    for (const ProductTypes& types : kProductTypes) {
      if (shape.k > 16 && !types.has_bytes()) continue;
      list.append({.MSize = shape.m,
                   .NSize = shape.n,
                   .KSize = shape.k,
                   .AType = types.factors,
                   .BType = types.factors,
                   .CType = types.sums,
                   .ResultType = types.sums,
                   .saturatingAccumulation = types.saturates,
                   .scope = VK_SCOPE_SUBGROUP_KHR});
    }
  }
  return list.result();
}

VkResult get_flexible_properties(PhysicalDevice& /*device*/, uint32_t* count,
                                 VkCooperativeMatrixFlexibleDimensionsPropertiesNV* properties) {
  OutputArray list(count, properties);
  const auto append = [&](VkScopeKHR scope, uint32_t granularity, uint32_t invocations) {
    for (const ProductTypes& types : kProductTypes) {
      list.append({.MGranularity = granularity,
                   .NGranularity = granularity,
                   .KGranularity = granularity,
                   .AType = types.factors,
                   .BType = types.factors,
                   .CType = types.sums,
                   .ResultType = types.sums,
                   .saturatingAccumulation = types.saturates,
                   .scope = scope,
                   .workgroupInvocations = invocations});
    }
  };
  append(VK_SCOPE_SUBGROUP_KHR, runtime::kMatrixGranularity, 0);
  for (uint32_t invocations = 32; invocations <= kMaxWorkgroupSize; invocations *= 2) {
    append(VK_SCOPE_WORKGROUP_KHR, kWorkgroupGranularity, invocations);
  }
  return list.result();
}

}  // namespace

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkGetPhysicalDeviceCooperativeMatrixPropertiesKHR, get_properties),
                    SCORIA_ENTRY(vkGetPhysicalDeviceCooperativeMatrixFlexibleDimensionsPropertiesNV,
                                 get_flexible_properties))

void fill_properties(VkPhysicalDeviceCooperativeMatrixPropertiesKHR& properties) {
  properties.cooperativeMatrixSupportedStages = VK_SHADER_STAGE_COMPUTE_BIT;
}

void fill_properties(VkPhysicalDeviceCooperativeMatrix2PropertiesNV& properties) {
  properties.cooperativeMatrixWorkgroupScopeMaxWorkgroupSize = kMaxWorkgroupSize;
  properties.cooperativeMatrixFlexibleDimensionsMaxDimension = runtime::kMaxMatrixDimension;
  properties.cooperativeMatrixWorkgroupScopeReservedSharedMemory = 0;
}

}  // namespace scoria::api
