// The payload of a ray of the demo's paths.
struct PathHit {
  float distance;  // negative: the ray reached the sky
  vec3 normal;
  vec3 albedo;
  float roughness;
  float metalness;
};
