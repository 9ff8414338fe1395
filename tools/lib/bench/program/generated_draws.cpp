// A frame that the device generates: a compute shader culls the objects, and writes a draw for each with its pipeline,
// constants and buffers.

#include <cstddef>
#include <glm/glm.hpp>

#include "bench/program/workload.h"
#include "gpu/generated_commands.h"
#include "scene/files.h"
#include "scene/mesh.h"
#include "scene/textures.h"

namespace scoria::benchmark {
namespace {

using namespace gpu;
using namespace scene;

constexpr uint32_t kObjectsAcross = 96;
constexpr uint32_t kObjectCount = kObjectsAcross * kObjectsAcross;
constexpr uint32_t kWorkgroupSize = 64;

// generate_draws.comp mirrors these, in scalar layout.
#pragma pack(push, 4)
struct Object {
  glm::vec3 position;
  float size;
  glm::vec3 tint;
  float turn;
  uint32_t shape;
  uint32_t material;
};

struct MeshView {
  VkBindVertexBufferIndirectCommandEXT vertex_buffer;
  VkBindIndexBufferIndirectCommandEXT index_buffer;
  uint32_t index_count;
};

struct Sequence {
  uint32_t pipeline;
  struct {
    glm::mat4 transform;
    glm::vec4 tint;
    float texture_scale;
  } constants;
  VkBindVertexBufferIndirectCommandEXT vertex_buffer;
  VkBindIndexBufferIndirectCommandEXT index_buffer;
  VkDrawIndexedIndirectCommand draw;
};
#pragma pack(pop)

// A field of them, in no order of material or shape.
std::vector<Object> make_objects() {
  std::vector<Object> objects(kObjectCount);
  for (uint32_t index = 0; index < kObjectCount; ++index) {
    const auto random = [index](uint32_t number) { return scramble_to_unit(8 * index + number); };
    const glm::vec2 cell(index % kObjectsAcross, index / kObjectsAcross);
    objects[index] = {.position = {cell.x - 0.5f * kObjectsAcross + 0.4f * random(0), 0, -cell.y - 0.4f * random(1)},
                      .size = 0.25f + 0.2f * random(2),
                      .tint = 0.4f + 0.6f * glm::vec3(random(3), random(4), random(5)),
                      .turn = 6 * random(6),
                      .shape = scramble(index) % 2,
                      .material = scramble(index) / 2 % 2};
  }
  return objects;
}

std::vector<MeshView> make_meshes(Device& device) {
  const uint32_t stride_bytes = for_meshes({}).vertex_stride_bytes;
  std::vector<MeshView> views;
  for (const Mesh& mesh :
       {make_sphere(device, 12, 6), make_sphere(device, 6, 3), make_hills(device, 8, 8), make_hills(device, 3, 3)}) {
    views.push_back({{mesh.vertices.address, static_cast<uint32_t>(mesh.vertices.size_bytes), stride_bytes},
                     {mesh.indices.address, static_cast<uint32_t>(mesh.indices.size_bytes), VK_INDEX_TYPE_UINT32},
                     mesh.index_count});
  }
  return views;
}

Prepared generated_draws(Device& device, uint32_t) {
  const Target target(device, {});
  const Buffer sequences = device.buffer(kObjectCount * sizeof(Sequence));
  const Pipeline generate = device.compute_pipeline(
      {.shader = load_shader("generate_draws.comp"),
       .bindings = {device.buffer(make_objects()), device.buffer(make_meshes(device)), sequences}});

  const Binding texture =
      sampled(make_paving_texture(device, VK_FORMAT_R8G8B8A8_UNORM, 256), make_trilinear_sampler(device));
  GraphicsPipelineInfo material =
      target.matching(for_meshes({.vertex = load_shader("mesh.vert"),
                                  .fragment = load_shader("shaded.frag"),
                                  .bindings = {texture, texture},
                                  .dynamic_states = {VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE},
                                  .next = &kIndirectlyBindable}));
  const Pipeline plain = device.graphics_pipeline(material);
  material.fragment = load_shader("textured.frag");
  const GeneratedCommands draws(
      device, {.stages = VK_SHADER_STAGE_VERTEX_BIT | VK_SHADER_STAGE_FRAGMENT_BIT,
               .tokens = {{GPU_TOKEN(EXECUTION_SET), offsetof(Sequence, pipeline)},
                          {GPU_TOKEN(PUSH_CONSTANT), offsetof(Sequence, constants), 0, sizeof(Sequence::constants)},
                          {GPU_TOKEN(VERTEX_BUFFER), offsetof(Sequence, vertex_buffer)},
                          {GPU_TOKEN(INDEX_BUFFER), offsetof(Sequence, index_buffer)},
                          {GPU_TOKEN(DRAW_INDEXED), offsetof(Sequence, draw)}},
               .stride_bytes = sizeof(Sequence),
               .layout = plain.layout,
               .pipelines = {plain, device.graphics_pipeline(material)},
               .sequences = sequences});

  const auto frame = [&](Commands commands) {
    commands.push(generate, camera({0, 14, 8}, {0, 0, -18}, target.aspect()));
    commands.dispatch(generate, kObjectCount / kWorkgroupSize);
    commands.barrier();
    target.begin_rendering(commands);
    commands.bind(plain);
    draws.execute(commands);
    commands.end_rendering();
  };
  return {replay(device, frame), output_of(device, target.picture())};
}

}  // namespace

std::vector<Workload> generated_workloads() {
  return {
      {.name = "generated",
       .description = "9,216 objects culled by a shader, which generates each one's pipeline, buffers and draw",
       .prepare = generated_draws,
       .needs = {.extensions = {VK_KHR_MAINTENANCE_5_EXTENSION_NAME, VK_EXT_DEVICE_GENERATED_COMMANDS_EXTENSION_NAME},
                 .features = {GPU_FEATURE(VkPhysicalDeviceMaintenance5Features, MAINTENANCE_5_FEATURES, maintenance5),
                              GPU_FEATURE(VkPhysicalDeviceDeviceGeneratedCommandsFeaturesEXT,
                                          DEVICE_GENERATED_COMMANDS_FEATURES_EXT, deviceGeneratedCommands)}}}};
}

}  // namespace scoria::benchmark
