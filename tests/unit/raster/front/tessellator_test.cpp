#include "raster/front/tessellator.h"

#include <cmath>
#include <random>
#include <set>
#include <utility>

#include "catch.h"

namespace scoria::raster::front {
namespace {

using spirv::Primitive;
using spirv::Spacing;

TessellationPattern pattern_of(const TessellationMode& mode, const TessellationLevels& levels) {
  return Tessellator().tessellate(mode, levels);
}

TessellationLevels all_levels(float level) { return {{level, level, level, level}, {level, level}}; }

double area_of(const TessellationPattern& pattern, size_t first_corner) {
  const auto u = [&](size_t i) { return double{pattern.u[pattern.corners[first_corner + i]]}; };
  const auto v = [&](size_t i) { return double{pattern.v[pattern.corners[first_corner + i]]}; };
  return ((u(1) - u(0)) * (v(2) - v(0)) - (u(2) - u(0)) * (v(1) - v(0))) / 2;
}

std::set<float> cuts_along_v0(const TessellationPattern& pattern) {
  std::set<float> cuts;
  for (size_t i = 0; i < pattern.u.size(); ++i) {
    if (pattern.v[i] == 0) cuts.insert(pattern.u[i]);
  }
  return cuts;
}

}  // namespace

TEST_CASE("equal levels give the numbers of points and primitives of a regular subdivision") {
  const TessellationPattern quad = pattern_of({Primitive::Quads}, all_levels(4));
  CHECK(quad.u.size() == 25);
  CHECK(quad.corners.size() == 32 * 3);
  // Rings of 12 and 6 points and a centre; 18 and 6 triangles between them.
  const TessellationPattern triangle = pattern_of({Primitive::Triangles}, all_levels(4));
  CHECK(triangle.u.size() == 19);
  CHECK(triangle.corners.size() == 24 * 3);
  const TessellationPattern lines = pattern_of({Primitive::Isolines}, {{3, 5}});
  CHECK(lines.u.size() == 3 * 6);
  CHECK(lines.corners.size() == 3 * 5 * 2);
  CHECK(pattern_of({Primitive::Triangles}, all_levels(1)).corners.size() == 3);
  CHECK(pattern_of({Primitive::Quads}, all_levels(1)).corners.size() == 6);
  CHECK(pattern_of({.domain = Primitive::Quads, .point_mode = true}, all_levels(1000)).corners.size() == 65 * 65);
}

TEST_CASE("a patch is discarded for a relevant outer level only") {
  CHECK(pattern_of({Primitive::Quads}, {{1, 1, 1, 0}, {1, 1}}).u.empty());
  CHECK(pattern_of({Primitive::Triangles}, {{1, NAN, 1, 1}, {1, 1}}).u.empty());
  CHECK(pattern_of({Primitive::Triangles}, {{1, 1, 1, -1}, {NAN, 0}}).u.size() == 3);
}

TEST_CASE("fractional spacing has two short segments") {
  const TessellationPattern pattern = pattern_of({Primitive::Quads, Spacing::FractionalOdd}, all_levels(4));
  // Half way from three segments to five, the short ones are half of a fifth, and the others share the rest.
  const std::set<float> cuts = cuts_along_v0(pattern);
  const std::vector<float> expected{0, 4.0F / 15, 11.0F / 30, 19.0F / 30, 11.0F / 15, 1};
  CHECK_THAT(std::vector(cuts.begin(), cuts.end()), Catch::Matchers::Approx(expected).margin(1e-6));
}

TEST_CASE("the short segments lie where GPUs put them") {
  // For edges of 4, 5, ... 19 segments, as lavapipe cuts them.
  const std::vector<size_t> expected{1, 1, 1, 1, 3, 3, 1, 1, 3, 3, 5, 5, 7, 7, 1, 1};
  std::vector<size_t> found;
  for (uint32_t segments = 4; segments < 20; ++segments) {
    const Spacing spacing = segments % 2 == 0 ? Spacing::FractionalEven : Spacing::FractionalOdd;
    const std::vector<float> cuts =
        pattern_of({Primitive::Isolines, spacing}, {{1, static_cast<float>(segments - 1)}}).u;
    size_t index = 0;
    while (index + 2 < cuts.size() && cuts[index + 1] - cuts[index] > 0.75F * cuts[1]) ++index;
    found.push_back(index);
  }
  CHECK(found == expected);
}

TEST_CASE("triangles cover the domain once, with one winding and symmetric edges") {
  std::mt19937 random(2);
  const auto level = [&] { return random() % 4 == 0 ? 1.0F : static_cast<float>(random() % 900 + 1) / 64; };
  for (uint32_t round = 0; round < 120; ++round) {
    const TessellationMode mode{round % 2 == 0 ? Primitive::Quads : Primitive::Triangles,
                                std::array{Spacing::Equal, Spacing::FractionalEven, Spacing::FractionalOdd}[round % 3],
                                false, round % 5 == 0};
    const TessellationPattern pattern = pattern_of(mode, {{level(), level(), level(), level()}, {level(), level()}});
    CAPTURE(round);
    double total = 0;
    double least = 1;
    std::set<std::pair<uint32_t, uint32_t>> edges;
    for (size_t i = 0; i < pattern.corners.size(); i += 3) {
      const double area = mode.negative_area ? -area_of(pattern, i) : area_of(pattern, i);
      total += area;
      least = std::min(least, area);
      for (size_t k = 0; k < 3; ++k) edges.emplace(pattern.corners[i + k], pattern.corners[i + (k + 1) % 3]);
    }
    // With odd spacing, an inner level of 1 puts the inner ring on the outline.
    CHECK((mode.spacing == Spacing::FractionalOdd ? least >= 0 : least > 0));
    CHECK(total == (mode.domain == Primitive::Quads ? 1 : 0.5));
    CHECK(edges.size() == pattern.corners.size());
    std::set<float> mirrored;
    for (const float cut : cuts_along_v0(pattern)) mirrored.insert(1 - cut);
    CHECK(mirrored == cuts_along_v0(pattern));
  }
}

TEST_CASE("the diagonals of a quad point at its corners") {
  const TessellationPattern pattern = pattern_of({Primitive::Quads}, all_levels(4));
  for (size_t i = 0; i < pattern.corners.size(); ++i) {
    const uint32_t from = pattern.corners[i];
    const uint32_t to = pattern.corners[i % 3 == 2 ? i - 2 : i + 1];
    const float u = (pattern.u[from] + pattern.u[to]) / 2 - 0.5F;
    const float v = (pattern.v[from] + pattern.v[to]) / 2 - 0.5F;
    const float slope = (pattern.u[to] - pattern.u[from]) * (pattern.v[to] - pattern.v[from]);
    if (std::abs(u) == std::abs(v)) CHECK(slope * u * v > 0);
  }
}

}  // namespace scoria::raster::front
