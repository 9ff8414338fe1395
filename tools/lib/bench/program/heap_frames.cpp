// Frames that find their resources in descriptor heaps. Each has a twin with descriptor sets.

#include <array>

#include "bench/program/props.h"
#include "bench/program/workload.h"
#include "gpu/heaps.h"
#include "scene/files.h"
#include "scene/target.h"
#include "scene/textures.h"

namespace scoria::benchmark {
namespace {

using namespace gpu;
using namespace scene;

constexpr float kAspect = 1920.0f / 1080;
constexpr uint32_t kTextureCount = 16;
// In the push data, after prop.vert's matrix.
constexpr uint32_t kInstancesOffset = sizeof(glm::mat4);
constexpr uint32_t kTextureIndexOffset = kInstancesOffset + sizeof(VkDeviceAddress);

// As the workload `bindless` has them.
Image material_texture(Device& device, uint32_t index) {
  constexpr std::array kFormats = {VK_FORMAT_R8G8B8A8_SRGB, VK_FORMAT_BC1_RGB_SRGB_BLOCK, VK_FORMAT_R8G8B8A8_UNORM,
                                   VK_FORMAT_B8G8R8A8_UNORM};
  return make_paving_texture(device, kFormats[index % kFormats.size()], 512);
}

SamplerInfo trilinear(float anisotropy) {
  return {VK_FILTER_LINEAR, VK_SAMPLER_MIPMAP_MODE_LINEAR, VK_SAMPLER_ADDRESS_MODE_REPEAT, anisotropy};
}

Prepared props_from_heaps(Device& device, const char* fragment_shader, float anisotropy, const Mapping& textures,
                          bool pushes_textures) {
  const Target target(device, {.format = VK_FORMAT_R8G8B8A8_SRGB});
  const Props props(device);
  const Heaps heaps(device);
  for (uint32_t index = 0; index < kTextureCount; ++index) heaps.write(index, material_texture(device, index));
  heaps.write(0, sampler_create_info(trilinear(anisotropy)));
  const Pipeline pipeline = heaps.graphics_pipeline(
      target.matching(for_meshes({.vertex = load_shader("prop.vert"), .fragment = load_shader(fragment_shader)})),
      {mapping(0, 1, VK_DESCRIPTOR_MAPPING_SOURCE_PUSH_ADDRESS_EXT, {.pushAddressOffset = kInstancesOffset}),
       textures});
  return one_pass(device, target, [&](Commands commands) {
    commands.bind(pipeline);
    heaps.bind(commands);
    heaps.push(commands, Props::view_projection(kAspect));
    heaps.push(commands, props.instances().address, kInstancesOffset);
    props.draw(commands, [&](uint32_t prop) {
      if (pushes_textures) heaps.push(commands, prop % kTextureCount, kTextureIndexOffset);
    });
  });
}

Prepared heap_bindless(Device& device, uint32_t) {
  return props_from_heaps(device, "bindless.frag", 8,
                          mapping(1, 0, VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_CONSTANT_OFFSET_EXT,
                                  {.constantOffset = {.heapArrayStride = Heaps::kResourceStride}}),
                          false);
}

Prepared heap_materials(Device& device, uint32_t) {
  return props_from_heaps(device, "albedo.frag", 1,
                          mapping(1, 0, VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_PUSH_INDEX_EXT,
                                  {.pushIndex = {.pushOffset = kTextureIndexOffset,
                                                 .heapIndexStride = Heaps::kResourceStride,
                                                 .useCombinedImageSamplerIndex = VK_TRUE}}),
                          true);
}

Prepared set_materials(Device& device, uint32_t) {
  const Target target(device, {.format = VK_FORMAT_R8G8B8A8_SRGB});
  const Props props(device);
  const DescriptorSet instances = device.descriptor_set({props.instances(), props.instances()});
  VkSampler sampler = device.sampler(trilinear(1));
  std::array<DescriptorSet, kTextureCount> materials;
  for (uint32_t index = 0; index < kTextureCount; ++index) {
    materials[index] = device.descriptor_set({sampled(material_texture(device, index), sampler)});
  }
  const Pipeline pipeline = device.graphics_pipeline(
      target.matching(for_meshes({.vertex = load_shader("prop.vert"),
                                  .fragment = load_shader("albedo.frag"),
                                  .layout = device.pipeline_layout({instances.layout, materials[0].layout})})));
  return one_pass(device, target, [&](Commands commands) {
    commands.bind(pipeline, instances);
    commands.push(pipeline, Props::view_projection(kAspect));
    props.draw(commands, [&](uint32_t prop) {
      vkCmdBindDescriptorSets(commands, pipeline.bind_point, pipeline.layout, 1, 1,
                              &materials[prop % kTextureCount].handle, 0, nullptr);
    });
  });
}

}  // namespace

std::vector<Workload> heap_workloads() {
  return {
      {.name = "heap_bindless",
       .description = "bindless, with its textures in a descriptor heap and its buffer at a pushed address",
       .prepare = heap_bindless,
       .needs = Heaps::needs(),
       .baseline = "bindless"},
      {.name = "heap_materials",
       .description = "101 draws, each with the heap index of its texture in its push data",
       .prepare = heap_materials,
       .needs = Heaps::needs(),
       .baseline = "set_materials"},
      {.name = "set_materials", .description = "101 draws, each with a set for its texture", .prepare = set_materials},
  };
}

}  // namespace scoria::benchmark
