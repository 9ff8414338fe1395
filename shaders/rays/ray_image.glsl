// A ray for each pixel, and what it hit. Mirrors ray_image.h and hits.h in tools/lib/bench/program/rays/.
struct Ray {
  vec3 origin;
  float t_min;
  vec3 direction;
  float t_max;  // 0: this pixel has no ray
};

struct Hit {
  float distance;
  uint instance;
  uint primitive;
  uint barycentrics;
};

const Hit kMiss = Hit(0.0, ~0u, 0u, 0u);
const Hit kOccluded = Hit(0.0, 0u, 0u, 0u);
