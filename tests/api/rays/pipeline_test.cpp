// Ray pipelines: the six stages, recursion, libraries, and the commands that trace.

#include <algorithm>
#include <cstring>

#include "api/harness/ray_gpu.h"
#include "gpu/generated_commands.h"
#include "gpu/heaps.h"

namespace scoria::test {
namespace {

const std::string kResources = R"(
  layout(binding = 0) uniform accelerationStructureEXT scene;
  layout(binding = 1) buffer Results { uint results[]; };
  layout(shaderRecordEXT) buffer Record { uint recorded; };
  #define TRACE(flags, x) traceRayEXT(scene, flags, 0xff, 0, 1, 0, vec3(x + 0.25, 0.25, 0), 0, vec3(0, 0, 1), 99, 0)
)";
const std::string kIncoming = kResources + "layout(location = 0) rayPayloadInEXT uint payload;";

Spirv generation(const std::string& body) {
  return ray_generation_shader(kResources + "layout(location = 0) rayPayloadEXT uint payload;" +
                               "void main() { uint x = gl_LaunchIDEXT.x;" + body + "}");
}

// Each launch writes its place in the grid, plus the record.
Spirv numbering_shader() {
  return generation(R"(
    uvec3 id = gl_LaunchIDEXT, size = gl_LaunchSizeEXT;
    results[(id.z * size.y + id.y) * size.x + id.x] = recorded + 100 * id.z + 10 * id.y + id.x;)");
}

VkTraceRaysIndirectCommand2KHR indirect_launch(const RayPipeline& pipeline, uint32_t width, uint32_t height) {
  return {.raygenShaderRecordAddress = pipeline.table.generation.deviceAddress,
          .raygenShaderRecordSize = pipeline.table.generation.size,
          .width = width,
          .height = height,
          .depth = 1};
}

}  // namespace

TEST_CASE("the six stages run for the records that their rays select") {
  RayGpu gpu;
  // At x = 1 the nearer triangle is ignored. At x = 3 is a box, and at x = 4 nothing.
  Geometry asking = gpu.geometry_of({triangle_at(1, 2), triangle_at(1, 3), triangle_at(2, 4)});
  asking.description.flags = 0;
  Geometry boxes = box_geometry(gpu.buffer<VkAabbPositionsKHR>({{0, 0, 0, 1, 1, 9}}, kBuildInput));
  boxes.description.flags = 0;
  std::vector instances{instance_of(build_bottom_level(gpu, {gpu.geometry_of({triangle_at(0, 5)}), asking})),
                        instance_of(build_bottom_level(gpu, {boxes}), translation(3, 0, 0))};
  instances[1].instanceShaderBindingTableRecordOffset = 2;
  instances[1].instanceCustomIndex = 7;
  const Spirv closest = closest_hit_shader(kIncoming + R"(
    hitAttributeEXT vec2 barycentrics;
    layout(location = 1) callableDataEXT uint argument;
    void main() {
      argument = uint(gl_HitTEXT + 40 * barycentrics.x);
      executeCallableEXT(gl_PrimitiveID % 2, 1);
      payload += recorded + argument;
    })");
  const Spirv callable = callable_shader(kResources + R"(
    layout(location = 1) callableDataInEXT uint argument;
    void main() { argument *= recorded; })");
  const Buffer results = gpu.buffer(100 * 4);
  const RayPipeline pipeline(
      gpu, {.generation = {generation("payload = x / 5 * 10000; TRACE(0, x % 5); results[x] = payload;")},
            .misses = {{miss_shader(kIncoming + "void main() { payload += recorded + uint(gl_RayTmaxEXT); }"), {800}}},
            .hits = {{.closest_hit = closest, .record = {1000}},
                     {.closest_hit = closest,
                      .any_hit =
                          any_hit_shader(kIncoming + "void main() { if (gl_PrimitiveID == 0) ignoreIntersectionEXT; }"),
                      .record = {2000}},
                     {.closest_hit = closest_hit_shader(kIncoming + R"(
                        hitAttributeEXT uint given;
                        void main() { payload += given + gl_HitKindEXT + 100 * uint(gl_HitTEXT); })"),
                      .any_hit =
                          any_hit_shader(kIncoming + "void main() { if (gl_HitKindEXT == 1) ignoreIntersectionEXT; }"),
                      .intersection = intersection_shader(kResources + R"(
                        hitAttributeEXT uint given;
                        void main() {
                          given = 1;
                          bool was_taken = reportIntersectionEXT(1, 1);
                          given = recorded + gl_InstanceCustomIndexEXT + uint(gl_ObjectRayOriginEXT.x * 40);
                          if (!was_taken) reportIntersectionEXT(6, 2);
                          given = 2;
                          reportIntersectionEXT(8, 3);
                        })"),
                      .record = {3000}}},
            .callables = {{callable, {2}}, {callable, {3}}},
            .bindings = {build_top_level(gpu, instances), results}});
  gpu.run([&](Commands commands) { pipeline.trace(commands, 100); });
  // The box keeps the attribute of the report that was accepted, though a later one wrote another.
  const uint32_t expected[] = {1000 + 15 * 2, 2000 + 13 * 3, 2000 + 14 * 2, 3017 + 2 + 600, 899};
  for (uint32_t x = 0; x < 100; ++x) REQUIRE(results.span<uint32_t>()[x] == x / 5 * 10000 + expected[x % 5]);
}

TEST_CASE("each lane recurses to its own depth, up to the device's limit") {
  RayGpu gpu;
  const uint32_t depth = gpu.extension_properties<VkPhysicalDeviceRayTracingPipelinePropertiesKHR>(
                                VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_RAY_TRACING_PIPELINE_PROPERTIES_KHR)
                             .maxRayRecursionDepth;
  CHECK(depth >= 31);
  // Sums the numbers up to the payload, hitting and missing in turn.
  const std::string summing = kIncoming + R"(
    void main() {
      uint mine = payload;
      if (mine == 0) return;
      --payload;
      TRACE(0, mine % 2);
      payload += mine;
    })";
  const Buffer results = gpu.buffer(depth * sizeof(uint32_t));
  const RayPipeline pipeline(gpu, {.generation = {generation("payload = x; TRACE(0, 0); results[x] = payload;")},
                                   .misses = {{miss_shader(summing)}},
                                   .hits = {{.closest_hit = closest_hit_shader(summing)}},
                                   .bindings = {gpu.scene_of({gpu.geometry_of({triangle_at(0)})}), results},
                                   .max_recursion_depth = depth});
  gpu.run([&](Commands commands) { pipeline.trace(commands, depth); });
  for (uint32_t x = 0; x < depth; ++x) CHECK(results.span<uint32_t>()[x] == x * (x + 1) / 2);
}

TEST_CASE("a library's groups follow the pipeline's own, and keep their handles") {
  RayGpu gpu(Validate::No, {{"VK_KHR_pipeline_library"},
                            {"VK_EXT_pipeline_library_group_handles",
                             VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PIPELINE_LIBRARY_GROUP_HANDLES_FEATURES_EXT}});
  const Buffer results = gpu.buffer(2 * 4);
  const VkRayTracingPipelineInterfaceCreateInfoKHR interface{
      VK_STRUCTURE_TYPE_RAY_TRACING_PIPELINE_INTERFACE_CREATE_INFO_KHR, nullptr, 4, 8};
  RayPipelineInfo info{.misses = {{miss_shader(kIncoming + "void main() { payload = 20; }")}},
                       .hits = {{.closest_hit = closest_hit_shader(kIncoming + "void main() { payload = 10; }")}},
                       .bindings = {gpu.scene_of({gpu.geometry_of({triangle_at(0)})}), results},
                       .flags = VK_PIPELINE_CREATE_LIBRARY_BIT_KHR |
                                VK_PIPELINE_CREATE_RAY_TRACING_SHADER_GROUP_HANDLE_CAPTURE_REPLAY_BIT_KHR,
                       .adjust = [&](auto& create_info) { create_info.pLibraryInterface = &interface; }};
  const RayPipeline library(gpu, info);
  const VkPipelineLibraryCreateInfoKHR libraries{VK_STRUCTURE_TYPE_PIPELINE_LIBRARY_CREATE_INFO_KHR, nullptr, 1,
                                                 &library.handle};
  info.generation = {generation("TRACE(0, x); results[x] = payload;")};
  info.flags &= ~VK_PIPELINE_CREATE_LIBRARY_BIT_KHR;
  info.adjust = [&](VkRayTracingPipelineCreateInfoKHR& create_info) {
    create_info.stageCount = create_info.groupCount = 1;
    create_info.pLibraryInfo = &libraries;
    create_info.pLibraryInterface = &interface;
  };
  const RayPipeline linked(gpu, info);
  const auto stack_bytes = static_cast<uint32_t>(
      VK_FUNCTION(gpu, vkGetRayTracingShaderGroupStackSizeKHR)(gpu, linked, 0, VK_SHADER_GROUP_SHADER_GENERAL_KHR));
  gpu.run([&](Commands commands) {
    VK_FUNCTION(gpu, vkCmdSetRayTracingPipelineStackSizeKHR)(commands, stack_bytes);
    linked.trace(commands, 2);
  });
  CHECK(results.read<uint32_t>() == Words{10, 20});

  // A library's shaders are numbered after the pipeline's own, and a group of the pipeline may name them.
  std::array<VkRayTracingShaderGroupCreateInfoKHR, 3> groups{};
  info.adjust = [&](VkRayTracingPipelineCreateInfoKHR& create_info) {
    std::copy_n(create_info.pGroups, groups.size(), groups.begin());
    create_info.stageCount = 1;
    create_info.pGroups = groups.data();
    create_info.pLibraryInfo = &libraries;
    create_info.pLibraryInterface = &interface;
  };
  const RayPipeline borrowing(gpu, info);
  std::memset(results.data, 0, results.size_bytes);
  gpu.run([&](Commands commands) { borrowing.trace(commands, 2); });
  CHECK(results.read<uint32_t>() == Words{10, 20});

  for (const auto get : {VK_FUNCTION(gpu, vkGetRayTracingShaderGroupHandlesKHR),
                         VK_FUNCTION(gpu, vkGetRayTracingCaptureReplayShaderGroupHandlesKHR)}) {
    std::array<uint8_t, 128> in_library{};
    std::array<uint8_t, 128> in_linked{};
    VK_CHECK(get(gpu, library, 0, 2, in_library.size(), in_library.data()));
    VK_CHECK(get(gpu, linked, 1, 2, in_linked.size(), in_linked.data()));
    CHECK(in_library == in_linked);
    CHECK(in_library != std::array<uint8_t, 128>{});
  }
}

TEST_CASE("direct, indirect and generated traces launch their grids, and only the last are conditional") {
  RayGpu gpu(
      Validate::No,
      {{"VK_EXT_conditional_rendering", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_CONDITIONAL_RENDERING_FEATURES_EXT},
       {"VK_KHR_maintenance5", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_5_FEATURES},
       {"VK_EXT_device_generated_commands", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEVICE_GENERATED_COMMANDS_FEATURES_EXT}});
  const Buffer results = gpu.buffer(7 * 4);
  const RayPipeline pipeline(
      gpu, {.generation = {numbering_shader(), {5000}}, .bindings = {build_top_level(gpu, {}), results}});
  const Buffer predicate = gpu.buffer(4, VK_BUFFER_USAGE_CONDITIONAL_RENDERING_BIT_EXT);
  const auto results_of = [&](const Recorder& trace) {
    std::memset(results.data, 0, results.size_bytes);
    gpu.run([&](Commands commands) {
      const VkConditionalRenderingBeginInfoEXT condition{VK_STRUCTURE_TYPE_CONDITIONAL_RENDERING_BEGIN_INFO_EXT,
                                                         nullptr, predicate};
      commands.bind(pipeline);
      VK_FUNCTION(gpu, vkCmdBeginConditionalRenderingEXT)(commands, &condition);
      trace(commands);
      VK_FUNCTION(gpu, vkCmdEndConditionalRenderingEXT)(commands);
    });
    return results.read<uint32_t>();
  };
  CHECK(results_of([&](Commands commands) { pipeline.trace(commands, 1, 3, 2); }) ==
        Words{5000, 5010, 5020, 5100, 5110, 5120, 0});
  CHECK(results_of([&](Commands commands) { pipeline.trace(commands, 9, 0, 9); }) == Words(7));

  const Words three_by_two{5000, 5001, 5002, 5010, 5011, 5012, 0};
  const Buffer size = gpu.buffer(Words{3, 2, 1});
  const ShaderBindingTable& table = pipeline.table;
  CHECK(results_of([&](Commands commands) {
          VK_FUNCTION(gpu, vkCmdTraceRaysIndirectKHR)(commands, &table.generation, &table.misses, &table.hits,
                                                      &table.callables, size.address);
        }) == three_by_two);
  const Buffer launch = gpu.buffer(std::vector{indirect_launch(pipeline, 3, 2)});
  CHECK(results_of([&](Commands commands) {
          VK_FUNCTION(gpu, vkCmdTraceRaysIndirect2KHR)(commands, launch.address);
        }) == three_by_two);

  const GeneratedCommands generated(gpu, {.stages = VK_SHADER_STAGE_RAYGEN_BIT_KHR,
                                          .tokens = {{GPU_TOKEN(TRACE_RAYS2)}},
                                          .stride_bytes = sizeof(VkTraceRaysIndirectCommand2KHR),
                                          .pipelines = {pipeline},
                                          .sequences = launch});
  CHECK(results_of([&](Commands commands) { generated.execute(commands); }) == Words(7));
  predicate.span<uint32_t>()[0] = 1;
  CHECK(results_of([&](Commands commands) { generated.execute(commands); }) == three_by_two);
}

TEST_CASE("ray shaders find their resources in a descriptor heap, and through their record") {
  RayGpu gpu(Validate::No,
             {{"VK_KHR_maintenance5", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_5_FEATURES},
              {"VK_EXT_descriptor_heap", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DESCRIPTOR_HEAP_FEATURES_EXT}});
  const Heaps heaps(gpu);
  const AccelerationStructure scene = gpu.scene_of({gpu.geometry_of({triangle_at(1, 6)})});
  const VkDeviceAddressRangeEXT range{scene.address, 0};
  heaps.write_at(Heaps::kResourceStride, VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR, {.pAddressRange = &range});
  const Buffer on_miss = gpu.buffer(2 * 4);
  const Buffer on_hit = gpu.buffer(2 * 4);
  heaps.write(2, on_miss);
  heaps.write(3, on_hit);
  const std::vector mappings{mapping(0, 0, VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_CONSTANT_OFFSET_EXT,
                                     {.constantOffset = {Heaps::kResourceStride}}),
                             mapping(0, 1, VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_SHADER_RECORD_INDEX_EXT,
                                     {.shaderRecordIndex = {0, 0, Heaps::kResourceStride}})};
  const VkShaderDescriptorSetAndBindingMappingInfoEXT mapped{
      VK_STRUCTURE_TYPE_SHADER_DESCRIPTOR_SET_AND_BINDING_MAPPING_INFO_EXT, nullptr, 2, mappings.data()};
  const VkPipelineCreateFlags2CreateInfo flags{VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO, nullptr,
                                               VK_PIPELINE_CREATE_2_DESCRIPTOR_HEAP_BIT_EXT};
  const std::string writing = kIncoming + "void main() { results[gl_LaunchIDEXT.x] = uint(gl_RayTmaxEXT); }";
  std::vector<VkPipelineShaderStageCreateInfo> stages;
  const RayPipeline pipeline(gpu, {.generation = {generation("TRACE(0, x);"), {0}},
                                   .misses = {{miss_shader(writing), {2}}},
                                   .hits = {{.closest_hit = closest_hit_shader(writing), .record = {3}}},
                                   .next = &flags,
                                   .adjust = [&](VkRayTracingPipelineCreateInfoKHR& info) {
                                     stages.assign(info.pStages, info.pStages + info.stageCount);
                                     for (VkPipelineShaderStageCreateInfo& stage : stages) stage.pNext = &mapped;
                                     info.pStages = stages.data();
                                     info.layout = VK_NULL_HANDLE;
                                   }});
  gpu.run([&](Commands commands) {
    heaps.bind(commands);
    pipeline.trace(commands, 2);
  });
  CHECK(on_miss.read<uint32_t>() == Words{99, 0});
  CHECK(on_hit.read<uint32_t>() == Words{0, 6});
}

}  // namespace scoria::test
