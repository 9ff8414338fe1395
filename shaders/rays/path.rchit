#version 460
#extension GL_EXT_buffer_reference : require
#extension GL_EXT_ray_tracing : require
#extension GL_EXT_scalar_block_layout : require
#extension GL_GOOGLE_include_directive : require
#include "path.glsl"

struct Vertex {
  vec3 position;
  vec3 normal;
  vec2 uv;
};

layout(buffer_reference, scalar, buffer_reference_align = 4) readonly buffer Vertices { Vertex at[]; };
layout(buffer_reference, scalar, buffer_reference_align = 4) readonly buffer Triangles { uvec3 at[]; };

// Mirrors HitRecord in tools/lib/demo/path_tracing.cpp.
layout(shaderRecordEXT) buffer Object {
  Vertices vertices;
  Triangles triangles;
  vec4 color;
  float roughness;
  float metalness;
  float texture_scale;
} object;

layout(binding = 4) uniform sampler2D albedo_map;
layout(location = 0) rayPayloadInEXT PathHit hit;
hitAttributeEXT vec2 barycentrics;

void main() {
  uvec3 corners = object.triangles.at[gl_PrimitiveID];
  Vertex a = object.vertices.at[corners.x];
  Vertex b = object.vertices.at[corners.y];
  Vertex c = object.vertices.at[corners.z];
  vec3 weights = vec3(1.0 - barycentrics.x - barycentrics.y, barycentrics);
  vec3 normal = normalize(mat3(gl_ObjectToWorldEXT) * (mat3(a.normal, b.normal, c.normal) * weights));
  // A pixel's many samples filter the texture, so the top level serves.
  vec3 texel = textureLod(albedo_map, mat3x2(a.uv, b.uv, c.uv) * weights * object.texture_scale, 0.0).rgb;
  hit = PathHit(gl_HitTEXT, normal, min(texel * object.color.rgb, 1.0), object.roughness, object.metalness);
}
