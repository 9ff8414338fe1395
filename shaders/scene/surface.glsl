// How a surface reflects light. Define CLEAR_COAT first.
const float kPi = 3.14159265;

struct Surface {
  vec3 normal;
  vec3 to_eye;
  vec3 diffuse;
  vec3 reflectance;
  float roughness;
};

vec3 fresnel(vec3 reflectance, float cosine) {
  return reflectance + (1.0 - reflectance) * pow(clamp(1.0 - cosine, 0.0, 1.0), 5.0);
}

// The GGX distribution times Smith's visibility term.
float microfacets(float roughness, float n_h, float n_l, float n_v) {
  float alpha = roughness * roughness;
  float spread = n_h * n_h * (alpha * alpha - 1.0) + 1.0;
  float k = 0.5 * alpha;
  return alpha * alpha / (4.0 * kPi * spread * spread * mix(n_l, 1.0, k) * mix(n_v, 1.0, k));
}

vec3 reflected(Surface surface, vec3 to_light) {
  vec3 halfway = normalize(to_light + surface.to_eye);
  float n_l = max(dot(surface.normal, to_light), 0.0);
  float n_v = max(dot(surface.normal, surface.to_eye), 0.001);
  float n_h = max(dot(surface.normal, halfway), 0.0);
  vec3 specular = fresnel(surface.reflectance, dot(halfway, surface.to_eye));
  vec3 result = (1.0 - specular) * surface.diffuse / kPi + specular * microfacets(surface.roughness, n_h, n_l, n_v);
#if CLEAR_COAT
  result += 0.04 * microfacets(0.2, n_h, n_l, n_v);
#endif
  return result * n_l;
}
