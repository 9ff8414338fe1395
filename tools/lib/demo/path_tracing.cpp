#include "demo/path_tracing.h"

#include <cstdio>
#include <cstring>
#include <map>

#include "gpu/rays.h"
#include "scene/files.h"
#include "scene/instances.h"
#include "scene/lit_scene.h"
#include "scene/picture.h"
#include "scene/textures.h"

namespace scoria::demo {
namespace {

using namespace gpu;

constexpr uint32_t kWorkgroupSide = 16;  // of finish.comp

// What follows the handle of each object's hit group. Mirrored in shaders/rays/path.rchit.
struct HitRecord {
  VkDeviceAddress vertices;
  VkDeviceAddress indices;
  glm::vec4 color;
  float roughness;
  float metalness;
  float texture_scale;
};

std::vector<uint32_t> record_of(const scene::LitObject& object) {
  const scene::ObjectConstants& material = object.constants;
  const HitRecord record{object.mesh.vertices.address, object.mesh.indices.address, material.color,
                         material.roughness,           material.metalness,          material.texture_scale};
  std::vector<uint32_t> words(sizeof(record) / sizeof(uint32_t));
  std::memcpy(words.data(), &record, sizeof(record));
  return words;
}

class PathTracer {
 public:
  PathTracer(Device& device, uint32_t width)
      : device_(device),
        width_(width),
        height_(width * 9 / 16),
        objects_(scene::place_objects(device, scene::LitSceneInfo().mesh_detail)),
        sums_(device.image({VK_FORMAT_R32G32B32A32_SFLOAT, width_, height_})),
        mean_(device.image({VK_FORMAT_R16G16B16A16_SFLOAT, width_, height_})),
        picture_(device.image({.width = width_, .height = height_})),
        paving_(scene::make_paving_texture(device, VK_FORMAT_R8G8B8A8_SRGB, scene::LitSceneInfo().texture_size)),
        finish_(device.compute_pipeline({.shader = scene::load_shader("finish.comp"),
                                         .bindings = {sampled(mean_, device.sampler({VK_FILTER_LINEAR})), picture_}})) {
    create_structures();
  }

  RayPipeline make_pipeline(const void* next = nullptr) const {
    const scene::FrameConstants frame = scene::frame_constants(static_cast<float>(width_) / height_);
    RayPipelineInfo info{.generation = {scene::load_shader("path.rgen")},
                         .misses = {{scene::load_shader("path.rmiss")}, {scene::load_shader("path_shadow.rmiss")}},
                         .bindings = {uniform(device_.buffer<scene::FrameConstants>({frame})), top_level_, sums_, mean_,
                                      sampled(paving_, scene::make_trilinear_sampler(device_))},
                         .next = next};
    const Spirv closest_hit = scene::load_shader("path.rchit");
    for (const scene::LitObject& object : objects_) {
      info.hits.push_back({.closest_hit = closest_hit, .record = record_of(object)});
    }
    return {device_, info};
  }

  void record_build(Commands commands) const {
    build_together(commands, meshes_);
    commands.barrier();
    top_level_.build(commands);
  }

  // Adds a path to each pixel. Sample 0 starts the picture anew.
  void record_sample(Commands commands, const RayPipeline& pipeline, uint32_t sample) const {
    commands.push(pipeline, sample);
    pipeline.trace(commands, width_, height_);
  }

  void record_finish(Commands commands) const {
    commands.dispatch(finish_, (width_ + kWorkgroupSide - 1) / kWorkgroupSide,
                      (height_ + kWorkgroupSide - 1) / kWorkgroupSide);
  }

  double rays_traced() const {
    double rays = 0;
    for (const glm::vec4& sum : device_.read<glm::vec4>(sums_)) rays += sum.a;
    return rays;
  }

  void save(const char* path) const { scene::write_png(path, width_, device_.read<uint32_t>(picture_)); }

 private:
  void create_structures() {
    constexpr VkBuildAccelerationStructureFlagsKHR kFlags = VK_BUILD_ACCELERATION_STRUCTURE_PREFER_FAST_TRACE_BIT_KHR;
    // A mesh's own buffers are not made for builds.
    const auto as_input = [&](const Buffer& buffer) { return device_.buffer(buffer.read<uint32_t>(), kBuildInput); };
    std::map<VkBuffer, size_t> mesh_indices;
    std::vector<VkAccelerationStructureInstanceKHR> instances;
    for (const auto& [mesh, constants] : objects_) {
      const auto [entry, is_new] = mesh_indices.emplace(mesh.vertices, meshes_.size());
      if (is_new) {
        const Geometry geometry =
            triangle_geometry(as_input(mesh.vertices), as_input(mesh.indices), sizeof(scene::Vertex));
        meshes_.emplace_back(device_, std::vector{geometry}, kFlags);
      }
      instances.push_back(scene::instance_of(meshes_[entry->second], constants.model));
      instances.back().instanceShaderBindingTableRecordOffset = instances.size() - 1;
    }
    top_level_ = {device_, {instance_geometry(device_.buffer(instances, kBuildInput))}, kFlags};
  }

  Device& device_;
  uint32_t width_;
  uint32_t height_;
  std::vector<scene::LitObject> objects_;
  Image sums_;  // of each pixel's radiance, and in alpha of its rays
  Image mean_;  // tone-mapped
  Image picture_;
  Image paving_;
  Pipeline finish_;
  std::vector<AccelerationStructure> meshes_;
  AccelerationStructure top_level_;
};

// Runs commands between two timestamps.
class DeviceTimer {
 public:
  explicit DeviceTimer(Device& device) : device_(device), pool_(device.query_pool(VK_QUERY_TYPE_TIMESTAMP, 2)) {}

  double milliseconds(const Recorder& recorder) const {
    device_.run([&](Commands commands) {
      vkCmdResetQueryPool(commands, pool_, 0, 2);
      vkCmdWriteTimestamp2(commands, VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT, pool_, 0);
      recorder(commands);
      vkCmdWriteTimestamp2(commands, VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT, pool_, 1);
    });
    const std::vector<uint64_t> ticks = device_.query_results(pool_, 2);
    return 1e-6 * device_.properties().limits.timestampPeriod * static_cast<double>(ticks[1] - ticks[0]);
  }

 private:
  Device& device_;
  VkQueryPool pool_;
};

void print_time(const char* name, double milliseconds) { std::printf("  %-34s %11.2f ms\n", name, milliseconds); }

}  // namespace

void path_trace(CountingDevice& device, const PathTracingInfo& info, const char* picture_path) {
  const PathTracer tracer(device.get(), info.width);
  const RayPipeline pipeline = tracer.make_pipeline();
  const DeviceTimer timer(device.get());
  std::printf("\nDevice time, from timestamps\n");
  print_time("acceleration structures", timer.milliseconds([&](Commands commands) { tracer.record_build(commands); }));
  // Each sample is a submission, so that none is long enough to look like a hang.
  double all_samples = 0;
  for (uint32_t sample = 0; sample < info.samples; ++sample) {
    const double time =
        timer.milliseconds([&](Commands commands) { tracer.record_sample(commands, pipeline, sample); });
    if (sample == 0) print_time("first sample", time);
    if (sample == info.samples - 1) print_time("last sample", time);
    all_samples += time;
  }
  print_time("all samples", all_samples);
  print_time("compute pass", timer.milliseconds([&](Commands commands) { tracer.record_finish(commands); }));
  tracer.save(picture_path);

  const double rays = tracer.rays_traced();
  std::printf("\nPaths\n  %-34s %14u\n", "samples for each pixel", info.samples);
  std::printf("  %-34s %14.0f\n  %-34s %14.2f\n", "rays", rays, "million rays a second", 1e-3 * rays / all_samples);

  const std::vector<NamedStage> stages = {{VK_SHADER_STAGE_RAYGEN_BIT_KHR, "generation"},
                                          {VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR, "closest hit"},
                                          {VK_SHADER_STAGE_MISS_BIT_KHR, "miss"}};
  device.print_shader_counters("Shader counters, for one sample", stages, [&](const void* pipeline_next) -> Recorder {
    return [&tracer, instrumented = tracer.make_pipeline(pipeline_next)](Commands commands) {
      tracer.record_sample(commands, instrumented, 0);
    };
  });
}

}  // namespace scoria::demo
