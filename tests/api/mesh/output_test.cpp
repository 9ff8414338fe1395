// What the outputs of a mesh become.

#include "api/mesh/mesh_gpu.h"

namespace scoria::test {

TEST_CASE("primitives that share their vertices keep their own outputs") {
  // All 40 triangles have vertex 0 at (0, 0) and cover both of a viewport's pixels. Half of them need clipping.
  constexpr uint32_t kTriangles = 40;
  constexpr uint32_t kViewports = 8;
  MeshGpu gpu;
  const Pipeline pipeline = gpu.words_pipeline({
      .mesh = mesh_shader(R"(
        const int WIDTH = 2, HEIGHT = 1;
        layout(local_size_x = 24) in;
        layout(triangles, max_vertices = 4, max_primitives = 50) out;
        layout(location = 0) out float across[];
        layout(location = 1) flat out uint of_vertex[];
        layout(location = 2) perprimitiveEXT out uint of_primitive[][2];
        layout(location = 4) out vec4 unread[];
        perprimitiveEXT out gl_MeshPerPrimitiveEXT {
          int gl_PrimitiveID; int gl_Layer; int gl_ViewportIndex; bool gl_CullPrimitiveEXT;
        } gl_MeshPrimitivesEXT[];
        void main() {
          SetMeshOutputsEXT(4, 40);
          if (LOCAL < 4) {
            vec2 corner = vec2[](vec2(0), vec2(0, 8), vec2(8, 0), vec2(8, 0))[LOCAL];
            gl_MeshVerticesEXT[LOCAL].gl_Position = at(corner.x, corner.y) + vec4(0, 0, LOCAL == 3 ? 1 : 0, 0);
            across[LOCAL] = corner.x;
            of_vertex[LOCAL] = 100 + LOCAL;
            unread[LOCAL] = vec4(1);
          }
          for (uint i = LOCAL; i < 40; i += 24) {
            gl_PrimitiveTriangleIndicesEXT[i] = i % 4 < 2 ? uvec3(0, 1, 2 + i % 2) : uvec3(2 + i % 2, 0, 1);
            gl_MeshPrimitivesEXT[i].gl_PrimitiveID = int(1000 - i);
            gl_MeshPrimitivesEXT[i].gl_ViewportIndex = int(i % 8);
            gl_MeshPrimitivesEXT[i].gl_Layer = int(i / 8);
            gl_MeshPrimitivesEXT[i].gl_CullPrimitiveEXT = i % 7 == 3;
            of_primitive[i][i % 2] = i;
            of_primitive[i][1 - i % 2] = 0;
          }
        })"),
      .fragment = fragment_shader(R"(
        #extension GL_EXT_mesh_shader : require
        layout(location = 0) in float across;
        layout(location = 1) flat in uint of_vertex;
        layout(location = 2) perprimitiveEXT flat in uint of_primitive[2];
        layout(location = 0) out uvec4 words;
        void main() {
          words = uvec4(round(across * 10), of_vertex, of_primitive[0] + 100 * of_primitive[1],
                        gl_PrimitiveID << 8 | gl_Layer << 4 | gl_ViewportIndex);
        })"),
      .adjust =
          [](GraphicsPipelineState& state) { state.viewport.viewportCount = state.viewport.scissorCount = kViewports; },
  });
  const std::vector<Words> texels =
      gpu.render_words({.width = 2 * kViewports, .layers = kTriangles / kViewports}, pipeline, [&](Commands commands) {
        for (uint32_t index = 0; index < kViewports; ++index) {
          const VkViewport viewport{2.0F * static_cast<float>(index), 0, 2, 1, 0, 1};
          const VkRect2D scissor{{}, {2 * kViewports, 1}};
          vkCmdSetViewport(commands, index, 1, &viewport);
          vkCmdSetScissor(commands, index, 1, &scissor);
        }
        gpu.draw(commands);
      });

  std::vector<Words> expected(size_t{2} * kTriangles);
  for (uint32_t pixel = 0; pixel < expected.size(); ++pixel) {
    const uint32_t i = pixel / 2;
    if (i % 7 == 3) continue;
    expected[pixel] = {5 + 10 * (pixel % 2), i % 4 < 2 ? 100 : 102 + i % 2, i % 2 == 0 ? i : 100 * i,
                       (1000 - i) << 8 | i / 8 << 4 | i % 8};
  }
  CHECK(texels == expected);
}

TEST_CASE("each primitive of a mesh has its own shading rate, corners and barycentrics") {
  VkPhysicalDeviceFragmentShaderBarycentricFeaturesKHR barycentrics{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FRAGMENT_SHADER_BARYCENTRIC_FEATURES_KHR, nullptr, VK_TRUE};
  VkPhysicalDeviceFragmentShadingRateFeaturesKHR rates{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FRAGMENT_SHADING_RATE_FEATURES_KHR, &barycentrics, VK_TRUE, VK_TRUE};
  MeshGpu gpu(
      {.extensions = {VK_KHR_FRAGMENT_SHADING_RATE_EXTENSION_NAME, VK_KHR_FRAGMENT_SHADER_BARYCENTRIC_EXTENSION_NAME},
       .features = &rates},
      ShadingRates::Yes);
  const VkPipelineFragmentShadingRateStateCreateInfoKHR use_primitive_rate{
      VK_STRUCTURE_TYPE_PIPELINE_FRAGMENT_SHADING_RATE_STATE_CREATE_INFO_KHR,
      nullptr,
      {1, 1},
      {VK_FRAGMENT_SHADING_RATE_COMBINER_OP_REPLACE_KHR, VK_FRAGMENT_SHADING_RATE_COMBINER_OP_KEEP_KHR}};
  // The two halves of a square of 8 pixels. Rate 5 is 2 by 2 pixels.
  const Pipeline pipeline = gpu.words_pipeline({.mesh = mesh_shader(R"(
        #extension GL_EXT_fragment_shading_rate : require
        const int WIDTH = 8, HEIGHT = 8;
        layout(local_size_x = 4) in;
        layout(triangles, max_vertices = 4, max_primitives = 2) out;
        layout(location = 0) out uint number[];
        void main() {
          SetMeshOutputsEXT(4, 2);
          gl_MeshVerticesEXT[LOCAL].gl_Position = at(LOCAL % 2 * 8, LOCAL / 2 * 8);
          number[LOCAL] = 1 + LOCAL;
          if (LOCAL >= 2) return;
          gl_PrimitiveTriangleIndicesEXT[LOCAL] = LOCAL == 0 ? uvec3(1, 2, 0) : uvec3(1, 3, 2);
          gl_MeshPrimitivesEXT[LOCAL].gl_PrimitiveShadingRateEXT = int(5 * LOCAL);
        })"),
                                                .fragment = fragment_shader(R"(
        #extension GL_EXT_fragment_shading_rate : require
        #extension GL_EXT_fragment_shader_barycentric : require
        layout(location = 0) pervertexEXT in uint number[3];
        layout(location = 0) out uvec4 words;
        void main() {
          words = uvec4(gl_ShadingRateEXT, 100 * number[0] + 10 * number[1] + number[2], round(16 * gl_BaryCoordEXT.xy));
        })"),
                                                .next = &use_primitive_rate});
  const std::vector<Words> texels =
      gpu.render_words({.width = 8, .height = 8}, pipeline, [&](Commands commands) { gpu.draw(commands); });
  CHECK(texels.at(2 * 8 + 1) == Words{0, 231, 3, 5});
  // Both pixels are shaded at (7, 5).
  CHECK(texels.at(4 * 8 + 6) == Words{5, 243, 6, 8});
  CHECK(texels.at(5 * 8 + 7) == Words{5, 243, 6, 8});
}

TEST_CASE("a mesh of lines is cut by clip distances and dropped by cull distances") {
  MeshGpu gpu;
  const Pipeline pipeline = gpu.graphics_pipeline({.mesh = mesh_shader(R"(
        const int WIDTH = 6, HEIGHT = 3;
        layout(local_size_x = 2, local_size_y = 3) in;
        layout(lines, max_vertices = 6, max_primitives = 3) out;
        out gl_MeshPerVertexEXT { vec4 gl_Position; float gl_ClipDistance[1]; float gl_CullDistance[1]; }
            gl_MeshVerticesEXT[];
        void main() {
          SetMeshOutputsEXT(6, 3);
          uvec2 id = gl_LocalInvocationID.xy;
          gl_MeshVerticesEXT[LOCAL].gl_Position = at(6 * id.x, id.y + 0.5);
          gl_MeshVerticesEXT[LOCAL].gl_ClipDistance[0] = id == uvec2(1, 1) ? -2 : 1;
          gl_MeshVerticesEXT[LOCAL].gl_CullDistance[0] = id.y == 2 || LOCAL == 0 ? -1 : 1;
          if (id.x == 0) gl_PrimitiveLineIndicesEXT[id.y] = uvec2(LOCAL, LOCAL + 1);
        })"),
                                                   .fragment = color_shader("vec4(1)")});
  const Pixels<Rgba8> pixels = gpu.render(6, 3, [&](Commands commands) {
    commands.bind(pipeline);
    gpu.draw(commands);
  });
  CHECK(pixels.mask(kWhite) == "######\n##....\n......\n");
}

TEST_CASE("bad counts, indices and elements stay inside their mesh") {
  MeshGpu gpu({.validate = false});
  const Pipeline pipeline = gpu.words_pipeline({.mesh = mesh_shader(R"(
        const int WIDTH = 8, HEIGHT = 1;
        layout(local_size_x = 2) in;
        layout(points, max_vertices = 2, max_primitives = 2) out;
        layout(location = 0) flat out uvec4 given[];
        layout(push_constant) uniform Push { uint vertices, primitives, wild, pixel; };
        void main() {
          SetMeshOutputsEXT(vertices, primitives);
          given[wild + LOCAL] = uvec4(7);
          gl_PrimitivePointIndicesEXT[wild + LOCAL] = wild;
          gl_MeshVerticesEXT[LOCAL].gl_Position = at(pixel + LOCAL + 0.5, 0.5);
          gl_MeshVerticesEXT[LOCAL].gl_PointSize = 1;
          given[LOCAL] = uvec4(1 + LOCAL);
          gl_PrimitivePointIndicesEXT[LOCAL] = LOCAL * wild;
        })")});
  const std::vector<Words> texels = gpu.render_words({.width = 8}, pipeline, [&](Commands commands) {
    for (const Words& constants :
         {Words{~0U, ~0U, 0x7FFFFFF0, 0}, Words{1, 300, 32, 2}, Words{0, 2, 2, 4}, Words{2, 1, 0xF0000100, 6}}) {
      commands.push(pipeline, constants);
      gpu.draw(commands, 3);
    }
  });
  // An index is clamped to the last vertex, and a mesh without vertices has no primitives.
  constexpr Words kFirst{1, 1, 1, 1};
  CHECK(texels == std::vector<Words>{kFirst, {2, 2, 2, 2}, kFirst, {}, {}, {}, kFirst, {}});
}

}  // namespace scoria::test
