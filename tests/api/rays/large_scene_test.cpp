// Millions of rays or triangles.

#include <algorithm>
#include <cmath>
#include <numbers>

#include "api/harness/ray_gpu.h"

namespace scoria::test {
namespace {

// A closed, slightly flattened sphere away from the origin. Neighbours have the same bits at the corners they share.
std::vector<Triangle> closed_mesh() {
  constexpr int kRings = 37;
  constexpr int kSectors = 61;
  const auto corner = [](int ring, int sector) {
    const double latitude = std::numbers::pi * ring / kRings;
    const double longitude = 2 * std::numbers::pi * (sector % kSectors) / kSectors;
    const double radius = ring % kRings == 0 ? 0 : std::sin(latitude);
    return Position{static_cast<float>(3 + radius * std::cos(longitude)), static_cast<float>(0.8 * std::cos(latitude)),
                    static_cast<float>(radius * std::sin(longitude))};
  };
  std::vector<Triangle> triangles;
  for (int ring = 0; ring < kRings; ++ring) {
    for (int sector = 0; sector < kSectors; ++sector) {
      const Position a = corner(ring, sector), b = corner(ring + 1, sector + 1);
      if (ring > 0) triangles.push_back({a, corner(ring, sector + 1), b});
      if (ring + 1 < kRings) triangles.push_back({a, b, corner(ring + 1, sector)});
    }
  }
  return triangles;
}

}  // namespace

TEST_CASE("each of ten million rays aimed at a closed mesh's edges and corners crosses it once", "[unsanitized]") {
  RayGpu gpu;
  const Buffer corners = gpu.buffer(closed_mesh(), kBuildInput);
  Geometry geometry = triangle_geometry(corners);
  geometry.description.flags = VK_GEOMETRY_NO_DUPLICATE_ANY_HIT_INVOCATION_BIT_KHR;
  const Buffer counts = gpu.buffer(3 * sizeof(uint32_t));
  gpu.compute(R"(
    layout(local_size_x = 128) in;
    layout(binding = 0) uniform accelerationStructureEXT scene;
    layout(binding = 1, scalar) buffer Mesh { vec3 corners[][3]; };
    layout(binding = 2) buffer Counts { uint counts[3]; };
    uint state;
    uint random() {
      state = state * 747796405u + 2891336453u;
      uint word = ((state >> ((state >> 28) + 4)) ^ state) * 277803737u;
      return (word >> 22) ^ word;
    }
    float fraction() { return float(random() >> 8) / 16777216; }
    void main() {
      // In every other workgroup the rays are neighbours.
      uint kind = gl_WorkGroupID.x % 8;
      state = kind % 2 == 0 ? gl_WorkGroupID.x : gl_GlobalInvocationID.x;
      uint triangle = random() % corners.length(), edge = random() % 3;
      vec3 origin = vec3(3, 0, 0) + (kind < 2 ? vec3(0) : vec3(fraction(), fraction(), fraction()) * 0.8 - 0.4);
      state += gl_LocalInvocationIndex;
      vec3 target = mix(corners[triangle][edge], corners[triangle][(edge + 1) % 3], random() % 3 == 0 ? 0 : fraction());
      rayQueryEXT query;
      rayQueryInitializeEXT(query, scene, kind == 4 ? gl_RayFlagsOpaqueEXT : 0, 0xff, origin, 0, target - origin, 9);
      uint crossings = 0;
      while (rayQueryProceedEXT(query)) ++crossings;
      crossings += uint(rayQueryGetIntersectionTypeEXT(query, true) != 0);
      atomicAdd(counts[min(crossings, 2)], 1);
    })",
              {gpu.scene_of({geometry}), corners, counts}, 10'000'000 / 128);
  CHECK(counts.read<uint32_t>() == Words{0, 10'000'000, 0});
}

TEST_CASE("a million identical triangles are built, and each is met once", "[unsanitized]") {
  RayGpu gpu;
  constexpr uint32_t kCount = 1'000'000;
  Geometry geometry = gpu.geometry_of(std::vector(kCount, triangle_at(0)));
  geometry.description.flags = VK_GEOMETRY_NO_DUPLICATE_ANY_HIT_INVOCATION_BIT_KHR;
  const Buffer sums = gpu.buffer(2 * sizeof(uint64_t));
  gpu.compute(R"(
    layout(binding = 0) uniform accelerationStructureEXT scene;
    layout(binding = 1) buffer Sums { uint64_t count, numbers; };
    void main() {
      rayQueryEXT query;
      rayQueryInitializeEXT(query, scene, 0, 0xff, vec3(0.25, 0.25, 0), 0, vec3(0, 0, 1), 9);
      for (; rayQueryProceedEXT(query); ++count) numbers += uint(rayQueryGetIntersectionPrimitiveIndexEXT(query, false));
    })",
              {gpu.scene_of({geometry}), sums});
  CHECK(sums.read<uint64_t>() == std::vector<uint64_t>{kCount, uint64_t{kCount} * (kCount - 1) / 2});
}

TEST_CASE("triangles whose sizes span the range of floats are all found") {
  RayGpu gpu;
  // Every split by surface area peels off the few largest, so only a limit keeps this tree shallow.
  std::vector<Triangle> triangles;
  std::vector<Ray> rays;
  for (int step = -200; step < 200; ++step) {
    const auto size = static_cast<float>(std::exp2(step / 4.0));
    triangles.insert(triangles.end(), 8, {{{size, 0, 0}, {size, size, 0}, {size, 0, size}}});
    rays.push_back({{size * 0.9F, size / 4, size / 4}, {size, 0, 0}});
  }
  const std::vector<Hit> hits = gpu.cast(gpu.scene_of({gpu.geometry_of(triangles)}), rays);
  for (uint32_t index = 0; index < hits.size(); ++index) REQUIRE(hits[index].primitive / 8 == index);
}

TEST_CASE("structures and hits are the same bits on every tier, instruction set and thread count") {
  const auto results = [] {
    RayGpu gpu(Validate::No);
    std::vector<Triangle> triangles;
    for (int copy = 0; copy < 8; ++copy) {  // enough for several threads, and for ties
      const std::vector<Triangle> mesh = closed_mesh();
      triangles.insert(triangles.end(), mesh.begin(), mesh.end());
    }
    std::vector<Ray> rays;
    for (size_t index = 0; index < 300; ++index) {
      const Position target = triangles[index * 13][index % 3];
      rays.push_back({{0, 0, 0}, target, 0, 9, index % 2 == 0 ? 0U : 2U});
    }
    const std::vector<Hit> hits = gpu.cast(gpu.scene_of({gpu.geometry_of(triangles)}), rays);
    CHECK(std::ranges::count(hits, kMiss, &Hit::primitive) < 100);
    return std::string(reinterpret_cast<const char*>(hits.data()), hits.size() * sizeof(Hit));
  };
  const std::string expected = in_child_process({"SCORIA_TIER=interp", "SCORIA_THREADS=1"}, results).output;
  CHECK(expected.size() == 300 * sizeof(Hit));
  CHECK(in_child_process({"SCORIA_TIER=quick", "SCORIA_THREADS=3"}, results).output == expected);
  CHECK(in_child_process({"SCORIA_TIER=llvm", "SCORIA_THREADS=4"}, results).output == expected);
  CHECK(in_child_process({"SCORIA_TIER=llvm", "SCORIA_ISA=avx2"}, results).output == expected);
}

}  // namespace scoria::test
