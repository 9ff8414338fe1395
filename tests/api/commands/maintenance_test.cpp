// The small parts of VK_KHR_maintenance10 and 11, and of VK_EXT_pipeline_protected_access.

#include "api/commands/canvas.h"

namespace scoria::test {
namespace {

constexpr Extension kMaintenance10{"VK_KHR_maintenance10",
                                   VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_10_FEATURES_KHR};
constexpr Extension kMaintenance11{"VK_KHR_maintenance11",
                                   VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_11_FEATURES_KHR};

VkShaderEXT independent_shader(Gpu& gpu, VkShaderStageFlagBits stage, const std::string& source,
                               const std::array<VkDescriptorSetLayout, 2>& layouts) {
  const Spirv code = glsl(stage, source);
  const VkShaderCreateInfoEXT info{
      .sType = VK_STRUCTURE_TYPE_SHADER_CREATE_INFO_EXT,
      .flags = VK_SHADER_CREATE_INDEPENDENT_SETS_BIT_KHR,
      .stage = stage,
      .nextStage = stage == VK_SHADER_STAGE_VERTEX_BIT ? VkFlags{VK_SHADER_STAGE_FRAGMENT_BIT} : 0,
      .codeType = VK_SHADER_CODE_TYPE_SPIRV_EXT,
      .codeSize = code.size() * sizeof(uint32_t),
      .pCode = code.data(),
      .pName = "main",
      .setLayoutCount = 2,
      .pSetLayouts = layouts.data()};
  VkShaderEXT shader = VK_NULL_HANDLE;
  VK_CHECK(VK_FUNCTION(gpu, vkCreateShadersEXT)(gpu, 1, &info, nullptr, &shader));
  gpu.defer([device = VkDevice(gpu), shader] { VK_FUNCTION(device, vkDestroyShaderEXT)(device, shader, nullptr); });
  return shader;
}

}  // namespace

TEST_CASE("a null sample mask lets all samples through") {
  Canvas canvas(Shaders::AsObjects, {kMaintenance10});
  canvas.paint({.samples = VK_SAMPLE_COUNT_4_BIT}, [&](Commands commands) {
    const VkSampleMask none = 0;
    VK_FUNCTION(canvas, vkCmdSetSampleMaskEXT)(commands, VK_SAMPLE_COUNT_4_BIT, &none);
    canvas.fill({0});
    VK_FUNCTION(canvas, vkCmdSetSampleMaskEXT)(commands, VK_SAMPLE_COUNT_4_BIT, nullptr);
    canvas.fill({1});
  });
  CHECK(canvas.picture() == ".r...... ");
}

TEST_CASE("shader objects with independent sets need not know each other's layouts") {
  Canvas canvas(Shaders::AsObjects, {kMaintenance11});
  const Buffer values = canvas.buffer(std::vector<float>(256));
  values.span<float>()[64] = 2;
  values.span<float>()[128] = 1;
  const Binding dynamic{VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC, VkDescriptorBufferInfo{values, 0, sizeof(float)}};
  const DescriptorSet first = canvas.descriptor_set({dynamic, dynamic});
  const DescriptorSet second = canvas.descriptor_set({dynamic});
  const VkShaderStageFlagBits stages[] = {VK_SHADER_STAGE_VERTEX_BIT, VK_SHADER_STAGE_FRAGMENT_BIT};
  const VkShaderEXT shaders[] = {independent_shader(canvas, stages[0], R"(
        layout(location = 0) in vec3 position;
        layout(set = 0, binding = 1) readonly buffer Column { float column; };
        void main() { gl_Position = vec4(position.x + column / 4, position.yz, 1); })",
                                                    {first.layout, VK_NULL_HANDLE}),
                                 independent_shader(canvas, stages[1], R"(
        layout(set = 1, binding = 0) readonly buffer Green { float green; };
        layout(location = 0) out vec4 color;
        void main() { color = vec4(0, green, 0, 1); })",
                                                    {VK_NULL_HANDLE, second.layout})};
  const VkDescriptorSetLayout layouts[] = {first.layout, second.layout};
  const VkPipelineLayout layout = canvas.create(vkCreatePipelineLayout, vkDestroyPipelineLayout,
                                                {VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, nullptr,
                                                 VK_PIPELINE_LAYOUT_CREATE_INDEPENDENT_SETS_BIT_EXT, 2, layouts});
  canvas.paint({}, [&](Commands commands) {
    VK_FUNCTION(canvas, vkCmdBindShadersEXT)(commands, 2, stages, shaders);
    const VkDescriptorSet sets[] = {first.handle, second.handle};
    const uint32_t offsets_bytes[] = {0, 256, 512};
    vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, layout, 0, 2, sets, 3, offsets_bytes);
    canvas.fill({1});
  });
  CHECK(canvas.picture() == "...g.... ");
}

TEST_CASE("every queue copies single texels of depth and stencil") {
  ExtendedGpu gpu({kMaintenance10, kMaintenance11}, Validate::No);
  VkFormatProperties3 features{VK_STRUCTURE_TYPE_FORMAT_PROPERTIES_3};
  VkFormatProperties2 format{VK_STRUCTURE_TYPE_FORMAT_PROPERTIES_2, &features};
  constexpr VkFormatFeatureFlags2 kStencil = VK_FORMAT_FEATURE_2_STENCIL_COPY_ON_COMPUTE_QUEUE_BIT_KHR |
                                             VK_FORMAT_FEATURE_2_STENCIL_COPY_ON_TRANSFER_QUEUE_BIT_KHR;
  constexpr VkFormatFeatureFlags2 kDepth = VK_FORMAT_FEATURE_2_DEPTH_COPY_ON_COMPUTE_QUEUE_BIT_KHR |
                                           VK_FORMAT_FEATURE_2_DEPTH_COPY_ON_TRANSFER_QUEUE_BIT_KHR;
  for (const auto& [each, expected] : {std::pair{VK_FORMAT_D16_UNORM, kDepth},
                                       {VK_FORMAT_S8_UINT, kStencil},
                                       {VK_FORMAT_D24_UNORM_S8_UINT, kDepth | kStencil},
                                       {VK_FORMAT_R8_UINT, 0}}) {
    vkGetPhysicalDeviceFormatProperties2(gpu.physical_device(), each, &format);
    CHECK((features.optimalTilingFeatures & (kDepth | kStencil)) == expected);
  }

  uint32_t count = 0;
  vkGetPhysicalDeviceQueueFamilyProperties2(gpu.physical_device(), &count, nullptr);
  std::vector<VkQueueFamilyOptimalImageTransferGranularityPropertiesKHR> optimal(
      count, {VK_STRUCTURE_TYPE_QUEUE_FAMILY_OPTIMAL_IMAGE_TRANSFER_GRANULARITY_PROPERTIES_KHR});
  std::vector<VkQueueFamilyProperties2> families(count, {VK_STRUCTURE_TYPE_QUEUE_FAMILY_PROPERTIES_2});
  for (uint32_t family = 0; family < count; ++family) families[family].pNext = &optimal[family];
  vkGetPhysicalDeviceQueueFamilyProperties2(gpu.physical_device(), &count, families.data());

  const Image image = gpu.image({.format = VK_FORMAT_D24_UNORM_S8_UINT, .width = 3});
  gpu.write(image, std::vector<uint8_t>{5, 6, 7}, {.aspect = VK_IMAGE_ASPECT_STENCIL_BIT});
  for (uint32_t family = 0; family < count; ++family) {
    const auto [width, height, depth] = optimal[family].optimalImageTransferGranularity;
    CHECK(std::array{width, height, depth} == std::array{1U, 1U, 1U});
    const Buffer bytes = gpu.buffer(6);
    const auto copy = [&](Commands commands) {
      const VkBufferImageCopy region{4, 0, 0, {VK_IMAGE_ASPECT_STENCIL_BIT, 0, 0, 1}, {1, 0, 0}, {1, 1, 1}};
      vkCmdCopyImageToBuffer(commands, image, VK_IMAGE_LAYOUT_GENERAL, bytes, 1, &region);
      commands.barrier();
    };
    VK_CHECK(gpu.submit(gpu.record(copy, family), family));
    CHECK(bytes.read<uint8_t>() == std::vector<uint8_t>{0, 0, 0, 0, 6, 0});
  }
}

TEST_CASE("a pipeline that promises no protected access runs as any other") {
  VkPhysicalDevicePipelineProtectedAccessFeaturesEXT features{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PIPELINE_PROTECTED_ACCESS_FEATURES_EXT, nullptr, VK_TRUE};
  Gpu gpu({.extensions = {"VK_EXT_pipeline_protected_access"}, .features = &features});
  const Pipeline pipeline = gpu.graphics_pipeline({.vertex = fullscreen_vertex_shader(),
                                                   .fragment = color_shader("vec4(0, 0, 1, 1)"),
                                                   .flags = VK_PIPELINE_CREATE_NO_PROTECTED_ACCESS_BIT_EXT});
  CHECK(gpu.render(2, 2, [&](Commands commands) { commands.draw(pipeline, 3); }).count(kBlue) == 4);
}

}  // namespace scoria::test
