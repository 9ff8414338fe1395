#version 460

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

// Rippled spheres that melt into a wavy floor.
float distance_to_scene(vec3 p) {
  float ground = p.y + 1.0 + 0.12 * sin(1.7 * p.x) * cos(1.3 * p.z);
  vec3 cell = vec3(mod(p.x, 4.0) - 2.0, p.y, mod(p.z, 4.0) - 2.0);
  float ball = length(cell) - 0.9 + 0.04 * sin(7.0 * cell.y + 3.0 * cell.x);
  float blend = max(0.5 - abs(ground - ball), 0.0);
  return min(ground, ball) - 0.5 * blend * blend;
}

vec3 normal_at(vec3 p) {
  const vec2 e = vec2(0.02, -0.02);
  return normalize(e.xyy * distance_to_scene(p + e.xyy) + e.yyx * distance_to_scene(p + e.yyx) +
                   e.yxy * distance_to_scene(p + e.yxy) + e.xxx * distance_to_scene(p + e.xxx));
}

void main() {
  const vec3 eye = vec3(0.3, 1.8, 0);
  const vec3 to_sun = normalize(vec3(0.6, 0.7, -0.2));
  const float far = 24.0;
  vec3 ray = normalize(vec3((uv.x - 0.5) * 1.78, 0.15 - uv.y, 1));
  float travelled = 0;
  for (int step = 0; step < 48 && travelled < far; ++step) {
    float gap = distance_to_scene(eye + travelled * ray);
    if (gap < 0.002 * travelled) break;
    travelled += gap;
  }

  vec3 radiance = vec3(0.5, 0.65, 0.9) * exp(-2.0 * max(ray.y, 0.0));
  if (travelled < far) {
    vec3 p = eye + travelled * ray;
    vec3 normal = normal_at(p);
    vec3 albedo = 0.5 + 0.4 * sin(0.7 * p.zxz + vec3(0, 2, 4));
    float highlight = pow(max(dot(reflect(ray, normal), to_sun), 0.0), 24.0);
    vec3 lit = albedo * (0.15 + max(dot(normal, to_sun), 0.0)) + highlight;
    radiance = mix(radiance, lit, exp(-0.008 * travelled * travelled));
  }
  color = vec4(pow(radiance, vec3(1.0 / 2.2)), 1);
}
