#include "bench/program/rays/ray_image.h"

#include <cmath>
#include <glm/geometric.hpp>
#include <glm/packing.hpp>

namespace scoria::benchmark {
namespace {

using glm::vec3;

constexpr float kFar = 1000;
constexpr vec3 kToSun(0.64f, 0.6f, 0.48f);

// On the side that the ray comes from.
vec3 facing_normal(const std::array<vec3, 3>& corners, const Ray& ray) {
  const vec3 normal = glm::normalize(glm::cross(corners[1] - corners[0], corners[2] - corners[0]));
  return glm::dot(normal, ray.direction) < 0 ? normal : -normal;
}

Ray secondary_ray(RayKind kind, const std::array<vec3, 3>& corners, const Ray& incoming, Random random) {
  constexpr float kLift = 0.002f;  // clears the surface's own rounding
  constexpr float kSunRadius = 0.02f;
  const vec3 normal = facing_normal(corners, incoming);
  const float distance = glm::dot(corners[0] - incoming.origin, normal) / glm::dot(incoming.direction, normal);
  const vec3 direction = glm::normalize(kind == RayKind::Shadow ? kToSun + kSunRadius * random.direction()
                                                                : normal + 0.999f * random.direction());
  if (!std::isfinite(distance) || glm::dot(direction, normal) <= 0) return {};
  return {incoming.origin + distance * incoming.direction + kLift * normal, 0, direction, kFar};
}

}  // namespace

RayImage camera_rays(uint32_t width) {
  constexpr float kHalfWidth = 0.65f;  // of the view, at a distance of 1
  const vec3 eye(0.5f, 2.6f, 16);
  const vec3 forward = glm::normalize(vec3(0, 2.3f, 0) - eye);
  const vec3 right = glm::normalize(glm::cross(forward, vec3(0, 1, 0)));
  const vec3 down = glm::cross(forward, right);
  RayImage image{RayKind::Primary, width, width * 9 / 16};
  for (uint32_t y = 0; y < image.height; ++y) {
    for (uint32_t x = 0; x < width; ++x) {
      const vec3 offset = (2.0f * x + 1 - width) * right + (2.0f * y + 1 - image.height) * down;
      image.rays.push_back({eye, 0, glm::normalize(forward + kHalfWidth / width * offset), kFar});
    }
  }
  return image;
}

RayImage secondary_rays(RayKind kind, const Landscape& landscape, const RayImage& camera,
                        const std::vector<Hit>& hits) {
  RayImage image{kind, camera.width, camera.height, std::vector<Ray>(hits.size())};
  for (uint32_t pixel = 0; pixel < hits.size(); ++pixel) {
    const Hit& hit = hits[pixel];
    if (hit.is_miss()) continue;
    image.rays[pixel] =
        secondary_ray(kind, landscape.corners(hit.instance, hit.primitive), camera.rays[pixel], Random(pixel));
  }
  return image;
}

std::vector<uint32_t> picture_of(const Landscape& landscape, const RayImage& image, const std::vector<Hit>& hits) {
  const auto color = [&](const Ray& ray, const Hit& hit) {
    if (!ray.exists()) return vec3(0);
    if (hit.is_miss()) return vec3(0.65f, 0.8f, 1);
    if (image.kind == RayKind::Shadow) return vec3(0.2f);
    const vec3 normal = facing_normal(landscape.corners(hit.instance, hit.primitive), ray);
    return landscape.instances[hit.instance].color * (0.6f + 0.4f * glm::dot(normal, kToSun));
  };
  std::vector<uint32_t> pixels(hits.size());
  for (size_t pixel = 0; pixel < hits.size(); ++pixel) {
    pixels[pixel] = glm::packUnorm4x8(glm::vec4(color(image.rays[pixel], hits[pixel]), 1));
  }
  return pixels;
}

}  // namespace scoria::benchmark
