// What the two ways of tracing an image of rays share.
#include "ray_image.glsl"

layout(constant_id = 0) const bool kShadowRays = false;

layout(binding = 0) uniform accelerationStructureEXT scene;
layout(binding = 1) readonly buffer Rays { Ray rays[]; };
layout(binding = 2) writeonly buffer Hits { Hit hits[]; };
