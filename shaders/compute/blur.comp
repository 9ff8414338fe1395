#version 460

// One direction of a nine-tap binomial blur.
layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 0, rgba8) uniform readonly image2D source;
layout(binding = 1, rgba8) uniform writeonly image2D target;
layout(push_constant) uniform Constants { ivec2 direction; };

const float kWeights[5] = float[](70, 56, 28, 8, 1);

void main() {
  ivec2 pixel = ivec2(gl_GlobalInvocationID.xy);
  ivec2 last = imageSize(source) - 1;
  vec4 sum = vec4(0);
  for (int tap = -4; tap <= 4; ++tap) {
    sum += kWeights[abs(tap)] * imageLoad(source, clamp(pixel + tap * direction, ivec2(0), last));
  }
  imageStore(target, pixel, sum / 256);
}
