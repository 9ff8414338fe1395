// Cook-Torrance with the GGX distribution, times the cosine of the light.
vec3 reflected(vec3 albedo, float metalness, float roughness, vec3 normal, vec3 to_eye, vec3 to_light) {
  vec3 halfway = normalize(to_eye + to_light);
  float n_l = max(dot(normal, to_light), 0.0);
  float n_v = max(dot(normal, to_eye), 0.001);
  float n_h = max(dot(normal, halfway), 0.0);
  float alpha = roughness * roughness;
  float spread = n_h * n_h * (alpha * alpha - 1.0) + 1.0;
  float visibility = 0.25 / (mix(n_l, 1.0, 0.5 * alpha) * mix(n_v, 1.0, 0.5 * alpha));
  vec3 base = mix(vec3(0.04), albedo, metalness);
  vec3 fresnel = base + (1.0 - base) * pow(clamp(1.0 - dot(halfway, to_eye), 0.0, 1.0), 5.0);
  vec3 diffuse = (1.0 - fresnel) * albedo * (1.0 - metalness);
  return (diffuse + fresnel * visibility * alpha * alpha / (spread * spread)) * n_l / 3.14159265;
}
