// The forms of drawing and dispatching, by the invocations that each one causes.

#include <algorithm>
#include <array>

#include "api/commands/canvas.h"

namespace scoria::test {
namespace {

// An invocation is written as 10000 * draw index + 1000 * instance index + vertex index.
using Invocations = std::vector<uint32_t>;

struct Drawing {
  explicit Drawing(const std::vector<Extension>& extensions = {}, Validate validate = Validate::Yes)
      : gpu(extensions, validate) {}

  // In ascending order, and each only once: a driver may or may not reuse a vertex.
  Invocations invocations_of(const Recorder& draws) {
    log.span<uint32_t>()[0] = 0;
    gpu.render(1, 1, [&](Commands commands) {
      commands.bind(pipeline);
      draws(commands);
    });
    Invocations seen = log.read<uint32_t>();
    seen.resize(seen[0] + 1);
    seen.erase(seen.begin());
    std::ranges::sort(seen);
    seen.erase(std::unique(seen.begin(), seen.end()), seen.end());
    return seen;
  }

  ExtendedGpu gpu;
  Buffer log = gpu.buffer(1024);
  Buffer indices = gpu.buffer<uint16_t>({10, 20, 30, 40, 50, 60});
  Pipeline pipeline = gpu.graphics_pipeline({.vertex = vertex_shader(R"(
    layout(binding = 0) buffer Log { uint count; uint seen[]; };
    void main() {
      seen[atomicAdd(count, 1)] = 10000 * gl_DrawID + 1000 * gl_InstanceIndex + gl_VertexIndex;
      gl_Position = vec4(0, 0, 0, 1);
      gl_PointSize = 1;
    })"),
                                             .fragment = color_shader("vec4(1)"),
                                             .bindings = {log},
                                             .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST});
};

}  // namespace

TEST_CASE("a multi-draw follows its stride, numbers its draws, and keeps a copy of them") {
  Drawing drawing({{"VK_EXT_multi_draw", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MULTI_DRAW_FEATURES_EXT}});
  CHECK(drawing.invocations_of([&](Commands commands) {
    std::array<VkMultiDrawInfoEXT, 5> draws{{{7, 2}, {99, 9}, {20, 0}, {99, 9}, {30, 1}}};
    VK_FUNCTION(drawing.gpu, vkCmdDrawMultiEXT)(commands, 3, draws.data(), 2, 4, 2 * sizeof draws[0]);
    VK_FUNCTION(drawing.gpu, vkCmdDrawMultiEXT)(commands, 0, nullptr, 1, 0, sizeof draws[0]);
    draws = {};
  }) == Invocations{4007, 4008, 5007, 5008, 24030, 25030});

  const auto draw_indexed = [&](const int32_t* vertex_offset) {
    return drawing.invocations_of([&](Commands commands) {
      const std::array<VkMultiDrawIndexedInfoEXT, 2> draws{{{1, 2, 100}, {5, 1, -3}}};
      vkCmdBindIndexBuffer(commands, drawing.indices, 0, VK_INDEX_TYPE_UINT16);
      VK_FUNCTION(drawing.gpu, vkCmdDrawMultiIndexedEXT)(commands, 2, draws.data(), 1, 2, sizeof draws[0],
                                                         vertex_offset);
    });
  };
  const int32_t common_offset = 5;
  CHECK(draw_indexed(nullptr) == Invocations{2120, 2130, 12057});
  CHECK(draw_indexed(&common_offset) == Invocations{2025, 2035, 12065});
}

TEST_CASE("an indexed indirect draw reads its records, and the lesser of its two counts, when it runs") {
  Drawing drawing;
  // After one word, three records of six words: index count, instances, first index, vertex offset, first instance.
  const std::vector<int32_t> words{9, 2, 1, 0, 1, 0, 9, 1, 2, 3, -5, 6, 9, 1, 1, 5, 0, 0, 9};
  const Buffer records = drawing.gpu.buffer(words.size() * sizeof words[0]);
  const Buffer count = drawing.gpu.buffer(8);
  const auto draw = [&](uint32_t count_in_memory, const Recorder& command) {
    return drawing.invocations_of([&](Commands commands) {
      std::ranges::fill(records.span<int32_t>(), 0);
      vkCmdBindIndexBuffer(commands, drawing.indices, 0, VK_INDEX_TYPE_UINT16);
      command(commands);
      std::ranges::copy(words, records.span<int32_t>().begin());
      count.span<uint32_t>()[1] = count_in_memory;
    });
  };
  CHECK(draw(0, [&](Commands commands) { vkCmdDrawIndexedIndirect(commands, records, 4, 3, 24); }) ==
        Invocations{11, 21, 16035, 17035, 20060});
  const auto at_most_two = [&](Commands commands) {
    vkCmdDrawIndexedIndirectCount(commands, records, 4, count, 4, 2, 24);
  };
  CHECK(draw(0, at_most_two).empty());
  CHECK(draw(1, at_most_two) == Invocations{11, 21});
  CHECK(draw(3, at_most_two) == Invocations{11, 21, 16035, 17035});
}

TEST_CASE("a draw by byte count has as many whole vertices as the counter holds past its offset") {
  Drawing drawing({kTransformFeedback});
  const Buffer counter = drawing.gpu.buffer<uint32_t>({999, 8 + 3 * 12 + 11, 4},
                                                      VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_COUNTER_BUFFER_BIT_EXT);
  const auto draw = [&](VkDeviceSize counter_at) {
    return drawing.invocations_of([&](Commands commands) {
      VK_FUNCTION(drawing.gpu, vkCmdDrawIndirectByteCountEXT)(commands, 2, 1, counter, counter_at, 8, 12);
    });
  };
  CHECK(draw(4) == Invocations{1000, 1001, 1002, 2000, 2001, 2002});
  CHECK(draw(8).empty());
}

// The specification allows the read with robustBufferAccess2. Zero is what the CTS expects, and what a null buffer
// gives.
TEST_CASE("an index past the size that vkCmdBindIndexBuffer2 gave reads as zero") {
  VkPhysicalDeviceRobustness2FeaturesEXT robustness{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ROBUSTNESS_2_FEATURES_EXT,
                                                    nullptr, VK_TRUE};
  VkPhysicalDeviceMaintenance5FeaturesKHR maintenance5{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_5_FEATURES_KHR,
                                                       &robustness, VK_TRUE};
  Gpu gpu({{"VK_KHR_maintenance5", "VK_EXT_robustness2"}, &maintenance5, true, false});
  const Buffer indices = gpu.buffer<uint32_t>({1, 2, 4, 6, 7});
  const Pipeline pipeline = gpu.graphics_pipeline({
      .vertex =
          vertex_shader("void main() { gl_Position = vec4((gl_VertexIndex - 3.5) / 4, 0, 0, 1); gl_PointSize = 1; }"),
      .fragment = color_shader("vec4(1)"),
      .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST,
  });
  const auto draw_three = [&](VkDeviceSize size_bytes) {
    const auto pixels = gpu.render(8, 1, [&](Commands commands) {
      commands.bind(pipeline);
      VK_FUNCTION(gpu, vkCmdBindIndexBuffer2KHR)(commands, indices, 4, size_bytes, VK_INDEX_TYPE_UINT32);
      vkCmdDrawIndexed(commands, 3, 1, 0, 0, 0);
    });
    return pixels.mask(kWhite);
  };
  CHECK(draw_three(VK_WHOLE_SIZE) == "..#.#.#.\n");
  CHECK(draw_three(8) == "#.#.#...\n");
}

TEST_CASE("vkCmdDispatchBase numbers workgroups from its base, and gl_NumWorkGroups leaves the base out") {
  Gpu gpu;
  const Buffer seen = gpu.buffer(2 * 2 * 3 * sizeof(uint32_t));
  const Pipeline pipeline = gpu.compute_pipeline({.shader = compute_shader(R"(
    layout(binding = 0) buffer Seen { uint seen[2][2][3]; };
    void main() {
      uvec3 id = gl_WorkGroupID;
      seen[id.z][id.y][id.x] += 100 * gl_NumWorkGroups.x + 10 * gl_NumWorkGroups.y + gl_NumWorkGroups.z;
    })"),
                                                  .bindings = {seen},
                                                  .flags = VK_PIPELINE_CREATE_DISPATCH_BASE_BIT});
  gpu.run([&](Commands commands) {
    commands.bind(pipeline);
    vkCmdDispatchBase(commands, 1, 1, 0, 2, 1, 1);
    vkCmdDispatchBase(commands, 0, 0, 1, 1, 2, 1);
  });
  CHECK(seen.read<uint32_t>() == std::vector<uint32_t>{0, 0, 0, 0, 211, 211, 121, 0, 0, 121, 0, 0});
}

TEST_CASE("an indirect dispatch takes the grid that an earlier command wrote") {
  Gpu gpu;
  const Buffer grid = gpu.buffer(16);
  const Buffer runs = gpu.buffer(4);
  const Pipeline pipeline = gpu.compute_pipeline(
      {compute_shader("layout(binding = 0) buffer Runs { uint runs; }; void main() { atomicAdd(runs, 1); }"), {runs}});
  gpu.run([&](Commands commands) {
    const std::array<uint32_t, 3> counts{2, 3, 5};
    vkCmdUpdateBuffer(commands, grid, 4, sizeof counts, counts.data());
    commands.barrier();
    commands.bind(pipeline);
    vkCmdDispatchIndirect(commands, grid, 4);
  });
  CHECK(runs.read<uint32_t>()[0] == 30);
}

}  // namespace scoria::test
