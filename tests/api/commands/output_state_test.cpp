// The dynamic state that decides which samples a fragment writes, and what it writes to them. The colours are
// multiples of 51, which is exactly 0.2.

#include "api/commands/canvas.h"

namespace scoria::test {
namespace {

using Colors = std::vector<Rgba8>;

constexpr Rgba8 grey(uint8_t level) { return {level, level, level, level}; }

Colors first(Colors colors, size_t count) {
  colors.resize(count);
  return colors;
}

}  // namespace

TEST_CASE("dynamic blend equations combine the colours with the dynamic constants") {
  Canvas canvas(EACH_WAY_OF_BINDING);
  const CanvasSetup setup{{VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT, VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT,
                           VK_DYNAMIC_STATE_BLEND_CONSTANTS}};
  canvas.paint(setup, [&](Commands commands) {
    const auto blend = [&](VkBool32 enable, const VkColorBlendEquationEXT& equation, std::array<float, 4> constants) {
      VK_FUNCTION(canvas, vkCmdSetColorBlendEnableEXT)(commands, 0, 1, &enable);
      VK_FUNCTION(canvas, vkCmdSetColorBlendEquationEXT)(commands, 0, 1, &equation);
      vkCmdSetBlendConstants(commands, constants.data());
    };
    constexpr VkBlendFactor kOne = VK_BLEND_FACTOR_ONE;
    const VkColorBlendEquationEXT add_constant{
        VK_BLEND_FACTOR_CONSTANT_COLOR, kOne,           VK_BLEND_OP_ADD, VK_BLEND_FACTOR_CONSTANT_ALPHA,
        VK_BLEND_FACTOR_ZERO,           VK_BLEND_OP_ADD};
    blend(VK_FALSE, add_constant, {});
    canvas.fill({0, 0, 0, grey(102)}, 4);
    blend(VK_TRUE, add_constant, {0, 0.2F, 0.4F, 0.6F});
    canvas.fill({1, 0, 0, kWhite});
    blend(VK_TRUE, add_constant, {0.4F, 0, 0.2F, 0.8F});
    canvas.fill({2, 0, 0, kWhite});
    blend(VK_TRUE, {kOne, kOne, VK_BLEND_OP_REVERSE_SUBTRACT, kOne, kOne, VK_BLEND_OP_MAX}, {});
    canvas.fill({3, 0, 0, {0, 51, 255, 204}});
  });
  CHECK(first(canvas.colors(), 4) == Colors{grey(102), {102, 153, 204, 153}, {204, 102, 153, 204}, {102, 51, 0, 204}});
}

TEST_CASE("a dynamic advanced blend operation follows its flag for premultiplied alpha") {
  Canvas canvas(EACH_WAY_OF_BINDING, {{"VK_EXT_blend_operation_advanced",
                                       VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_BLEND_OPERATION_ADVANCED_FEATURES_EXT}});
  const CanvasSetup setup{{VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT, VK_DYNAMIC_STATE_COLOR_BLEND_ADVANCED_EXT}};
  canvas.paint(setup, [&](Commands commands) {
    const auto multiply = [&](VkBool32 enable, VkBool32 premultiplied) {
      const VkColorBlendAdvancedEXT advanced{VK_BLEND_OP_MULTIPLY_EXT, premultiplied, VK_TRUE};
      VK_FUNCTION(canvas, vkCmdSetColorBlendEnableEXT)(commands, 0, 1, &enable);
      VK_FUNCTION(canvas, vkCmdSetColorBlendAdvancedEXT)(commands, 0, 1, &advanced);
    };
    multiply(VK_FALSE, VK_TRUE);
    canvas.fill({0, 0, 0, {250, 125, 50, 255}}, 2);
    // On an opaque destination the result is Cd * (Cs * As + 1 - As).
    multiply(VK_TRUE, VK_TRUE);
    canvas.fill({0, 0, 0, {0, 51, 102, 102}});
    multiply(VK_TRUE, VK_FALSE);
    canvas.fill({1, 0, 0, {0, 51, 102, 102}});
  });
  CHECK(first(canvas.colors(), 2) == Colors{{150, 100, 50, 255}, {150, 85, 38, 255}});
}

TEST_CASE("each dynamic logic operation combines the bits as its truth table says") {
  Canvas canvas(EACH_WAY_OF_BINDING);
  canvas.paint({{VK_DYNAMIC_STATE_LOGIC_OP_ENABLE_EXT, VK_DYNAMIC_STATE_LOGIC_OP_EXT}}, [&](Commands commands) {
    const auto set_op = VK_FUNCTION(canvas, vkCmdSetLogicOpEXT);
    VK_FUNCTION(canvas, vkCmdSetLogicOpEnableEXT)(commands, VK_FALSE);
    set_op(commands, VK_LOGIC_OP_CLEAR);
    canvas.fill({0, 0, 0, grey(0xAA)}, 5);
    VK_FUNCTION(canvas, vkCmdSetLogicOpEnableEXT)(commands, VK_TRUE);
    float x = 1;
    for (const VkLogicOp op : {VK_LOGIC_OP_AND, VK_LOGIC_OP_XOR, VK_LOGIC_OP_OR_REVERSE, VK_LOGIC_OP_NOR}) {
      set_op(commands, op);
      canvas.fill({x++, 0, 0, grey(0xCC)});
    }
  });
  CHECK(first(canvas.colors(), 5) == Colors{grey(0xAA), grey(0x88), grey(0x66), grey(0xDD), grey(0x11)});
}

TEST_CASE("a channel is written only if both the dynamic write mask and the dynamic write enable allow it") {
  Canvas canvas(EACH_WAY_OF_BINDING,
                {{"VK_EXT_color_write_enable", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_COLOR_WRITE_ENABLE_FEATURES_EXT}});
  const CanvasSetup setup{{VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT, VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT}};
  canvas.paint(setup, [&](Commands commands) {
    float x = 0;
    for (const VkBool32 enable : {VK_FALSE, VK_TRUE}) {
      VK_FUNCTION(canvas, vkCmdSetColorWriteEnableEXT)(commands, 1, &enable);
      for (const VkColorComponentFlags mask : {0b1001, 0b1010, 0b1100, 0b1111}) {
        VK_FUNCTION(canvas, vkCmdSetColorWriteMaskEXT)(commands, 0, 1, &mask);
        canvas.fill({x++, 0, 0, kWhite});
      }
    }
  });
  CHECK(canvas.picture() == "....rgbw ");
}

TEST_CASE("the dynamic sample mask, alpha to coverage and alpha to one show in the resolved colour") {
  Canvas canvas(EACH_WAY_OF_BINDING);
  const CanvasSetup setup{{VK_DYNAMIC_STATE_RASTERIZATION_SAMPLES_EXT, VK_DYNAMIC_STATE_SAMPLE_MASK_EXT,
                           VK_DYNAMIC_STATE_ALPHA_TO_COVERAGE_ENABLE_EXT, VK_DYNAMIC_STATE_ALPHA_TO_ONE_ENABLE_EXT},
                          1,
                          VK_SAMPLE_COUNT_4_BIT};
  canvas.paint(setup, [&](Commands commands) {
    struct Cell {
      VkSampleMask mask;
      VkBool32 to_coverage;
      VkBool32 to_one;
      uint8_t alpha;
    };
    VK_FUNCTION(canvas, vkCmdSetRasterizationSamplesEXT)(commands, VK_SAMPLE_COUNT_4_BIT);
    float x = 0;
    for (const Cell& cell :
         {Cell{0b0100, 0, 0, 204}, Cell{0b1011, 0, 0, 204}, Cell{0b1111, 0, 0, 0}, Cell{0b1111, 1, 0, 0},
          Cell{0b1111, 1, 0, 255}, Cell{0b1111, 0, 1, 0}, Cell{0b1111, 1, 1, 0}}) {
      VK_FUNCTION(canvas, vkCmdSetSampleMaskEXT)(commands, VK_SAMPLE_COUNT_4_BIT, &cell.mask);
      VK_FUNCTION(canvas, vkCmdSetAlphaToCoverageEnableEXT)(commands, cell.to_coverage);
      VK_FUNCTION(canvas, vkCmdSetAlphaToOneEnableEXT)(commands, cell.to_one);
      canvas.fill({x++, 0, 0, {204, 204, 204, cell.alpha}});
    }
  });
  // In the last cell, coverage is taken from the alpha before that becomes one.
  const Rgba8 opaque{204, 204, 204, 255};
  CHECK(first(canvas.colors(), 7) == Colors{grey(51), grey(153), {204, 204, 204, 0}, kClear, opaque, opaque, kClear});
}

TEST_CASE("with one sample at a custom location, inputs are interpolated there") {
  ExtendedGpu gpu({{"VK_EXT_sample_locations"}}, Validate::No);
  const VkSampleLocationEXT location{0.25F, 0.75F};
  const VkPipelineSampleLocationsStateCreateInfoEXT moved{
      VK_STRUCTURE_TYPE_PIPELINE_SAMPLE_LOCATIONS_STATE_CREATE_INFO_EXT,
      nullptr,
      VK_TRUE,
      {VK_STRUCTURE_TYPE_SAMPLE_LOCATIONS_INFO_EXT, nullptr, VK_SAMPLE_COUNT_1_BIT, {1, 1}, 1, &location}};
  for (const std::string qualifier : {"", "centroid", "sample"}) {
    CAPTURE(qualifier);
    const Pipeline pipeline =
        gpu.graphics_pipeline({.vertex = fullscreen_vertex_shader(),
                               .fragment = fragment_shader("layout(location = 0) " + qualifier + R"( in vec2 uv;
          layout(location = 0) out vec4 color;
          void main() { color = vec4(uv * 200, 0, 255) / 255; })"),
                               .adjust = [&](GraphicsPipelineState& state) { state.multisample.pNext = &moved; }});
    CHECK(gpu.render(1, 1, [&](Commands commands) { commands.draw(pipeline, 3); }).count({50, 150, 0, 255}) == 1);
  }
}

TEST_CASE("dynamic sample locations decide how many samples half a pixel holds") {
  Canvas canvas(EACH_WAY_OF_BINDING, {{"VK_EXT_sample_locations"}});
  const CanvasSetup setup{
      {VK_DYNAMIC_STATE_SAMPLE_LOCATIONS_ENABLE_EXT, VK_DYNAMIC_STATE_SAMPLE_LOCATIONS_EXT}, 1, VK_SAMPLE_COUNT_4_BIT};
  canvas.paint(setup, [&](Commands commands) {
    const auto fill_left_half = [&](float x, VkBool32 enable, uint32_t samples_on_the_left) {
      std::array<VkSampleLocationEXT, 4> locations{};
      for (uint32_t i = 0; i < 4; ++i) {
        locations[i] = {i < samples_on_the_left ? 0.25F : 0.75F, 0.125F + 0.25F * static_cast<float>(i)};
      }
      const VkSampleLocationsInfoEXT info{
          VK_STRUCTURE_TYPE_SAMPLE_LOCATIONS_INFO_EXT, nullptr, VK_SAMPLE_COUNT_4_BIT, {1, 1}, 4, locations.data()};
      VK_FUNCTION(canvas, vkCmdSetSampleLocationsEnableEXT)(commands, enable);
      VK_FUNCTION(canvas, vkCmdSetSampleLocationsEXT)(commands, &info);
      canvas.fill({x, 0, 0, grey(204)}, 0.5F);
    };
    fill_left_half(0, VK_TRUE, 1);
    fill_left_half(1, VK_TRUE, 4);
    fill_left_half(2, VK_FALSE, 4);  // two of the standard locations are on the left
  });
  CHECK(first(canvas.colors(), 3) == Colors{grey(51), grey(204), grey(102)});
}

}  // namespace scoria::test
