#version 460

layout(local_size_x = 16, local_size_y = 16) in;
layout(binding = 0, rgba8) uniform writeonly image2D picture;
layout(push_constant) uniform Constants { uint limit; };

void main() {
  vec2 c = vec2(gl_GlobalInvocationID.xy) / vec2(imageSize(picture)) * vec2(3.2, 2.4) - vec2(2.2, 1.2);
  vec2 z = vec2(0);
  uint steps = 0;
  while (steps < limit && dot(z, z) <= 4.0) {
    z = vec2(z.x * z.x - z.y * z.y, 2.0 * z.x * z.y) + c;
    ++steps;
  }
  float shade = float(steps) / float(limit);
  imageStore(picture, ivec2(gl_GlobalInvocationID.xy), vec4(sqrt(shade), shade, 1.0 - shade, 1));
}
