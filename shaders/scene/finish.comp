#version 460

// Lets highlights glow, darkens the corners and encodes as sRGB.
layout(local_size_x = 16, local_size_y = 16) in;
layout(binding = 0) uniform sampler2D scene;
layout(binding = 1, rgba8) uniform writeonly image2D picture;

void main() {
  ivec2 pixel = ivec2(gl_GlobalInvocationID.xy);
  ivec2 size = imageSize(picture);
  if (any(greaterThanEqual(pixel, size))) return;

  vec2 uv = (vec2(pixel) + 0.5) / vec2(size);
  vec3 color = texelFetch(scene, pixel, 0).rgb;
  for (int tap = 0; tap < 8; ++tap) {
    float angle = 2.4 * float(tap);
    vec2 offset = (1.5 + 0.6 * float(tap)) * vec2(cos(angle), sin(angle)) / vec2(size);
    color += 0.15 * max(textureLod(scene, uv + offset, 0).rgb - 0.8, 0.0);
  }
  color *= 1.0 - 0.7 * dot(uv - 0.5, uv - 0.5);
  vec3 encoded = mix(12.92 * color, 1.055 * pow(color, vec3(1.0 / 2.4)) - 0.055, greaterThan(color, vec3(0.0031308)));
  imageStore(picture, pixel, vec4(encoded, 1));
}
