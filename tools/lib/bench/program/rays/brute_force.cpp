#include <algorithm>
#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/matrix.hpp>

#include "bench/program/rays/tracer.h"

namespace scoria::benchmark {
namespace {

using glm::dvec3;

struct Box {
  dvec3 low;
  dvec3 high;
};

Box bounds_of(const TriangleMesh& mesh) {
  Box box{mesh.positions.front(), mesh.positions.front()};
  for (const dvec3 position : mesh.positions) box = {glm::min(box.low, position), glm::max(box.high, position)};
  return box;
}

bool meets(const Box& box, dvec3 origin, dvec3 direction) {
  const dvec3 low = (box.low - origin) / direction, high = (box.high - origin) / direction;
  const dvec3 entry = glm::min(low, high), exit = glm::max(low, high);
  return std::max({entry.x, entry.y, entry.z, 0.0}) <= std::min({exit.x, exit.y, exit.z});
}

// The distance along the ray and the weights of the second and third corners, by Cramer's rule.
dvec3 meet_plane(dvec3 origin, dvec3 direction, dvec3 a, dvec3 b, dvec3 c) {
  const dvec3 normal = glm::cross(b - a, c - a);
  const dvec3 turn = glm::cross(origin - a, direction);
  return dvec3(glm::dot(origin - a, normal), glm::dot(c - a, turn), -glm::dot(b - a, turn)) /
         -glm::dot(direction, normal);
}

void trace_instance(const Landscape& landscape, uint32_t instance, const RayImage& image, std::vector<Hit>& hits) {
  const TriangleMesh& mesh = landscape.meshes[landscape.instances[instance].mesh];
  const glm::dmat4 to_object = glm::inverse(glm::dmat4(landscape.instances[instance].transform));
  const Box box = bounds_of(mesh);
  for (size_t pixel = 0; pixel < hits.size(); ++pixel) {
    const Ray& ray = image.rays[pixel];
    const dvec3 origin = to_object * glm::dvec4(ray.origin, 1), direction = to_object * glm::dvec4(ray.direction, 0);
    if (!ray.exists() || !meets(box, origin, direction)) continue;
    for (uint32_t primitive = 0; primitive < mesh.triangles.size(); ++primitive) {
      const glm::uvec3 corners = mesh.triangles[primitive];
      const dvec3 found = meet_plane(origin, direction, mesh.positions[corners.x], mesh.positions[corners.y],
                                     mesh.positions[corners.z]);
      const double distance = found.x, u = found.y, v = found.z;
      const float limit = hits[pixel].is_miss() ? ray.t_max : hits[pixel].distance;
      if (u >= 0 && v >= 0 && u + v <= 1 && distance > ray.t_min && distance < limit) {
        hits[pixel] = image.kind == RayKind::Shadow ? kOccluded : triangle_hit(distance, instance, primitive, u, v);
      }
    }
  }
}

}  // namespace

Tracer brute_force_tracer(const std::shared_ptr<const Landscape>& landscape) {
  return [landscape](const RayImage& image) {
    const auto hits = std::make_shared<std::vector<Hit>>();
    const auto run = [landscape, hits, &image] {
      hits->assign(image.rays.size(), kMiss);
      for (uint32_t i = 0; i < landscape->instances.size(); ++i) trace_instance(*landscape, i, image, *hits);
    };
    return Tracing{run, [hits] { return *hits; }};
  };
}

}  // namespace scoria::benchmark
