#version 460
// Depth of field: 32 samples on a spiral whose size varies from pixel to pixel.
layout(binding = 0) uniform sampler2D source;
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main() {
  const mat2 kGoldenTurn = mat2(-0.7374, 0.6755, -0.6755, -0.7374);
  vec2 arm = vec2(0.012 * abs(uv.y - 0.45) + 0.002 * texture(source, uv).g, 0);
  vec3 sum = vec3(0);
  for (int tap = 1; tap < 32; ++tap) {
    arm = kGoldenTurn * arm;
    sum += texture(source, uv + arm * sqrt(tap / 31.0)).rgb;
  }
  color = vec4(sum / 31, 1);
}
