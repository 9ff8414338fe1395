#include "bench/program/props.h"
#include "bench/program/workload.h"
#include "scene/files.h"
#include "scene/lit_scene.h"
#include "scene/textures.h"

namespace scoria::benchmark {
namespace {

using namespace gpu;

Prepared first_frame(Device& device, uint32_t) {
  const scene::Target target(device, {.width = 256, .height = 256, .format = VK_FORMAT_R8G8B8A8_SRGB});
  const scene::LitScene lit_scene(device, target,
                                  {.texture_size = 256, .mesh_detail = 6, .material_count = scene::kLitSceneObjects});
  const auto passes = [&](Commands commands) {
    lit_scene.record_shadow_pass(commands);
    lit_scene.record_main_pass(commands);
  };
  return {replay(device, passes), output_of(device, target.picture())};
}

// Each pipeline has another specialisation of a large shader, and draws a few pixels.
Prepared many_pipelines(Device& device, uint32_t) {
  constexpr uint32_t kPipelines = 500;
  const scene::Target target(device, {.width = 256, .height = 256});
  const Props props(device);
  const Image map = scene::make_paving_texture(device, VK_FORMAT_R8G8B8A8_SRGB, 64);
  GraphicsPipelineInfo info = target.matching(
      scene::for_meshes({.vertex = scene::load_shader("prop.vert"),
                         .fragment = scene::load_shader("uber.frag"),
                         .bindings = {sampled(map, scene::make_trilinear_sampler(device)), props.instances()}}));
  const scene::Mesh floor = scene::make_plane(device, 8, 8);
  return one_pass(device, target, [&](Commands commands) {
    floor.bind(commands);
    for (uint32_t index = 0; index < kPipelines; ++index) {
      info.constants = {index};
      const Pipeline pipeline = device.graphics_pipeline(info);
      const VkRect2D scissor{{static_cast<int32_t>(index % 32 * 8), static_cast<int32_t>(128 + index / 32 * 8)},
                             {8, 8}};
      commands.bind(pipeline);
      commands.push(pipeline, Props::view_projection(1));
      vkCmdSetScissor(commands, 0, 1, &scissor);
      floor.draw(commands);
    }
  });
}

Prepared tiny_dispatch(Device& device, uint32_t) {
  const Buffer squares = device.buffer(64 * sizeof(uint32_t));
  const Pipeline pipeline = device.compute_pipeline({.shader = scene::load_shader("tiny.comp"), .bindings = {squares}});
  return {replay(device, [&](Commands commands) { commands.dispatch(pipeline); }),
          output_of(squares, Output::Kind::Integers)};
}

}  // namespace

std::vector<Workload> latency_workloads() {
  return {
      {"first_frame", "a 256x256 frame of 20 objects, each with a pipeline of its own", first_frame},
      {"many_pipelines", "500 pipelines, each of which draws once", many_pipelines},
      {"tiny_dispatch", "submit and wait for 64 invocations", tiny_dispatch},
  };
}

}  // namespace scoria::benchmark
