// What ray queries find.

#include <algorithm>
#include <cmath>
#include <limits>
#include <random>

#include "api/harness/ray_gpu.h"

namespace scoria::test {
namespace {

constexpr float kNan = std::numeric_limits<float>::quiet_NaN();
constexpr float kInfinity = std::numeric_limits<float>::infinity();

// The RayFlags of SPIR-V.
constexpr uint32_t kOpaque = 1, kNoOpaque = 2, kTerminateOnFirstHit = 4, kCullBack = 16, kCullFront = 32,
                   kCullOpaque = 64, kCullNoOpaque = 128, kSkipTriangles = 256, kSkipBoxes = 512;

using Vector = std::array<double, 3>;

Vector placed(const VkTransformMatrixKHR& transform, const Position& point) {
  Vector result{};
  for (size_t row = 0; row < 3; ++row) {
    const float* const m = transform.matrix[row];
    result[row] = double{m[0]} * point[0] + double{m[1]} * point[1] + double{m[2]} * point[2] + m[3];
  }
  return result;
}

Vector operator-(const Vector& a, const Vector& b) { return {a[0] - b[0], a[1] - b[1], a[2] - b[2]}; }

double determinant(const Vector& a, const Vector& b, const Vector& c) {
  return a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0]) + a[2] * (b[0] * c[1] - b[1] * c[0]);
}

// Tries every triangle of every instance, by Cramer's rule in world space.
Hit nearest_hit(const std::vector<Triangle>& triangles, const std::vector<VkTransformMatrixKHR>& transforms,
                const Ray& ray) {
  Hit nearest{.t = ray.t_max};
  const Vector direction = placed(kIdentityTransform, ray.direction);
  for (uint32_t instance = 0; instance < transforms.size(); ++instance) {
    for (uint32_t primitive = 0; primitive < triangles.size(); ++primitive) {
      const auto corner = [&](size_t index) { return placed(transforms[instance], triangles[primitive][index]); };
      const Vector a = corner(0), ab = corner(1) - a, ac = corner(2) - a;
      const Vector from_a = placed(kIdentityTransform, ray.origin) - a;
      const double whole = determinant(ab, ac, direction);
      const auto u = static_cast<float>(determinant(from_a, ac, direction) / whole);
      const auto v = static_cast<float>(determinant(ab, from_a, direction) / whole);
      const auto t = static_cast<float>(-determinant(ab, ac, from_a) / whole);
      if (u > 0 && v > 0 && u + v < 1 && t > ray.t_min && t < nearest.t)
        nearest = {primitive, 0, instance, 0, t, {u, v}};
    }
  }
  return nearest;
}

class RandomScene {
 public:
  explicit RandomScene(RayGpu& gpu, VkGeometryFlagsKHR flags = VK_GEOMETRY_OPAQUE_BIT_KHR) {
    for (Triangle& triangle : triangles) {
      const Position centre = point(4);
      for (Position& corner : triangle) {
        corner = point(1);
        for (size_t axis = 0; axis < 3; ++axis) corner[axis] += centre[axis];
      }
    }
    Geometry geometry = gpu.geometry_of(triangles);
    geometry.description.flags = flags;
    const AccelerationStructure bottom = build_bottom_level(gpu, {geometry});
    std::vector<VkAccelerationStructureInstanceKHR> instances;
    instances.reserve(transforms.size());
    for (const VkTransformMatrixKHR& transform : transforms) instances.push_back(instance_of(bottom, transform));
    top = build_top_level(gpu, instances);

    // The first half are a camera's, and the others have nothing in common.
    for (uint32_t index = 0; index < rays.size() / 2; ++index) {
      const uint32_t row = index / 16;
      rays[index] = {{0.1F, 0.2F, -12}, {static_cast<float>(index % 16) / 32, static_cast<float>(row) / 32, 1}};
      rays[rays.size() - 1 - index] = {point(5), point(1), 0.5F, 20};
    }
  }

  std::vector<Triangle> triangles{300};
  std::vector<VkTransformMatrixKHR> transforms{translation(1, 2, 0),
                                               {{{0, -2, 0, 1}, {0.5F, 0, 0, 0}, {0, 0.25F, 1, 3}}},
                                               {{{-1, 0, 0, 3}, {0, 1, 0, 0}, {0, 0, 1, 1}}}};
  std::vector<Ray> rays{512};
  AccelerationStructure top;

 private:
  Position point(float reach) {
    Position result{};
    for (float& coordinate : result) coordinate = reach * (static_cast<float>(random_() % 65536) / 32768 - 1);
    return result;
  }

  std::mt19937 random_{7};
};

}  // namespace

TEST_CASE("a ray query finds the nearest of all triangles") {
  RayGpu gpu;
  const RandomScene scene(gpu);
  const std::vector<Hit> hits = gpu.cast(scene.top, scene.rays);
  for (size_t index = 0; index < hits.size(); ++index) {
    CAPTURE(index);
    const Hit expected = nearest_hit(scene.triangles, scene.transforms, scene.rays[index]);
    REQUIRE(hits[index].primitive == expected.primitive);
    if (expected.primitive == kMiss) continue;
    CHECK(hits[index].instance == expected.instance);
    CHECK(hits[index].t == Approx(expected.t).epsilon(1e-4));
    CHECK(hits[index].barycentrics[0] == Approx(expected.barycentrics[0]).margin(1e-3));
    CHECK(hits[index].barycentrics[1] == Approx(expected.barycentrics[1]).margin(1e-3));
  }
  CHECK(std::ranges::count(hits, kMiss, &Hit::primitive) < 300);
}

TEST_CASE("what a ray meets does not depend on the rays beside it") {
  RayGpu gpu;
  for (const VkGeometryFlagsKHR flags : {VkGeometryFlagsKHR{VK_GEOMETRY_OPAQUE_BIT_KHR}, 0U}) {
    RandomScene scene(gpu, flags);
    for (size_t index = 0; index < scene.rays.size(); index += 3) scene.rays[index].flags = kTerminateOnFirstHit;
    const std::vector<Hit> hits = gpu.cast(scene.top, scene.rays);
    const auto moved = [&](size_t index) { return index * 165 % hits.size(); };
    std::vector<Ray> mixed(hits.size());
    for (size_t index = 0; index < hits.size(); ++index) mixed[moved(index)] = scene.rays[index];
    const std::vector<Hit> mixed_hits = gpu.cast(scene.top, mixed);
    for (size_t index = 0; index < hits.size(); ++index) REQUIRE(mixed_hits[moved(index)] == hits[index]);
  }
}

TEST_CASE("flags and masks choose among the primitives on a ray") {
  RayGpu gpu;
  // In the ray's order: a triangle that the shader refuses, an opaque one, one that it accepts, and a box.
  Geometry asking = gpu.geometry_of({triangle_at(0, 4), triangle_at(0, 2)});
  asking.description.flags = VK_GEOMETRY_NO_DUPLICATE_ANY_HIT_INVOCATION_BIT_KHR;
  const AccelerationStructure triangles = build_bottom_level(gpu, {asking, gpu.geometry_of({triangle_at(0, 3)})});
  std::vector<VkAabbPositionsKHR> boxes(7, {9, 9, 9, 10, 10, 10});
  boxes[6] = {0, 0, 6, 1, 1, 8};
  std::vector instances{instance_of(triangles),
                        instance_of(build_bottom_level(gpu, {box_geometry(gpu.buffer(boxes, kBuildInput))})),
                        instance_of(triangles, translation(0, 0, 10)), instance_of(triangles, translation(0, 0, 20))};
  instances[0].mask = instances[1].mask = 1;
  instances[2].mask = 2;
  instances[2].flags = VK_GEOMETRY_INSTANCE_TRIANGLE_FLIP_FACING_BIT_KHR | VK_GEOMETRY_INSTANCE_FORCE_OPAQUE_BIT_KHR;
  instances[3].mask = 4;
  instances[3].flags =
      VK_GEOMETRY_INSTANCE_TRIANGLE_FACING_CULL_DISABLE_BIT_KHR | VK_GEOMETRY_INSTANCE_FORCE_NO_OPAQUE_BIT_KHR;

  // Along +z these triangles are seen from behind.
  const struct {
    uint32_t flags, mask;
    float t;  // 0 for a miss
    uint32_t is_front;
  } cases[] = {{0, 1, 3},           {kOpaque, 1, 2},       {kNoOpaque, 1, 3},
               {kCullOpaque, 1, 4}, {kCullNoOpaque, 1, 3}, {kSkipTriangles, 1, 7},
               {kCullFront, 1, 3},  {kCullBack, 1, 7},     {kSkipBoxes | kCullOpaque, 1, 4},
               {0, 2, 12, 1},       {kCullFront, 2, 0},    {kCullOpaque, 2, 0},
               {kCullBack, 4, 23},  {kCullNoOpaque, 4, 0}, {kOpaque, 4, 22},
               {0, 0xf8, 0},        {0, 0x100, 0}};
  std::vector<Ray> rays;
  for (const auto& one : cases) rays.push_back({.origin = {0.25F, 0.25F, 0}, .flags = one.flags, .mask = one.mask});
  const std::vector<Hit> hits = gpu.cast(build_top_level(gpu, instances), rays);
  for (size_t index = 0; index < hits.size(); ++index) {
    CAPTURE(index);
    CHECK(hits[index].t == cases[index].t);
    CHECK(hits[index].is_front == cases[index].is_front);
  }
  CHECK(hits[0].geometry == 1);
}

TEST_CASE("inactive, degenerate and infinite primitives are never hit, and keep their numbers") {
  RayGpu gpu;
  std::vector<Triangle> triangles(40);
  for (size_t x = 0; x < triangles.size(); ++x) triangles[x] = triangle_at(static_cast<float>(x));
  triangles[1][2][0] = kNan;
  triangles[2][0][1] = kNan;
  triangles[3] = {{{3, 0, 1}, {3.25F, 0.25F, 1}, {3.5F, 0.5F, 1}}};
  triangles[4].fill({4.25F, 0.25F, 1});
  triangles[5][0][2] = kInfinity;
  triangles[6].fill({-kInfinity, kInfinity, 0});
  triangles[7] = {{{3e38F, 3e38F, -3e38F}, {-3e38F, 3e38F, -3e38F}, {3e38F, 3e38F, 3e38F}}};
  const AccelerationStructure bottom = build_bottom_level(gpu, {gpu.geometry_of(triangles)});
  std::vector instances(5, instance_of(bottom));
  instances[0].accelerationStructureReference = 0;
  instances[1].transform.matrix[0][0] = kNan;
  instances[2].transform.matrix[2][3] = kInfinity;
  instances[3].transform = {};
  const AccelerationStructure top = build_top_level(gpu, instances);
  CHECK(gpu.scan(top, 10) == Words{0, kMiss, kMiss, kMiss, kMiss, kMiss, kMiss, kMiss, 8, 9});
  CHECK(gpu.cast(top, {{.origin = {39.25F, 0.25F, 0}}}).at(0).instance == 4);

  const Buffer boxes = gpu.buffer<VkAabbPositionsKHR>(
      {{kNan, 0, 0, 1, 1, 9}, {1, 0, 0, 2, 1, 9}, {2, 0, 3, 3, 1, 3}, {3, 0, -kInfinity, 4, kInfinity, kInfinity}},
      kBuildInput);
  CHECK(gpu.scan(gpu.scene_of({box_geometry(boxes)}), 5) == Words{kMiss, 1, 2, 3, kMiss});
  CHECK(gpu.scan(build_top_level(gpu, {}), 1) == Words{kMiss});
}

TEST_CASE("a ray's interval is open, and a ray that is not finite hits nothing") {
  RayGpu gpu;
  const Position start{0.25F, 0.25F, 0};
  const Position along{0, 0, 1};
  const std::vector<Hit> hits =
      gpu.cast(gpu.scene_of({gpu.geometry_of({triangle_at(0, 2)})}), {{start, along, 0, kInfinity},
                                                                      {start, {-0.0F, 0, 1e-20F}, 0, kInfinity},
                                                                      {start, along, 2, 3},
                                                                      {start, along, 0, 2},
                                                                      {start, along, 3, 1},
                                                                      {start, along, kNan, 9},
                                                                      {start, along, 0, kNan},
                                                                      {start, {0, 0, 0}},
                                                                      {start, {0, kNan, 1}},
                                                                      {start, {0, 0, kInfinity}},
                                                                      {{kNan, 0, 0}, along},
                                                                      {{0.25F, 0.25F, -kInfinity}, along}});
  CHECK(hits[0].t == 2);
  CHECK(hits[1].t == Approx(2e20));
  for (size_t index = 2; index < hits.size(); ++index) {
    CAPTURE(index);
    CHECK(hits[index].primitive == kMiss);
  }
}

TEST_CASE("a hit's instance is read only for the lanes that run") {
  RayGpu gpu;
  const AccelerationStructure bottom = build_bottom_level(gpu, {gpu.geometry_of({triangle_at(0)})});
  const AccelerationStructure top =
      build_top_level(gpu, {instance_of(bottom, {{{4, 0, 0, 2}, {0, 2, 0, 0}, {0, 0, 1, 5}}})});
  const Buffer results = gpu.buffer(3 * 6 * sizeof(float));
  // The first leaves bad addresses in the memory that the query will have.
  const Pipeline soiling = gpu.compute_pipeline({.shader = compute_shader(R"(
    layout(local_size_x = 32) in;
    layout(binding = 0) buffer Data { uint words[]; };
    void main() {
      uint soil[1024];
      for (uint i = 0; i < 1024; ++i) soil[i] = 0x10101010 + words[0];
      if (soil[words[gl_LocalInvocationIndex % 8]] == 0) words[9] = 1;
    })"),
                                                 .bindings = {gpu.buffer(64)}});
  const Pipeline querying = gpu.compute_pipeline({.shader = compute_shader(R"(
    layout(local_size_x = 3) in;
    layout(binding = 0) uniform accelerationStructureEXT scene;
    layout(binding = 1, scalar) buffer Results { vec3 results[][2]; };
    void main() {
      uint x = gl_LocalInvocationIndex;
      rayQueryEXT query;
      rayQueryInitializeEXT(query, scene, 0, 0xff, vec3(2 * x + 1, 0.25, 0), 0, vec3(0, 0, 1), 99);
      rayQueryProceedEXT(query);
      if (rayQueryGetIntersectionTypeEXT(query, true) == 0) return;
      results[x][0] = rayQueryGetIntersectionObjectToWorldEXT(query, true)[3];
      results[x][1] = rayQueryGetIntersectionObjectRayOriginEXT(query, true);
    })"),
                                                  .bindings = {top, results}});
  gpu.run([&](Commands commands) {
    commands.dispatch(soiling);
    commands.dispatch(querying);
  });
  CHECK(results.read<Position>() ==
        std::vector<Position>{{}, {}, {2, 0, 5}, {0.25F, 0.125F, -5}, {2, 0, 5}, {0.75F, 0.125F, -5}});
}

TEST_CASE("a query that is loaded and stored is still the same query, and gives its triangle's corners") {
  RayGpu gpu(Validate::No, {{"VK_KHR_ray_tracing_position_fetch",
                             VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_RAY_TRACING_POSITION_FETCH_FEATURES_KHR}});
  const Buffer result = gpu.buffer(4 * 4 * sizeof(float));
  const AccelerationStructure bottom =
      build_bottom_level(gpu, {gpu.geometry_of({triangle_at(5), {{{-1, -2, 7}, {8, -2, 7}, {-1, 9, 7}}}})},
                         VK_BUILD_ACCELERATION_STRUCTURE_ALLOW_DATA_ACCESS_BIT_KHR);
  // Debian's assembler lacks the capability RayQueryPositionFetchKHR and its instruction, so they are numbers.
  const Pipeline pipeline = gpu.compute_pipeline({.shader = assemble(R"(
    OpCapability !5391 OpCapability Shader OpCapability RayQueryKHR OpExtension "SPV_KHR_ray_query" OpMemoryModel Logical GLSL450
    OpEntryPoint GLCompute %main "main" %scene %result OpExecutionMode %main LocalSize 1 1 1
    OpDecorate %scene DescriptorSet 0 OpDecorate %scene Binding 0 OpDecorate %result DescriptorSet 0
    OpDecorate %result Binding 1 OpDecorate %block Block OpMemberDecorate %block 0 Offset 0
    OpMemberDecorate %block 1 Offset 16 OpDecorate %corners ArrayStride 16
    %void = OpTypeVoid %bool = OpTypeBool %uint = OpTypeInt 32 0 %float = OpTypeFloat 32 %vec3 = OpTypeVector %float 3
    %u3 = OpConstant %uint 3 %corners = OpTypeArray %vec3 %u3 %corners_pointer = OpTypePointer StorageBuffer %corners
    %block = OpTypeStruct %float %corners %block_pointer = OpTypePointer StorageBuffer %block
    %float_pointer = OpTypePointer StorageBuffer %float %structure = OpTypeAccelerationStructureKHR
    %structure_pointer = OpTypePointer UniformConstant %structure %query = OpTypeRayQueryKHR
    %query_pointer = OpTypePointer Function %query %plain = OpTypeFunction %void %taking = OpTypeFunction %void %query
    %u0 = OpConstant %uint 0 %u1 = OpConstant %uint 1 %f0 = OpConstant %float 0 %f1 = OpConstant %float 1
    %near = OpConstant %float 0.25 %far = OpConstant %float 99
    %origin = OpConstantComposite %vec3 %near %near %f0 %direction = OpConstantComposite %vec3 %f0 %f0 %f1
    %scene = OpVariable %structure_pointer UniformConstant %result = OpVariable %block_pointer StorageBuffer
    %proceed = OpFunction %void None %taking %given = OpFunctionParameter %query %first = OpLabel
    %copy = OpVariable %query_pointer Function OpStore %copy %given %more = OpRayQueryProceedKHR %bool %copy
    OpReturn OpFunctionEnd
    %main = OpFunction %void None %plain %second = OpLabel %original = OpVariable %query_pointer Function
    %top = OpLoad %structure %scene OpRayQueryInitializeKHR %original %top %u0 %u1 %origin %f0 %direction %far
    %value = OpLoad %query %original %call = OpFunctionCall %void %proceed %value
    %t = OpRayQueryGetIntersectionTKHR %float %original %u1 %place = OpAccessChain %float_pointer %result %u0
    OpStore %place %t %room = OpAccessChain %corners_pointer %result %u1 OpBranch %third %third = OpLabel
    !0x514dc %corners %fetched %original %u1 OpStore %room %fetched OpReturn OpFunctionEnd)"),
                                                  .bindings = {gpu.top_over(bottom), result}});
  gpu.run([&](Commands commands) { commands.dispatch(pipeline); });
  CHECK(result.read<float>() == std::vector<float>{7, 0, 0, 0, -1, -2, 7, 0, 8, -2, 7, 0, -1, 9, 7, 0});
}

TEST_CASE("vertex and fragment shaders query rays, in functions and in arrays") {
  RayGpu gpu;
  const std::string distance = R"(
    layout(binding = 0) uniform accelerationStructureEXT scene;
    float finish(rayQueryEXT query) {
      while (rayQueryProceedEXT(query)) {}
      return rayQueryGetIntersectionTEXT(query, true);
    }
    float distance_at(int x) {
      rayQueryEXT queries[2];
      for (int i = 0; i < 2; ++i) {
        rayQueryInitializeEXT(queries[i], scene, 0, 0xff, vec3(x / 2 * 2 + i + 0.25, 0.25, 0), 0, vec3(0, 0, 1), 99);
      }
      while (rayQueryProceedEXT(queries[x % 2])) {}
      if (rayQueryGetIntersectionTypeEXT(queries[x % 2], true) == 0) return 0;
      rayQueryEXT again;
      rayQueryInitializeEXT(again, scene, 0, 0xff, rayQueryGetWorldRayOriginEXT(queries[x % 2]), 0, vec3(0, 0, 1), 99);
      return finish(again);
    })";
  const Pipeline pipeline = gpu.graphics_pipeline(
      {.vertex = vertex_shader(distance + R"(
         layout(location = 0) flat out float given;
         void main() {
           given = distance_at(1);
           gl_Position = vec4(gl_VertexIndex / 2 * 4 - 1, (gl_VertexIndex & 1) * 4 - 1, 0, 1);
         })"),
       .fragment = without_inlining(fragment_shader(distance + R"(
         layout(location = 0) flat in float given;
         layout(location = 0) out vec4 color;
         void main() { color = vec4(distance_at(int(gl_FragCoord.x)), given, 0, 0) / 255; })")),
       .bindings = {gpu.scene_of({gpu.geometry_of({triangle_at(0, 5), triangle_at(1, 6), triangle_at(3, 8)})})}});
  const Pixels<Rgba8> pixels = gpu.render(4, 1, [&](Commands commands) { commands.draw(pipeline, 3); });
  const uint8_t expected[] = {5, 6, 0, 8};
  for (uint32_t x = 0; x < 4; ++x) CHECK(pixels.at(x, 0) == Rgba8{expected[x], 6, 0, 0});
}

}  // namespace scoria::test
