#include "api/harness/ray_gpu.h"

namespace scoria::test {
namespace {

constexpr const char* kCastShader = R"(
  layout(local_size_x = 64) in;
  struct Ray { vec3 origin, direction; float t_min, t_max; uint flags, mask; };
  struct Hit { uint primitive, geometry, instance, is_front; float t; vec2 barycentrics; uint candidates; };
  layout(binding = 0) uniform accelerationStructureEXT scene;
  layout(binding = 1, scalar) buffer Rays { Ray rays[]; };
  layout(binding = 2, scalar) buffer Hits { Hit hits[]; };
  void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= rays.length()) return;
    Ray ray = rays[index];
    Hit hit = Hit(~0u, 0, 0, 0, 0, vec2(0), 0);
    rayQueryEXT query;
    rayQueryInitializeEXT(query, scene, ray.flags, ray.mask, ray.origin, ray.t_min, ray.direction, ray.t_max);
    while (rayQueryProceedEXT(query)) {
      ++hit.candidates;
      int primitive = rayQueryGetIntersectionPrimitiveIndexEXT(query, false);
      if (rayQueryGetIntersectionTypeEXT(query, false) == gl_RayQueryCandidateIntersectionTriangleEXT) {
        if (primitive % 2 == 0) rayQueryConfirmIntersectionEXT(query);
      } else if (rayQueryGetIntersectionTypeEXT(query, true) == gl_RayQueryCommittedIntersectionNoneEXT ||
                 primitive + 1 < rayQueryGetIntersectionTEXT(query, true)) {
        rayQueryGenerateIntersectionEXT(query, primitive + 1);
      }
    }
    uint type = rayQueryGetIntersectionTypeEXT(query, true);
    if (type != gl_RayQueryCommittedIntersectionNoneEXT) {
      hit.primitive = rayQueryGetIntersectionPrimitiveIndexEXT(query, true);
      hit.geometry = rayQueryGetIntersectionGeometryIndexEXT(query, true);
      hit.instance = rayQueryGetIntersectionInstanceIdEXT(query, true);
      hit.t = rayQueryGetIntersectionTEXT(query, true);
    }
    if (type == gl_RayQueryCommittedIntersectionTriangleEXT) {
      hit.is_front = uint(rayQueryGetIntersectionFrontFaceEXT(query, true));
      hit.barycentrics = rayQueryGetIntersectionBarycentricsEXT(query, true);
    }
    hits[index] = hit;
  })";

std::vector<Extension> with_rays(std::vector<Extension> extensions) {
  extensions.insert(
      extensions.end(),
      {{"VK_KHR_deferred_host_operations"},
       {"VK_KHR_acceleration_structure", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ACCELERATION_STRUCTURE_FEATURES_KHR},
       {"VK_KHR_ray_query", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_RAY_QUERY_FEATURES_KHR},
       {"VK_KHR_ray_tracing_pipeline", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_RAY_TRACING_PIPELINE_FEATURES_KHR},
       {"VK_KHR_ray_tracing_maintenance1", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_RAY_TRACING_MAINTENANCE_1_FEATURES_KHR}});
  return extensions;
}

}  // namespace

RayGpu::RayGpu(Validate validate, std::vector<Extension> extensions)
    : ExtendedGpu(with_rays(std::move(extensions)), validate) {}

Geometry RayGpu::geometry_of(const std::vector<Triangle>& triangles) {
  return triangle_geometry(buffer(triangles, kBuildInput));
}

AccelerationStructure RayGpu::scene_of(const std::vector<Geometry>& geometries) {
  return top_over(build_bottom_level(*this, geometries));
}

AccelerationStructure RayGpu::top_over(const StoredStructure& bottom_level) {
  return build_top_level(*this, {instance_of(bottom_level)});
}

Pipeline RayGpu::cast_pipeline(VkAccelerationStructureKHR top_level, const Buffer& rays, const Buffer& hits) {
  if (cast_shader_.empty()) cast_shader_ = compute_shader(kCastShader);
  return compute_pipeline({.shader = cast_shader_, .bindings = {top_level, rays, hits}});
}

std::vector<Hit> RayGpu::cast(VkAccelerationStructureKHR top_level, const std::vector<Ray>& rays) {
  const Buffer hits = buffer(rays.size() * sizeof(Hit));
  const Pipeline pipeline = cast_pipeline(top_level, buffer(rays), hits);
  run([&](Commands commands) { commands.dispatch(pipeline, (count_of(rays) + 63) / 64); });
  return hits.read<Hit>();
}

Words RayGpu::scan(VkAccelerationStructureKHR top_level, uint32_t count) {
  std::vector<Ray> rays(count);
  for (uint32_t x = 0; x < count; ++x) rays[x].origin = {static_cast<float>(x) + 0.25F, 0.25F, 0};
  Words primitives;
  for (const Hit& hit : cast(top_level, rays)) primitives.push_back(hit.primitive);
  return primitives;
}

}  // namespace scoria::test
