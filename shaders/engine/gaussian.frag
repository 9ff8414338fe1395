#version 460
// One direction of a blur of nine bilinear samples.
layout(binding = 0) uniform sampler2D source;
layout(push_constant) uniform Constants { vec2 step_size; };
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

const float kWeights[5] = float[](0.2270, 0.1946, 0.1216, 0.0541, 0.0162);

void main() {
  color = kWeights[0] * texture(source, uv);
  for (int tap = 1; tap < 5; ++tap) {
    color += kWeights[tap] * (texture(source, uv + tap * step_size) + texture(source, uv - tap * step_size));
  }
}
