#include "api/geometry/capture.h"

#include <utility>

namespace scoria::test {
namespace {

GpuInfo gpu_info(bool robust) {
  static VkPhysicalDeviceTransformFeedbackFeaturesEXT feedback{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TRANSFORM_FEEDBACK_FEATURES_EXT, nullptr, VK_TRUE, VK_TRUE};
  static VkPhysicalDeviceProvokingVertexFeaturesEXT provoking{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROVOKING_VERTEX_FEATURES_EXT, &feedback, VK_TRUE, VK_TRUE};
  static VkPhysicalDeviceVertexAttributeDivisorFeaturesEXT divisor{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VERTEX_ATTRIBUTE_DIVISOR_FEATURES_EXT, &provoking, VK_TRUE, VK_TRUE};
  static VkPhysicalDeviceIndexTypeUint8FeaturesEXT byte_indices{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_INDEX_TYPE_UINT8_FEATURES_EXT, &divisor, VK_TRUE};
  return {.extensions = {"VK_EXT_transform_feedback", "VK_EXT_provoking_vertex", "VK_EXT_vertex_attribute_divisor",
                         "VK_EXT_index_type_uint8"},
          .features = &byte_indices,
          .robust = robust};
}

}  // namespace

CapturingGpu::CapturingGpu(bool robust) : Gpu(gpu_info(robust)) {}

Pipeline CapturingGpu::capturing_pipeline(GraphicsPipelineInfo info) {
  info.color_formats.clear();
  info.adjust = [adjust = std::move(info.adjust)](GraphicsPipelineState& state) {
    state.rasterization.rasterizerDiscardEnable = VK_TRUE;
    if (adjust) adjust(state);
  };
  return graphics_pipeline(info);
}

void CapturingGpu::in_empty_pass(Commands commands, const Recorder& draws) {
  const VkRenderingInfo info{.sType = VK_STRUCTURE_TYPE_RENDERING_INFO, .renderArea = {{}, {1, 1}}, .layerCount = 1};
  vkCmdBeginRendering(commands, &info);
  commands.set_viewport(1, 1);
  draws(commands);
  commands.end_rendering();
}

void CapturingGpu::bind_feedback(Commands commands, const std::vector<VkBuffer>& buffers) {
  const std::vector<VkDeviceSize> offsets(buffers.size());
  VK_FUNCTION(*this, vkCmdBindTransformFeedbackBuffersEXT)
  (commands, 0, static_cast<uint32_t>(buffers.size()), buffers.data(), offsets.data(), nullptr);
}

Buffer CapturingGpu::feedback_buffer(VkDeviceSize size_bytes) {
  return buffer(size_bytes, VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT |
                                VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_COUNTER_BUFFER_BIT_EXT);
}

Numbers CapturingGpu::capture(const Pipeline& pipeline, const Recorder& draws, uint32_t room) {
  const Buffer output = feedback_buffer(room * sizeof(int32_t));
  const Buffer counter = feedback_buffer(sizeof(uint32_t));
  run([&](Commands commands) {
    in_empty_pass(commands, [&](Commands) {
      commands.bind(pipeline);
      bind_feedback(commands, {output});
      VK_FUNCTION(*this, vkCmdBeginTransformFeedbackEXT)(commands, 0, 0, nullptr, nullptr);
      draws(commands);
      const VkDeviceSize offset = 0;
      VK_FUNCTION(*this, vkCmdEndTransformFeedbackEXT)(commands, 0, 1, &counter.handle, &offset);
    });
  });
  Numbers numbers = output.read<int32_t>();
  numbers.resize(counter.span<uint32_t>()[0] / sizeof(int32_t));
  return numbers;
}

Spirv capturing_vertex_shader(const std::string& expression, const std::string& declarations) {
  return vertex_shader(kCapturedResult + declarations + "void main() { gl_PointSize = 1; result = " + expression +
                       "; }");
}

}  // namespace scoria::test
