// Loss reports, checks, printing, counters, the trace, the profile and coverage, for rays.

#include <cstring>
#include <filesystem>
#include <map>
#include <numeric>

#include "api/harness/invocation_counter.h"
#include "api/harness/ray_gpu.h"

namespace scoria::test {
namespace {

// All in line 1, so that each statement is in line 2 of its shader.
const std::string kDeclarations =
    "layout(binding = 0) uniform accelerationStructureEXT scene; layout(binding = 1) buffer Data { uint words[]; };"
    "layout(buffer_reference) buffer Word { uint value; }; layout(location = 1) callableDataEXT uint argument;";

// Each of 40 launches traces one ray. The first ten hit a triangle.
class Tracing {
 public:
  explicit Tracing(const std::vector<Extension>& extensions = {}) : gpu(Validate::No, extensions) {}

  void prepare(const std::string& in_hit = "", const std::string& preamble = "", const void* next = nullptr) {
    const auto shader = [&](VkShaderStageFlagBits stage, const char* name, const char* payload,
                            const std::string& body) {
      return glsl(stage,
                  preamble + kDeclarations + "layout(location = 0) " + payload + " uint payload;" +
                      "void main() { uint x = gl_LaunchIDEXT.x;\n" + body + "\n}",
                  {.debug_info = true, .file_name = name});
    };
    pipeline = {gpu,
                {.generation = {shader(VK_SHADER_STAGE_RAYGEN_BIT_KHR, "camera.rgen", "rayPayloadEXT", kTrace)},
                 .misses = {{shader(VK_SHADER_STAGE_MISS_BIT_KHR, "sky.rmiss", "rayPayloadInEXT", "payload = 1;")}},
                 .hits = {{shader(VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR, "wall.rchit", "rayPayloadInEXT", in_hit)}},
                 .callables = {{shader(VK_SHADER_STAGE_CALLABLE_BIT_KHR, "again.rcall", "callableDataInEXT",
                                       "executeCallableEXT(0, 1);")}},
                 .bindings = {top, gpu.buffer(40 * 4)},
                 .next = next}};
  }

  VkResult run() {
    return gpu.try_run([&](Commands commands) { pipeline.trace(commands, 40); });
  }

  VkResult run(const std::string& in_hit, const std::string& preamble = "") {
    prepare(in_hit, preamble);
    return run();
  }

  // Makes the scene's bottom level a copy that `spoil` may end the life of, and traces.
  VkResult run_with_own_bottom(const std::function<void(VkDeviceMemory&, VkAccelerationStructureKHR&)>& spoil) {
    const VkBuffer buffer = gpu.create(
        vkCreateBuffer, vkDestroyBuffer,
        {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
         .size = bottom.storage.size_bytes,
         .usage = VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_STORAGE_BIT_KHR | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT});
    const VkMemoryAllocateInfo allocation{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, nullptr, 1 << 16};
    VkDeviceMemory memory = VK_NULL_HANDLE;
    VK_CHECK(vkAllocateMemory(gpu, &allocation, nullptr, &memory));
    VK_CHECK(vkBindBufferMemory(gpu, buffer, memory, 0));
    const VkAccelerationStructureCreateInfoKHR info{.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_CREATE_INFO_KHR,
                                                    .buffer = buffer,
                                                    .size = bottom.storage.size_bytes,
                                                    .type = bottom.type};
    VK_CHECK(VK_FUNCTION(gpu, vkCreateAccelerationStructureKHR)(gpu, &info, nullptr, &bottom.handle));
    const VkBufferDeviceAddressInfo of_buffer{VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO, nullptr, buffer};
    bottom.address = vkGetBufferDeviceAddress(gpu, &of_buffer);
    gpu.run([&](Commands commands) { bottom.build(commands); });
    top = gpu.top_over(bottom);
    CHECK(run("") == VK_SUCCESS);
    spoil(memory, bottom.handle);
    const VkResult result = run();
    VK_FUNCTION(gpu, vkDestroyAccelerationStructureKHR)(gpu, bottom.handle, nullptr);
    vkFreeMemory(gpu, memory, nullptr);
    return result;
  }

  static constexpr const char* kTrace =
      "traceRayEXT(scene, 0, 0xff, 0, 1, 0, vec3(x / 10 + 0.25, 0.25, 0), 0, vec3(0, 0, 1), 99, 0);";

  RayGpu gpu;
  AccelerationStructure bottom = build_bottom_level(gpu, {gpu.geometry_of({triangle_at(0)})});
  AccelerationStructure top = gpu.top_over(bottom);
  RayPipeline pipeline;
};

struct Loss {
  const char* reason;
  const char* place;
  VkResult (*run)(Tracing& tracing);
};

// clang-format off
#define LOSS(...) [](Tracing& t) { __VA_ARGS__; }
constexpr Loss kLosses[] = {
    {"has been destroyed", "camera.rgen:2", LOSS(return t.run_with_own_bottom([&](auto&, auto& structure) {
       VK_FUNCTION(t.gpu, vkDestroyAccelerationStructureKHR)(t.gpu, std::exchange(structure, VK_NULL_HANDLE), nullptr); }))},
    {"is in memory that has been freed", "camera.rgen:2", LOSS(return t.run_with_own_bottom([&](auto& memory, auto&) {
       vkFreeMemory(t.gpu, std::exchange(memory, VK_NULL_HANDLE), nullptr); }))},
    {"has been overwritten", "camera.rgen:2", LOSS(std::memset(t.top.storage.data, 0, t.top.storage.size_bytes); return t.run(""))},
    {"has been overwritten", "camera.rgen:2", LOSS(std::ranges::fill(t.bottom.storage.span<uint8_t>().subspan(128), 0xff); return t.run(""))},
    {"is a bottom level, where a top level is needed", "camera.rgen:2", LOSS(t.top = t.bottom; return t.run(""))},
    {"needs record 3 of the hit table", "camera.rgen:2", LOSS(auto instance = instance_of(t.bottom);
       instance.instanceShaderBindingTableRecordOffset = 3; t.top = build_top_level(t.gpu, {instance}); return t.run(""))},
    {"needs record 5 of the callable table", "wall.rchit:2", LOSS(return t.run("executeCallableEXT(5, 1);"))},
    {"holds no handle of such a group", "camera.rgen:2", LOSS(t.prepare(); t.pipeline.table.misses = t.pipeline.table.hits; return t.run())},
    {"past maxPipelineRayRecursionDepth, which is 1", "wall.rchit:2", LOSS(return t.run(Tracing::kTrace))},
    {"would nest more than 1024 shader calls", "again.rcall:2", LOSS(return t.run("executeCallableEXT(0, 1);"))},
    {"the closest hit shader wrote 4 bytes at address 0x0", "wall.rchit:2", LOSS(return t.run("Word(uint64_t(words[0])).value = 1;"))},
    {"invalid read", "vkCmdBuildAccelerationStructuresKHR", LOSS(t.bottom.geometries[0].geometry.triangles.vertexData = {0x1000};
       return t.gpu.try_run([&](Commands commands) { t.bottom.build(commands); }))},
};
// clang-format on

void check_parts(const std::string& text, const std::vector<std::string>& parts) {
  for (const std::string& part : parts) CHECK_THAT(text, Catch::Contains(part));
}

}  // namespace

TEST_CASE("a bad structure, record or depth loses the device, with a report that says which") {
  const ProcessResult child = in_child_process({}, [] {
    for (const Loss& loss : kLosses) {
      INFO(loss.reason);
      Tracing tracing;
      CHECK(loss.run(tracing) == VK_ERROR_DEVICE_LOST);
    }
  });
  const std::string opening = "device lost: ";
  size_t start = child.errors.find(opening);
  for (const Loss& loss : kLosses) {
    REQUIRE(start != std::string::npos);
    const size_t end = child.errors.find(opening, start + 1);
    check_parts(child.errors.substr(start, end - start), {loss.reason, loss.place});
    start = end;
  }
}

TEST_CASE("no word of a structure, overwritten, makes a ray leave the device's memory or never end") {
  in_child_process({"SCORIA_TIER=interp"}, [] {
    std::vector<Triangle> triangles(24);
    for (size_t index = 0; index < triangles.size(); ++index) triangles[index] = triangle_at(static_cast<float>(index));
    uint32_t losses = 0;
    uint32_t random = 1;
    for (int device = 0; device < 12; ++device) {
      RayGpu gpu(Validate::No);
      const AccelerationStructure bottom = build_bottom_level(gpu, {gpu.geometry_of(triangles)});
      const AccelerationStructure top = gpu.top_over(bottom);
      std::vector<Ray> rays(64);
      for (size_t index = 0; index < rays.size(); ++index)
        rays[index].origin = {static_cast<float>(index) / 2, 0.1F, 0};
      const Pipeline pipeline = gpu.cast_pipeline(top, gpu.buffer(rays), gpu.buffer(rays.size() * sizeof(Hit)));
      const std::span<uint32_t> words = (device % 2 == 0 ? bottom : top).storage.span<uint32_t>();
      for (size_t step = 0; step < 4 * words.size(); ++step) {
        random = random * 1664525 + 1013904223;
        uint32_t& word = words[(random >> 8) % words.size()];
        const uint32_t saved = std::exchange(word, word ^ (1U << (random >> 27)));
        const VkResult result = gpu.try_run([&](Commands commands) { commands.dispatch(pipeline); });
        word = saved;
        if (result == VK_SUCCESS) continue;
        CHECK(result == VK_ERROR_DEVICE_LOST);
        ++losses;
        break;
      }
    }
    CHECK(losses > 6);
  });
}

TEST_CASE("a hit shader that hangs is reported with its line") {
  const ProcessResult child = in_child_process({"SCORIA_TIMEOUT_MS=200"}, [] {
    CHECK(Tracing().run("while (words[0] == 0) words[1] += 1;") == VK_ERROR_DEVICE_LOST);
  });
  check_parts(child.errors, {"timeout: the closest hit shader", "vkCmdTraceRaysKHR, trace number 1", "wall.rchit:2"});
}

TEST_CASE("the checks and printing follow launches through their shaders") {
  const ProcessResult clean = in_child_process({"SCORIA_CHECK=races,hazards,undefined", "SCORIA_PRINTF=1"}, [] {
    Tracing().run(R"(words[x] += 1; if (x % 4 == 0) debugPrintfEXT("hit %u", x);)",
                  "#extension GL_EXT_debug_printf : require\n");
  });
  CHECK(clean.errors == "hit 0\nhit 4\nhit 8\n");
  const ProcessResult race = in_child_process({"SCORIA_CHECK=races"}, [] { Tracing().run("words[x % 9] = x;"); });
  check_parts(race.errors, {"check races:", "wall.rchit:2", "(9, 0, 0)"});
  const ProcessResult hazard = in_child_process({"SCORIA_CHECK=hazards"}, [] {
    Tracing tracing;
    tracing.prepare();
    tracing.gpu.run([&](Commands commands) {
      tracing.top.build(commands);
      tracing.pipeline.trace(commands, 40);
    });
  });
  check_parts(hazard.errors, {"check hazards:", "vkCmdBuildAccelerationStructuresKHR", "vkCmdTraceRaysKHR",
                              "ACCELERATION_STRUCTURE_READ"});
}

TEST_CASE("performance counters count rays and their tests") {
  Tracing tracing({{"VK_KHR_performance_query", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PERFORMANCE_QUERY_FEATURES_KHR}});
  RayGpu& gpu = tracing.gpu;
  tracing.prepare();
  const auto list =
      VK_INSTANCE_FUNCTION(gpu.instance(), vkEnumeratePhysicalDeviceQueueFamilyPerformanceQueryCountersKHR);
  uint32_t count = 0;
  VK_CHECK(list(gpu.physical_device(), 0, &count, nullptr, nullptr));
  std::vector<VkPerformanceCounterDescriptionKHR> names(count, {VK_STRUCTURE_TYPE_PERFORMANCE_COUNTER_DESCRIPTION_KHR});
  VK_CHECK(list(gpu.physical_device(), 0, &count, nullptr, names.data()));
  Words indices(count);
  std::iota(indices.begin(), indices.end(), 0);
  const VkQueryPoolPerformanceCreateInfoKHR all{VK_STRUCTURE_TYPE_QUERY_POOL_PERFORMANCE_CREATE_INFO_KHR, nullptr, 0,
                                                count, indices.data()};
  const VkQueryPool pool =
      gpu.create(vkCreateQueryPool, vkDestroyQueryPool,
                 {VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, &all, 0, VK_QUERY_TYPE_PERFORMANCE_QUERY_KHR, 1});
  vkResetQueryPool(gpu, pool, 0, 1);
  gpu.run([&](Commands commands) {
    vkCmdBeginQuery(commands, pool, 0, 0);
    tracing.top.build(commands);
    commands.barrier();
    tracing.pipeline.trace(commands, 40);
    vkCmdEndQuery(commands, pool, 0);
  });
  std::vector<uint64_t> results(count);
  VK_CHECK(vkGetQueryPoolResults(gpu, pool, 0, 1, count * sizeof(uint64_t), results.data(), count * sizeof(uint64_t),
                                 VK_QUERY_RESULT_WAIT_BIT));
  std::map<std::string, uint64_t> by_name;
  for (uint32_t index = 0; index < count; ++index) by_name[names[index].name] = results[index];
  CHECK(by_name.at("rays") == 40);
  // All rays try the top level's one node, and ten the bottom level's.
  CHECK(by_name.at("box_tests") == (40 + 10) * 8);
  CHECK(by_name.at("triangle_tests") == 10);
  CHECK(by_name.at("trace_time") > 0);
  CHECK(by_name.at("build_time") > 0);
}

TEST_CASE("a trace takes one result index, with counts for each of its shaders") {
  Tracing tracing(
      {{"VK_KHR_maintenance5", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_5_FEATURES},
       {"VK_ARM_shader_instrumentation", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_INSTRUMENTATION_FEATURES_ARM}});
  RayGpu& gpu = tracing.gpu;
  const VkPipelineCreateFlags2CreateInfo flags{VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO, nullptr,
                                               VK_PIPELINE_CREATE_2_INSTRUMENT_SHADERS_BIT_ARM};
  tracing.prepare("", "", &flags);
  const InvocationCounter counter(gpu);
  gpu.run([&](Commands commands) {
    counter.begin(commands);
    tracing.pipeline.trace(commands, 40);
    tracing.pipeline.trace(commands, 13);
    counter.end(commands);
  });
  CHECK(counter.counts() == InvocationCounter::Counts{{0, VK_SHADER_STAGE_RAYGEN_BIT_KHR, 40},
                                                      {0, VK_SHADER_STAGE_MISS_BIT_KHR, 30},
                                                      {0, VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR, 10},
                                                      {1, VK_SHADER_STAGE_RAYGEN_BIT_KHR, 13},
                                                      {1, VK_SHADER_STAGE_MISS_BIT_KHR, 3},
                                                      {1, VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR, 10}});
}

TEST_CASE("the rays that scoria-run is given", "[.][launched rays]") {
  CHECK(Tracing().run("words[x] = 1;") == VK_SUCCESS);
}

TEST_CASE("builds and ray shaders are in the trace, the profile and the coverage") {
  const TemporaryFolder folder;
  const ProcessResult run = run_program({build_path("src/launcher/scoria-run"), "--trace", folder / "trace.json",
                                         "--profile-json", folder / "profile.json", "--coverage", folder / "lines.info",
                                         "--", std::filesystem::read_symlink("/proc/self/exe"), "[launched rays]"});
  CHECK(run.status == 0);
  check_parts(read_file(folder / "trace.json"), {"vkCmdTraceRaysKHR", "vkCmdBuildAccelerationStructuresKHR"});
  check_parts(read_file(folder / "profile.json"), {"\"ray generation\"", "\"closest hit\"", "\"miss\""});
  check_parts(read_file(folder / "lines.info"), {"wall.rchit", "DA:2,40\n", "DA:2,30\n", "DA:2,10\n"});
}

}  // namespace scoria::test
