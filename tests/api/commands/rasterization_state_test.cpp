// The dynamic state that decides which pixels a primitive covers.

#include <utility>

#include "api/commands/canvas.h"

namespace scoria::test {

TEST_CASE("the dynamic cull mode drops the faces that the dynamic front face names") {
  Canvas canvas(EACH_WAY_OF_BINDING);
  canvas.paint({{VK_DYNAMIC_STATE_CULL_MODE, VK_DYNAMIC_STATE_FRONT_FACE}}, [&](Commands commands) {
    float x = 0;
    for (const VkFrontFace front : {VK_FRONT_FACE_COUNTER_CLOCKWISE, VK_FRONT_FACE_CLOCKWISE}) {
      vkCmdSetFrontFace(commands, front);
      for (const VkCullModeFlagBits mode :
           {VK_CULL_MODE_NONE, VK_CULL_MODE_FRONT_BIT, VK_CULL_MODE_BACK_BIT, VK_CULL_MODE_FRONT_AND_BACK}) {
        vkCmdSetCullMode(commands, mode);
        canvas.fill({x++});
      }
    }
  });
  CHECK(canvas.picture() == "r.r.rr.. ");
}

TEST_CASE("dynamic rasteriser discard, topology and polygon mode decide what vertices become") {
  Canvas canvas(EACH_WAY_OF_BINDING);
  const CanvasSetup setup{{VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE, VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY,
                           VK_DYNAMIC_STATE_POLYGON_MODE_EXT},
                          4};
  canvas.paint(setup, [&](Commands commands) {
    // Four corners: a strip covers the 2 x 2 pixels between them, and a list only one triangle.
    const auto draw_corners = [&](float x, float y) {
      canvas.draw({{x, y}, {x, y + 2}, {x + 2.25F, y}, {x + 2.25F, y + 2}});
    };
    VK_FUNCTION(canvas, vkCmdSetPolygonModeEXT)(commands, VK_POLYGON_MODE_FILL);
    vkCmdSetPrimitiveTopology(commands, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP);
    vkCmdSetRasterizerDiscardEnable(commands, VK_TRUE);
    draw_corners(0, 2);
    vkCmdSetRasterizerDiscardEnable(commands, VK_FALSE);
    draw_corners(0, 0);
    vkCmdSetPrimitiveTopology(commands, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST);
    draw_corners(2, 2);
    VK_FUNCTION(canvas, vkCmdSetPolygonModeEXT)(commands, VK_POLYGON_MODE_POINT);
    canvas.draw({{4.5F, 0.5F}, {4.5F, 3.5F}, {7.5F, 0.5F}});
  });
  CHECK(canvas.picture() == "rr..r..r rr...... ..rr.... ..r.r... ");
}

TEST_CASE("the dynamic provoking vertex gives a triangle its flat colour") {
  Canvas canvas(EACH_WAY_OF_BINDING,
                {{"VK_EXT_provoking_vertex", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROVOKING_VERTEX_FEATURES_EXT}});
  canvas.paint({{VK_DYNAMIC_STATE_PROVOKING_VERTEX_MODE_EXT}}, [&](Commands commands) {
    float x = 0;
    for (const auto mode : {VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT, VK_PROVOKING_VERTEX_MODE_FIRST_VERTEX_EXT}) {
      VK_FUNCTION(canvas, vkCmdSetProvokingVertexModeEXT)(commands, mode);
      canvas.draw({{x, 0, 0, kRed}, {x, 1, 0, kGreen}, {x + 2, 0, 0, kBlue}});
      x += 2;
    }
  });
  CHECK(canvas.picture() == "b.r..... ");
}

namespace {

const Extension kLineRasterization{"VK_EXT_line_rasterization",
                                   VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_LINE_RASTERIZATION_FEATURES_EXT};

const CanvasSetup kLines{{VK_DYNAMIC_STATE_LINE_WIDTH, VK_DYNAMIC_STATE_LINE_RASTERIZATION_MODE_EXT,
                          VK_DYNAMIC_STATE_LINE_STIPPLE_ENABLE_EXT, VK_DYNAMIC_STATE_LINE_STIPPLE_EXT},
                         8,
                         VK_SAMPLE_COUNT_1_BIT,
                         VK_PRIMITIVE_TOPOLOGY_LINE_LIST};

}  // namespace

TEST_CASE("a dynamic stipple keeps the pixels whose bit is set, each bit for as many pixels as the factor") {
  Canvas canvas(EACH_WAY_OF_BINDING, {kLineRasterization});
  canvas.paint(kLines, [&](Commands commands) {
    struct Row {
      VkBool32 enable;
      uint32_t factor;
      uint16_t pattern;
    };
    vkCmdSetLineWidth(commands, 1);
    VK_FUNCTION(canvas, vkCmdSetLineRasterizationModeEXT)(commands, VK_LINE_RASTERIZATION_MODE_BRESENHAM_EXT);
    float y = 0.5F;
    for (const Row& row : {Row{VK_TRUE, 1, 0b1001101}, Row{VK_TRUE, 2, 0b1101}, Row{VK_FALSE, 1, 0}}) {
      VK_FUNCTION(canvas, vkCmdSetLineStippleEnableEXT)(commands, row.enable);
      VK_FUNCTION(canvas, vkCmdSetLineStippleEXT)(commands, row.factor, row.pattern);
      canvas.draw({{0.5F, y}, {7.5F, y}});  // by the diamond-exit rule, the last pixel is left out
      ++y;
    }
  });
  CHECK(canvas.picture().substr(0, 27) == "r.rr..r. rr..rrr. rrrrrrr. ");
}

TEST_CASE("the dynamic line mode decides whether the width is measured across a line or along an axis") {
  Canvas canvas(EACH_WAY_OF_BINDING, {kLineRasterization});
  // Pixel centres lie 0, 0.71, 1.41 and 2.12 from a diagonal, so a rectangle three wide holds five of a column.
  for (const auto& [mode, expected] : {std::pair{VK_LINE_RASTERIZATION_MODE_RECTANGULAR_EXT, ".rrrrr.."},
                                       {VK_LINE_RASTERIZATION_MODE_BRESENHAM_EXT, "..rrr..."}}) {
    canvas.paint(kLines, [&, mode = mode](Commands commands) {
      vkCmdSetLineWidth(commands, 3);
      VK_FUNCTION(canvas, vkCmdSetLineRasterizationModeEXT)(commands, mode);
      VK_FUNCTION(canvas, vkCmdSetLineStippleEnableEXT)(commands, VK_FALSE);
      VK_FUNCTION(canvas, vkCmdSetLineStippleEXT)(commands, 1, 0);
      canvas.draw({{0.5F, 0.5F}, {7.5F, 7.5F}});
    });
    const std::string picture = canvas.picture();
    std::string column;
    for (size_t y = 0; y < 8; ++y) column += picture[y * 9 + 3];
    CHECK(column == expected);
  }
}

TEST_CASE("the dynamic patch size groups vertices, and the dynamic domain origin turns the winding round") {
  Canvas canvas(EACH_WAY_OF_BINDING);
  // Each patch covers the pixel of its last vertex. With the origin at the upper left, its winding is as declared.
  const CanvasSetup setup{.dynamic = {VK_DYNAMIC_STATE_PATCH_CONTROL_POINTS_EXT,
                                      VK_DYNAMIC_STATE_TESSELLATION_DOMAIN_ORIGIN_EXT, VK_DYNAMIC_STATE_CULL_MODE},
                          .topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST,
                          .tessellation_control = tessellation_control_shader(R"(
    layout(vertices = 1) out;
    void main() {
      gl_out[gl_InvocationID].gl_Position = gl_in[gl_PatchVerticesIn - 1].gl_Position;
      gl_TessLevelOuter = float[](1, 1, 1, 1);
      gl_TessLevelInner = float[](1, 1);
    })"),
                          .tessellation_evaluation = tessellation_evaluation_shader(R"(
    layout(quads, equal_spacing, ccw) in;
    layout(location = 0) flat out vec4 color;
    void main() {
      gl_Position = gl_in[0].gl_Position + vec4(gl_TessCoord.xy * vec2(0.25, 2), 0, 0);
      color = vec4(0, 1, 0, 1);
    })")};
  canvas.paint(setup, [&](Commands commands) {
    const auto set_size = VK_FUNCTION(canvas, vkCmdSetPatchControlPointsEXT);
    const auto set_origin = VK_FUNCTION(canvas, vkCmdSetTessellationDomainOriginEXT);
    vkCmdSetCullMode(commands, VK_CULL_MODE_BACK_BIT);
    set_origin(commands, VK_TESSELLATION_DOMAIN_ORIGIN_UPPER_LEFT);
    set_size(commands, 2);
    canvas.draw({{0}, {1}, {2}, {3}, {4}});
    set_size(commands, 1);
    canvas.draw({{5}});
    set_origin(commands, VK_TESSELLATION_DOMAIN_ORIGIN_LOWER_LEFT);
    canvas.draw({{6}});
    vkCmdSetCullMode(commands, VK_CULL_MODE_FRONT_BIT);
    canvas.draw({{7}});
  });
  CHECK(canvas.picture() == ".g.g.g.g ");
}

TEST_CASE("the dynamic rasterisation stream is the one that is drawn, and an indexed query counts its own stream") {
  Canvas canvas(EACH_WAY_OF_BINDING, {kTransformFeedback,
                                      {"VK_EXT_primitives_generated_query",
                                       VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRIMITIVES_GENERATED_QUERY_FEATURES_EXT}});
  // A point becomes an empty vertex on stream 0, two points to its right on stream 1, and nothing on stream 2.
  const CanvasSetup setup{.dynamic = {VK_DYNAMIC_STATE_RASTERIZATION_STREAM_EXT},
                          .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST,
                          .geometry = geometry_shader(R"(
    layout(points) in;
    layout(points, max_vertices = 3) out;
    layout(stream = 1) out gl_PerVertex { vec4 gl_Position; float gl_PointSize; };
    layout(stream = 1, location = 0) flat out vec4 color;
    void prepare(int pixels) {
      gl_Position = gl_in[0].gl_Position + vec4(0.25 * pixels, 0, 0, 0);
      gl_PointSize = 1;
      color = vec4(1);
    }
    void main() { EmitStreamVertex(0); prepare(1); EmitStreamVertex(1); prepare(2); EmitStreamVertex(1); })")};
  const VkQueryPool pool = canvas.query_pool(VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT, 3);
  canvas.paint(setup, [&](Commands commands) {
    for (uint32_t stream = 0; stream < 3; ++stream) {
      VK_FUNCTION(canvas, vkCmdBeginQueryIndexedEXT)(commands, pool, stream, 0, stream);
    }
    VK_FUNCTION(canvas, vkCmdSetRasterizationStreamEXT)(commands, 2);
    canvas.draw({{0.5F, 0.5F}});
    VK_FUNCTION(canvas, vkCmdSetRasterizationStreamEXT)(commands, 1);
    canvas.draw({{4.5F, 0.5F}});
    for (uint32_t stream = 0; stream < 3; ++stream) {
      VK_FUNCTION(canvas, vkCmdEndQueryIndexedEXT)(commands, pool, stream, stream);
    }
  });
  CHECK(canvas.picture() == ".....ww. ");
  CHECK(canvas.query_results(pool, 3) == std::vector<uint64_t>{2, 4, 0});
}

TEST_CASE("the conservative mode and its extra size are dynamic") {
  Canvas canvas(EACH_WAY_OF_BINDING, {{"VK_EXT_conservative_rasterization"}});
  const CanvasSetup setup{
      {VK_DYNAMIC_STATE_CONSERVATIVE_RASTERIZATION_MODE_EXT, VK_DYNAMIC_STATE_EXTRA_PRIMITIVE_OVERESTIMATION_SIZE_EXT}};
  canvas.paint(setup, [&](Commands commands) {
    const auto draw = [&](VkConservativeRasterizationModeEXT mode, float extra, float left, Rgba8 color) {
      VK_FUNCTION(canvas, vkCmdSetConservativeRasterizationModeEXT)(commands, mode);
      VK_FUNCTION(canvas, vkCmdSetExtraPrimitiveOverestimationSizeEXT)(commands, extra);
      canvas.fill({.x = left, .color = color}, 0.25F);
    };
    draw(VK_CONSERVATIVE_RASTERIZATION_MODE_DISABLED_EXT, 1, 0.125F, kWhite);
    draw(VK_CONSERVATIVE_RASTERIZATION_MODE_OVERESTIMATE_EXT, 0, 1.125F, kRed);
    draw(VK_CONSERVATIVE_RASTERIZATION_MODE_OVERESTIMATE_EXT, 1, 4.125F, kGreen);
    draw(VK_CONSERVATIVE_RASTERIZATION_MODE_UNDERESTIMATE_EXT, 1, 7.375F, kBlue);
  });
  CHECK(canvas.picture() == ".r.ggg.. ");
}

TEST_CASE("with shader objects, the state of extensions that the device lacks can be turned off") {
  Canvas canvas(Shaders::AsObjects);
  canvas.paint({}, [&](Commands commands) {
    const float factor = 1;
    const VkViewportSwizzleNV identity{
        VK_VIEWPORT_COORDINATE_SWIZZLE_POSITIVE_X_NV, VK_VIEWPORT_COORDINATE_SWIZZLE_POSITIVE_Y_NV,
        VK_VIEWPORT_COORDINATE_SWIZZLE_POSITIVE_Z_NV, VK_VIEWPORT_COORDINATE_SWIZZLE_POSITIVE_W_NV};
    VK_FUNCTION(canvas, vkCmdSetCoverageModulationModeNV)(commands, VK_COVERAGE_MODULATION_MODE_NONE_NV);
    VK_FUNCTION(canvas, vkCmdSetCoverageModulationTableEnableNV)(commands, VK_FALSE);
    VK_FUNCTION(canvas, vkCmdSetCoverageModulationTableNV)(commands, 1, &factor);
    VK_FUNCTION(canvas, vkCmdSetCoverageReductionModeNV)(commands, VK_COVERAGE_REDUCTION_MODE_MERGE_NV);
    VK_FUNCTION(canvas, vkCmdSetCoverageToColorEnableNV)(commands, VK_FALSE);
    VK_FUNCTION(canvas, vkCmdSetCoverageToColorLocationNV)(commands, 0);
    VK_FUNCTION(canvas, vkCmdSetRepresentativeFragmentTestEnableNV)(commands, VK_FALSE);
    VK_FUNCTION(canvas, vkCmdSetShadingRateImageEnableNV)(commands, VK_FALSE);
    VK_FUNCTION(canvas, vkCmdSetViewportSwizzleNV)(commands, 0, 1, &identity);
    VK_FUNCTION(canvas, vkCmdSetViewportWScalingEnableNV)(commands, VK_FALSE);
    canvas.fill({2});
  });
  CHECK(canvas.picture() == "..r..... ");
}

}  // namespace scoria::test
