// The landscape on a Vulkan driver: building it, refitting it, and tracing it by ray queries and by a ray pipeline.

#include <algorithm>

#include "bench/program/rays/tracer.h"
#include "gpu/rays.h"
#include "scene/files.h"
#include "scene/instances.h"

namespace scoria::benchmark {
namespace {

constexpr VkBuildAccelerationStructureFlagsKHR kStatic = VK_BUILD_ACCELERATION_STRUCTURE_PREFER_FAST_TRACE_BIT_KHR;
constexpr VkBuildAccelerationStructureFlagsKHR kAnimated =
    kStatic | VK_BUILD_ACCELERATION_STRUCTURE_ALLOW_UPDATE_BIT_KHR;

// The landscape's acceleration structures, not yet built.
class Structures {
 public:
  Structures(gpu::Device& device, const Landscape& landscape, VkBuildAccelerationStructureFlagsKHR flags) {
    for (const TriangleMesh& mesh : landscape.meshes) {
      positions_.push_back(device.buffer(mesh.positions, gpu::kBuildInput));
      const gpu::Buffer indices = device.buffer(mesh.triangles, gpu::kBuildInput);
      meshes_.emplace_back(device, std::vector{gpu::triangle_geometry(positions_.back(), indices)}, flags);
    }
    std::vector<VkAccelerationStructureInstanceKHR> instances;
    instances.reserve(landscape.instances.size());
    for (const Instance& instance : landscape.instances) {
      instances.push_back(scene::instance_of(meshes_[instance.mesh], instance.transform));
    }
    top_level_ = {device, {gpu::instance_geometry(device.buffer(instances, gpu::kBuildInput))}, flags};
  }

  const gpu::AccelerationStructure& top_level() const { return top_level_; }
  std::span<glm::vec3> positions(size_t mesh) const { return positions_[mesh].span<glm::vec3>(); }

  VkDeviceSize size_bytes() const {
    VkDeviceSize sum = top_level_.storage.size_bytes;
    for (const gpu::AccelerationStructure& mesh : meshes_) sum += mesh.storage.size_bytes;
    return sum;
  }

  gpu::Recorder build() const { return record(VK_BUILD_ACCELERATION_STRUCTURE_MODE_BUILD_KHR); }
  gpu::Recorder update() const { return record(VK_BUILD_ACCELERATION_STRUCTURE_MODE_UPDATE_KHR); }

 private:
  gpu::Recorder record(VkBuildAccelerationStructureModeKHR mode) const {
    return [this, mode](gpu::Commands commands) {
      gpu::build_together(commands, meshes_, mode);
      commands.barrier();
      gpu::build_together(commands, {top_level_}, mode);
    };
  }

  std::vector<gpu::Buffer> positions_;
  std::vector<gpu::AccelerationStructure> meshes_;
  gpu::AccelerationStructure top_level_;
};

enum class Method { Query, Pipeline };

Tracer driver_tracer(gpu::Device& device, const Structures& structures, Method method) {
  return [&device, top_level = structures.top_level().handle, method](const RayImage& image) {
    constexpr uint32_t kWorkgroupSide = 8;
    const gpu::Buffer hits = device.buffer(image.rays.size() * sizeof(Hit));
    const std::vector<gpu::Binding> bindings = {top_level, device.buffer(image.rays), hits};
    const std::vector<uint32_t> constants(1, image.kind == RayKind::Shadow);
    Tracing tracing{.hits = [hits] { return hits.read<Hit>(); }};
    if (method == Method::Query) {
      const gpu::Pipeline pipeline = device.compute_pipeline({scene::load_shader("trace.comp"), bindings, constants});
      tracing.run = replay(device, [&](gpu::Commands commands) {
        commands.push(pipeline, VkExtent2D{image.width, image.height});
        commands.dispatch(pipeline, (image.width + kWorkgroupSide - 1) / kWorkgroupSide,
                          (image.height + kWorkgroupSide - 1) / kWorkgroupSide);
      });
    } else {
      const gpu::RayPipeline pipeline(device, {.generation = {scene::load_shader("trace.rgen")},
                                               .misses = {{scene::load_shader("trace.rmiss")}},
                                               .hits = {{scene::load_shader("trace.rchit")}},
                                               .bindings = bindings,
                                               .constants = constants});
      tracing.run =
          replay(device, [&](gpu::Commands commands) { pipeline.trace(commands, image.width, image.height); });
    }
    return tracing;
  };
}

Prepared trace(gpu::Device& device, RaySceneSize size, RayKind kind, Method method) {
  const auto landscape = std::make_shared<const Landscape>(size.triangles);
  const Structures structures(device, *landscape, kStatic);
  device.run(structures.build());
  return prepare_tracing(landscape, kind, size.width, driver_tracer(device, structures, method));
}

// A frame runs `commands` alone. Its output is what the camera's rays hit afterwards.
Prepared checked_by_tracing(gpu::Device& device, const std::shared_ptr<const Landscape>& landscape, uint32_t width,
                            const Structures& structures, const gpu::Recorder& commands) {
  const auto output = [landscape, width, tracer = driver_tracer(device, structures, Method::Query)] {
    const Prepared camera = prepare_tracing(landscape, RayKind::Primary, width, tracer);
    camera.frame();
    return camera.output();
  };
  return {.frame = replay(device, commands),
          .output = output,
          .facts = {{"structure_bytes", std::to_string(structures.size_bytes())}}};
}

Prepared build(gpu::Device& device, RaySceneSize size) {
  const auto landscape = std::make_shared<const Landscape>(size.triangles);
  const Structures structures(device, *landscape, kStatic);
  return checked_by_tracing(device, landscape, size.width, structures, structures.build());
}

// Built in the wind and refitted at rest, so the output is right only if the update did its work.
Prepared refit(gpu::Device& device, RaySceneSize size) {
  const auto landscape = std::make_shared<const Landscape>(size.triangles);
  const Structures structures(device, *landscape, kAnimated);
  const std::vector<TriangleMesh>& meshes = landscape->meshes;
  for (size_t i = 0; i < meshes.size(); ++i) {
    std::ranges::transform(meshes[i].positions, structures.positions(i).begin(), swayed);
  }
  device.run(structures.build());
  for (size_t i = 0; i < meshes.size(); ++i) std::ranges::copy(meshes[i].positions, structures.positions(i).begin());
  return checked_by_tracing(device, landscape, size.width, structures, structures.update());
}

}  // namespace

std::vector<Workload> ray_workloads(RaySceneSize size) {
  const auto tracing = [size](const char* name, const char* description, RayKind kind, Method method) {
    return Workload{.name = name,
                    .description = description,
                    .prepare = [=](gpu::Device& device, uint32_t) { return trace(device, size, kind, method); },
                    .needs = method == Method::Query ? gpu::ray_query_needs() : gpu::ray_pipeline_needs()};
  };
  return {
      tracing("primary_query", "a camera's rays into a million triangles, by ray queries", RayKind::Primary,
              Method::Query),
      tracing("primary_pipeline", "the same by a ray pipeline", RayKind::Primary, Method::Pipeline),
      tracing("shadow_query", "rays towards the sun, which end at any hit", RayKind::Shadow, Method::Query),
      tracing("shadow_pipeline", "the same by a ray pipeline", RayKind::Shadow, Method::Pipeline),
      tracing("bounce_query", "rays that matt surfaces scatter", RayKind::Bounce, Method::Query),
      tracing("bounce_pipeline", "the same by a ray pipeline", RayKind::Bounce, Method::Pipeline),
      {"build", "the acceleration structures of that scene",
       [size](gpu::Device& device, uint32_t) { return build(device, size); }, false, gpu::ray_query_needs()},
      {"refit", "updating them after every vertex has moved",
       [size](gpu::Device& device, uint32_t) { return refit(device, size); }, false, gpu::ray_query_needs()},
  };
}

std::vector<Workload> ray_reference_workloads(RaySceneSize size) {
  const auto reference = [size](const char* name, RayKind kind) {
    return Workload{name, "the right hits, by brute force on the host", [=](gpu::Device&, uint32_t) {
                      const auto landscape = std::make_shared<const Landscape>(size.triangles);
                      return prepare_tracing(landscape, kind, size.width, brute_force_tracer(landscape));
                    }};
  };
  return {reference("primary_reference", RayKind::Primary), reference("shadow_reference", RayKind::Shadow),
          reference("bounce_reference", RayKind::Bounce)};
}

}  // namespace scoria::benchmark
