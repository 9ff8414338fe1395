#include "bench/program/workload.h"
#include "scene/files.h"
#include "scene/lit_scene.h"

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
      {"tiny_dispatch", "submit and wait for 64 invocations", tiny_dispatch},
  };
}

}  // namespace scoria::benchmark
