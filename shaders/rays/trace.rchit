#version 460
#extension GL_EXT_ray_tracing : require
#extension GL_GOOGLE_include_directive : require
#include "ray_image.glsl"

layout(location = 0) rayPayloadInEXT Hit hit;
hitAttributeEXT vec2 barycentrics;

void main() { hit = Hit(gl_HitTEXT, gl_InstanceID, gl_PrimitiveID, packUnorm2x16(barycentrics)); }
