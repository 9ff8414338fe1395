#include "bench/program/rays/hits.h"

#include <cmath>
#include <cstring>

namespace scoria::benchmark {
namespace {

constexpr size_t kWordsInAHit = sizeof(Hit) / sizeof(uint32_t);

// Vulkan leaves the precision of a hit open. Floats place a ray to about 1e-5 in this scene, and the smallest
// triangles are 1e-2 across.
constexpr float kDistanceTolerance = 1e-3f;
constexpr int kBarycentricTolerance = 65535 / 100;
// A ray that passes that close to an edge may find the neighbour, or on a silhouette what lies behind, and one that
// grazes a triangle magnifies the error. Embree and lavapipe differ in up to one pixel in 8,000.
constexpr double kDifferingShareTolerance = 1.0 / 4000;

Hit hit_at(const std::vector<uint32_t>& words, size_t index) {
  Hit hit;
  std::memcpy(&hit, &words[index * kWordsInAHit], sizeof(hit));
  return hit;
}

bool agree(const Hit& a, const Hit& b) {
  return a.instance == b.instance && a.primitive == b.primitive &&
         std::abs(a.distance - b.distance) <= kDistanceTolerance &&
         std::abs(a.barycentrics[0] - b.barycentrics[0]) <= kBarycentricTolerance &&
         std::abs(a.barycentrics[1] - b.barycentrics[1]) <= kBarycentricTolerance;
}

}  // namespace

std::vector<uint32_t> words_of(const std::vector<Hit>& hits) {
  std::vector<uint32_t> words(hits.size() * kWordsInAHit);
  std::memcpy(words.data(), hits.data(), hits.size() * sizeof(Hit));
  return words;
}

std::string hits_difference(const std::vector<uint32_t>& words, const std::vector<uint32_t>& reference) {
  const size_t count = words.size() / kWordsInAHit;
  size_t differing = 0;
  for (size_t i = 0; i < count; ++i) differing += !agree(hit_at(words, i), hit_at(reference, i));
  if (differing <= std::ceil(kDifferingShareTolerance * count)) return "";
  return std::to_string(differing) + " of " + std::to_string(count) + " hits differ";
}

}  // namespace scoria::benchmark
