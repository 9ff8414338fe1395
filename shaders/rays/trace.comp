#version 460
#extension GL_EXT_ray_query : require
#extension GL_GOOGLE_include_directive : require
#include "trace.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(push_constant) uniform Image { uvec2 size; };

Hit trace(Ray ray) {
  rayQueryEXT query;
  uint flags = gl_RayFlagsOpaqueEXT | (kShadowRays ? gl_RayFlagsTerminateOnFirstHitEXT : 0u);
  rayQueryInitializeEXT(query, scene, flags, 0xFF, ray.origin, ray.t_min, ray.direction, ray.t_max);
  while (rayQueryProceedEXT(query)) {
  }
  if (rayQueryGetIntersectionTypeEXT(query, true) == gl_RayQueryCommittedIntersectionNoneEXT) return kMiss;
  if (kShadowRays) return kOccluded;
  return Hit(rayQueryGetIntersectionTEXT(query, true), rayQueryGetIntersectionInstanceIdEXT(query, true),
             rayQueryGetIntersectionPrimitiveIndexEXT(query, true),
             packUnorm2x16(rayQueryGetIntersectionBarycentricsEXT(query, true)));
}

void main() {
  if (any(greaterThanEqual(gl_GlobalInvocationID.xy, size))) return;
  uint pixel = gl_GlobalInvocationID.y * size.x + gl_GlobalInvocationID.x;
  Ray ray = rays[pixel];
  Hit hit = kMiss;
  if (ray.t_max > 0.0) hit = trace(ray);
  hits[pixel] = hit;
}
