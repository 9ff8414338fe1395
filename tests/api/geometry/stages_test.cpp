#include <string>

#include "api/geometry/capture.h"

namespace scoria::test {
namespace {

Spirv index_vertex_shader() {
  return vertex_shader("layout(location = 0) out int index; void main() { index = gl_VertexIndex; }");
}

Recorder draw_vertices(uint32_t count) {
  return [count](Commands commands) { vkCmdDraw(commands, count, 1, 0, 0); };
}

}  // namespace

TEST_CASE("a geometry shader sees the adjacent vertices of a strip") {
  CapturingGpu gpu;
  const Pipeline pipeline = gpu.capturing_pipeline({
      .vertex = index_vertex_shader(),
      .geometry = geometry_shader(kCapturedResult + R"(
        layout(triangles_adjacency) in;
        layout(points, max_vertices = 6) out;
        layout(location = 0) in int index[];
        void main() { for (int i = 0; i < 6; ++i) { result = index[i]; gl_PointSize = 1; EmitVertex(); } })"),
      .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY,
  });
  CHECK(gpu.capture(pipeline, draw_vertices(6)) == Numbers{0, 1, 2, 5, 4, 3});
  CHECK(gpu.capture(pipeline, draw_vertices(10)) == Numbers{0, 1, 2, 6, 4, 3, 2, 5, 6, 8, 4, 0, 4, 2, 6, 9, 8, 7});
}

TEST_CASE("geometry output is ordered by primitive and invocation, and incomplete strips are dropped") {
  CapturingGpu gpu;
  const Pipeline pipeline = gpu.capturing_pipeline({
      .vertex = index_vertex_shader(),
      .geometry = geometry_shader(kCapturedResult + R"(
        layout(points, invocations = 3) in;
        layout(line_strip, max_vertices = 40) out;
        void main() {
          result = -1; EmitVertex(); EndPrimitive();
          for (int i = 0; i < (gl_PrimitiveIDIn + gl_InvocationID) % 4; ++i) {
            result = gl_PrimitiveIDIn * 100 + gl_InvocationID * 10 + i;
            EmitVertex();
          }
        })"),
      .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST,
  });
  Numbers expected;
  for (int32_t primitive = 0; primitive < 1100; ++primitive) {
    for (int32_t invocation = 0; invocation < 3; ++invocation) {
      const int32_t first = primitive * 100 + invocation * 10;
      for (int32_t i = 1; i < (primitive + invocation) % 4; ++i)
        expected.insert(expected.end(), {first + i - 1, first + i});
    }
  }
  CHECK((gpu.capture(pipeline, draw_vertices(1100)) == expected));
}

TEST_CASE("each vertex stream goes to its own buffer") {
  CapturingGpu gpu;
  const Pipeline pipeline = gpu.capturing_pipeline({
      .vertex = index_vertex_shader(),
      .geometry = geometry_shader(kCapturedResult + R"(
        layout(points) in;
        layout(points, max_vertices = 2) out;
        layout(location = 1, stream = 2, xfb_buffer = 1, xfb_offset = 4, xfb_stride = 8) out int other;
        void main() {
          other = 10 + gl_PrimitiveIDIn; EmitStreamVertex(2);
          if (gl_PrimitiveIDIn == 1) { result = 5; gl_PointSize = 1; EmitStreamVertex(0); }
        })"),
      .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST,
  });
  const Buffer first = gpu.feedback_buffer(8);
  const Buffer second = gpu.feedback_buffer(16);
  gpu.run([&](Commands commands) {
    gpu.in_empty_pass(commands, [&](Commands) {
      commands.bind(pipeline);
      gpu.bind_feedback(commands, {first, second});
      VK_FUNCTION(gpu, vkCmdBeginTransformFeedbackEXT)(commands, 0, 0, nullptr, nullptr);
      vkCmdDraw(commands, 2, 1, 0, 0);
      VK_FUNCTION(gpu, vkCmdEndTransformFeedbackEXT)(commands, 0, 0, nullptr, nullptr);
    });
  });
  CHECK(first.read<int32_t>() == Numbers{5, 0});
  CHECK(second.read<int32_t>() == Numbers{0, 10, 0, 11});
}

TEST_CASE("the invocations of a patch see each other's outputs after a barrier, however wide it is") {
  CapturingGpu gpu;
  for (const int32_t size : {3, 16, 29}) {
    const Pipeline pipeline = gpu.capturing_pipeline({
        .vertex = index_vertex_shader(),
        .tessellation_control = tessellation_control_shader("layout(vertices = " + std::to_string(size) + R"() out;
          layout(location = 0) in int index[];
          layout(location = 0) out int value[];
          layout(location = 1) patch out int sum;
          void main() {
            value[gl_InvocationID] = index[1] + gl_InvocationID;
            barrier();
            if (gl_InvocationID == 0) {
              sum = 0;
              for (int i = 0; i < value.length(); ++i) sum += value[i];
              gl_TessLevelOuter[0] = gl_PrimitiveID == 1 ? 0 : 1;
              gl_TessLevelOuter[1] = 1;
            }
          })"),
        .tessellation_evaluation = tessellation_evaluation_shader(kCapturedResult + R"(
          layout(isolines) in;
          layout(location = 0) in int value[];
          layout(location = 1) patch in int sum;
          void main() { result = gl_TessCoord.x == 0 ? sum : value[gl_PatchVerticesIn - 1]; })"),
        .patch_points = 2,
    });
    Numbers expected;
    for (int32_t patch = 0; patch < 40; ++patch) {
      const int32_t index = 2 * patch + 1;
      if (patch != 1) expected.insert(expected.end(), {size * index + size * (size - 1) / 2, index + size - 1});
    }
    CHECK(gpu.capture(pipeline, draw_vertices(80)) == expected);
  }
}

TEST_CASE("a tessellated quad covers the viewport once, facing as its winding says") {
  Gpu gpu;
  const auto covered = [&](const std::string& winding) {
    const Pipeline pipeline = gpu.graphics_pipeline({
        .vertex = vertex_shader("void main() {}"),
        .tessellation_control = tessellation_control_shader(R"(
          layout(vertices = 1) out;
          void main() { gl_TessLevelOuter = float[](3.3, 64, 1, 7); gl_TessLevelInner = float[](40.5, 52); })"),
        .tessellation_evaluation = tessellation_evaluation_shader("layout(quads, fractional_even_spacing, " + winding +
                                                                  R"() in;
          void main() { gl_Position = vec4(gl_TessCoord.xy * 2 - 1, 0, 1); })"),
        .fragment = color_shader("vec4(0.2)"),
        .patch_points = 1,
        .cull_mode = VK_CULL_MODE_BACK_BIT,
        .blend = Blend::Add,
    });
    return gpu.render(50, 50, [&](Commands commands) { commands.draw(pipeline, 1); }).count({51, 51, 51, 51});
  };
  CHECK(covered("ccw") == 2500);
  CHECK(covered("cw") == 0);
}

TEST_CASE("a vertex shader picks the layer and the viewport") {
  Gpu gpu;
  const Image target = gpu.image({.width = 2, .height = 1, .layers = 2});
  const Pipeline pipeline = gpu.graphics_pipeline({
      .vertex = vertex_shader(R"(
        #extension GL_ARB_shader_viewport_layer_array : require
        void main() {
          gl_Position = vec4(gl_VertexIndex == 1 ? 3 : -1, gl_VertexIndex == 2 ? 3 : -1, 0, 1);
          gl_Layer = gl_InstanceIndex;
          gl_ViewportIndex = 1 - gl_InstanceIndex;
        })"),
      .fragment = color_shader("vec4(1, 0, 0, 1)"),
      .adjust = [](GraphicsPipelineState& state) { state.viewport.viewportCount = state.viewport.scissorCount = 2; },
  });
  gpu.run([&](Commands commands) {
    commands.begin_rendering({.colors = {target}});
    const VkViewport viewports[] = {{0, 0, 1, 1, 0, 1}, {1, 0, 1, 1, 0, 1}};
    const VkRect2D scissors[] = {{{}, {2, 1}}, {{}, {2, 1}}};
    vkCmdSetViewport(commands, 0, 2, viewports);
    vkCmdSetScissor(commands, 0, 2, scissors);
    commands.draw(pipeline, 3, 2);
    commands.end_rendering();
  });
  CHECK(gpu.pixels(target).mask(kRed) == ".#\n#.\n");
}

TEST_CASE("without a geometry shader there is only stream 0 to rasterise") {
  CapturingGpu gpu;
  for (const uint32_t stream : {0U, 1U}) {
    const VkPipelineRasterizationStateStreamCreateInfoEXT chosen{
        VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_STREAM_CREATE_INFO_EXT, nullptr, 0, stream};
    const Pipeline pipeline =
        gpu.graphics_pipeline({.vertex = fullscreen_vertex_shader(),
                               .fragment = color_shader("vec4(1)"),
                               .adjust = [&](GraphicsPipelineState& state) { state.rasterization.pNext = &chosen; }});
    CHECK(gpu.render(2, 2, [&](Commands commands) { commands.draw(pipeline, 3); }).count(kWhite) ==
          (stream == 0 ? 4 : 0));
  }
}

TEST_CASE("a control shader reads vertices past the size that it declares") {
  CapturingGpu gpu;
  // Inputs of 32 vertices are cut down to 2 in the module.
  Spirv control = tessellation_control_shader(R"(
    layout(vertices = 1) out;
    layout(location = 0) in int index[];
    layout(location = 1) patch out int last;
    void main() {
      last = index[gl_PatchVerticesIn - 1];
      gl_TessLevelOuter[0] = gl_TessLevelOuter[1] = 1;
    })");
  constexpr uint32_t kOpConstantOfOneWord = 4 << 16 | 43;
  size_t cut = 0;
  for (size_t at = 5; at < control.size(); at += control[at] >> 16) {
    if (control[at] != kOpConstantOfOneWord || control[at + 3] != 32) continue;
    control[at + 3] = 2;
    ++cut;
  }
  REQUIRE(cut == 1);
  const Pipeline pipeline = gpu.capturing_pipeline({
      .vertex = index_vertex_shader(),
      .tessellation_control = control,
      .tessellation_evaluation = tessellation_evaluation_shader(kCapturedResult + R"(
        layout(isolines) in;
        layout(location = 1) patch in int last;
        void main() { result = last; })"),
      .patch_points = 5,
  });
  CHECK(gpu.capture(pipeline, [](Commands commands) { vkCmdDraw(commands, 5, 1, 0, 0); }) == Numbers{4, 4});
}

TEST_CASE("a pipeline can take its view index from the device index") {
  Gpu gpu;
  const Image layers = gpu.image({.layers = 2});
  for (const bool from_device : {false, true}) {
    const Pipeline pipeline = gpu.graphics_pipeline(
        {.vertex = fullscreen_vertex_shader(),
         .fragment = color_shader("vec4(gl_ViewIndex, 0, 0, 1)"),
         .view_mask = 3,
         .flags = from_device ? VkPipelineCreateFlags{VK_PIPELINE_CREATE_VIEW_INDEX_FROM_DEVICE_INDEX_BIT} : 0});
    gpu.run([&](Commands commands) {
      commands.begin_rendering({.colors = {layers}, .view_mask = 3});
      commands.draw(pipeline, 3);
      commands.end_rendering();
    });
    CHECK(gpu.read<Rgba8>(layers) == std::vector{kBlack, from_device ? kBlack : kRed});
  }
}

}  // namespace scoria::test
