#include "api/indirect/indirect_gpu.h"

#include <array>
#include <cstddef>
#include <numeric>
#include <string>
#include <utility>

namespace scoria::test {
namespace {

std::vector<Extension> with_indirect_commands(std::vector<Extension> extensions) {
  extensions.insert(
      extensions.end(),
      {{"VK_KHR_maintenance5", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_5_FEATURES},
       {"VK_KHR_index_type_uint8", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_INDEX_TYPE_UINT8_FEATURES},
       {"VK_EXT_conditional_rendering", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_CONDITIONAL_RENDERING_FEATURES_EXT},
       {"VK_EXT_transform_feedback", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TRANSFORM_FEEDBACK_FEATURES_EXT},
       {"VK_EXT_device_generated_commands", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEVICE_GENERATED_COMMANDS_FEATURES_EXT},
       {"VK_KHR_device_address_commands", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEVICE_ADDRESS_COMMANDS_FEATURES_KHR},
       {"VK_KHR_copy_memory_indirect", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_COPY_MEMORY_INDIRECT_FEATURES_KHR},
       {"VK_EXT_primitive_restart_index", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRIMITIVE_RESTART_INDEX_FEATURES_EXT}});
  return extensions;
}

}  // namespace

IndirectGpu::IndirectGpu(std::vector<Extension> extensions)
    : ExtendedGpu(with_indirect_commands(std::move(extensions)), Validate::No) {}

Spirv IndirectGpu::adding_shader(uint32_t factor) {
  return compute_shader(R"(
    layout(push_constant) uniform Constants { uint slot; uint value; uint bias; };
    layout(binding = 0) buffer Data { uint words[]; };
    void main() { atomicAdd(words[slot], )" +
                        std::to_string(factor) + " * value + bias); }");
}

Pipeline IndirectGpu::adding_pipeline(const Buffer& words, uint32_t factor, const void* next) {
  return compute_pipeline({.shader = adding_shader(factor), .bindings = {words}, .next = next});
}

GraphicsPipelineInfo IndirectGpu::point_info(uint32_t shade) {
  static const Spirv vertex = vertex_shader(R"(
    layout(push_constant) uniform Constants { uint shift; uint mark; };
    layout(location = 0) in uint column;
    layout(location = 0) flat out uvec3 marks;
    void main() {
      gl_Position = vec4((column + shift + 0.5) / 8 - 1, 0, 0, 1);
      gl_PointSize = 1;
      marks = uvec3(mark & 255, gl_DrawID, gl_InstanceIndex);
    })");
  static const Spirv fragment = fragment_shader(R"(
    layout(constant_id = 0) const uint shade = 0;
    layout(location = 0) flat in uvec3 marks;
    layout(location = 0) out vec4 color;
    void main() { color = vec4(shade, marks) / 255; })");
  return {.vertex = vertex,
          .fragment = fragment,
          .constants = {shade},
          .vertex_stride_bytes = 4,
          .attributes = {{VK_FORMAT_R32_UINT}},
          .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST,
          .dynamic_states = {VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE},
          .next = &kIndirectlyBindable};
}

std::vector<Rgba8> IndirectGpu::draw_row(const Pipeline& pipeline, const Recorder& draws) {
  const VkBindVertexBuffer3InfoKHR columns{VK_STRUCTURE_TYPE_BIND_VERTEX_BUFFER_3_INFO_KHR, nullptr, VK_TRUE,
                                           strided(range_of(column_numbers()), 4)};
  const auto with_state = [&](Commands commands) {
    commands.bind(pipeline);
    commands.push(pipeline, std::array<uint32_t, 2>{});
    VK_FUNCTION(*this, vkCmdBindVertexBuffers3KHR)(commands, 0, 1, &columns);
    draws(commands);
  };
  return render(kColumns, 1, with_state).texels;
}

Buffer IndirectGpu::column_numbers() {
  Words numbers(kColumns);
  std::iota(numbers.begin(), numbers.end(), 0);
  return buffer(numbers);
}

std::vector<Rgba8> row_with(const std::vector<Point>& points) {
  std::vector<Rgba8> row(IndirectGpu::kColumns);
  for (const Point& point : points) row.at(point.column) = point.color;
  return row;
}

GeneratedCommandsInfo dispatch_info(const std::vector<Pipeline>& pipelines, const Buffer& sequences) {
  return {.tokens = {{GPU_TOKEN(EXECUTION_SET), offsetof(DispatchSequence, shader)},
                     {GPU_TOKEN(SEQUENCE_INDEX), offsetof(DispatchSequence, value), 0},
                     {GPU_TOKEN(PUSH_CONSTANT), offsetof(DispatchSequence, value), 4},
                     {GPU_TOKEN(DISPATCH), offsetof(DispatchSequence, groups)}},
          .stride_bytes = sizeof(DispatchSequence),
          .layout = pipelines.at(0).layout,
          .pipelines = {pipelines.begin(), pipelines.end()},
          .sequences = sequences};
}

GeneratedCommandsInfo draw_info(const std::vector<Pipeline>& pipelines, const Buffer& sequences) {
  return {.stages = kDrawStages,
          .tokens = {{GPU_TOKEN(EXECUTION_SET), offsetof(DrawSequence, pipeline)},
                     {GPU_TOKEN(PUSH_CONSTANT), offsetof(DrawSequence, shift), 0},
                     {GPU_TOKEN(SEQUENCE_INDEX), offsetof(DrawSequence, shift), 4},
                     {GPU_TOKEN(VERTEX_BUFFER), offsetof(DrawSequence, vertices)},
                     {GPU_TOKEN(INDEX_BUFFER), offsetof(DrawSequence, indices)},
                     {GPU_TOKEN(DRAW_INDEXED), offsetof(DrawSequence, draw)}},
          .stride_bytes = sizeof(DrawSequence),
          .layout = pipelines.at(0).layout,
          .pipelines = {pipelines.begin(), pipelines.end()},
          .sequences = sequences};
}

void copy_indirectly(Device& gpu, Commands commands, const Buffer& regions) {
  const VkCopyMemoryIndirectInfoKHR info{
      .sType = VK_STRUCTURE_TYPE_COPY_MEMORY_INDIRECT_INFO_KHR,
      .copyCount = count_of(regions.span<VkCopyMemoryIndirectCommandKHR>()),
      .copyAddressRange = strided(range_of(regions), sizeof(VkCopyMemoryIndirectCommandKHR))};
  VK_FUNCTION(gpu, vkCmdCopyMemoryIndirectKHR)(commands, &info);
}

}  // namespace scoria::test
