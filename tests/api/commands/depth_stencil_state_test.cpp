// The dynamic state of depth and stencil. The attachment starts at a depth of 0.5 and a stencil of 0.

#include "api/commands/canvas.h"

namespace scoria::test {
namespace {

using Depths = std::vector<float>;

const Extension kDepthClipEnable{"VK_EXT_depth_clip_enable",
                                 VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEPTH_CLIP_ENABLE_FEATURES_EXT};

// Maps a depth z to 0.25 + z / 2.
void narrow_depth_range(Commands commands, Shaders shaders) {
  const VkViewport viewport{0, 0, Canvas::kColumns, 1, 0.25F, 0.75F};
  if (shaders == Shaders::InPipeline) {
    vkCmdSetViewport(commands, 0, 1, &viewport);
  } else {
    vkCmdSetViewportWithCount(commands, 1, &viewport);
  }
}

}  // namespace

TEST_CASE("each dynamic depth comparison passes the nearer, equal or farther fragments that it names") {
  Canvas canvas(EACH_WAY_OF_BINDING);
  canvas.paint({{VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE, VK_DYNAMIC_STATE_DEPTH_COMPARE_OP}, 4}, [&](Commands commands) {
    // The columns are NEVER, LESS, EQUAL, LESS_OR_EQUAL, GREATER, NOT_EQUAL, GREATER_OR_EQUAL and ALWAYS.
    for (uint32_t op = 0; op < 8; ++op) {
      const auto x = static_cast<float>(op);
      vkCmdSetDepthCompareOp(commands, static_cast<VkCompareOp>(op));
      vkCmdSetDepthTestEnable(commands, VK_TRUE);
      for (const float y : {0.F, 1.F, 2.F}) canvas.fill({x, y, 0.25F * (y + 1)});
      vkCmdSetDepthTestEnable(commands, VK_FALSE);
      canvas.fill({x, 3});
    }
  });
  CHECK(canvas.picture() == ".r.r.r.r ..rr..rr ....rrrr rrrrrrrr ");
}

TEST_CASE("depth is written only while both the dynamic test and the dynamic write are on") {
  Canvas canvas(EACH_WAY_OF_BINDING);
  canvas.paint({{VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE, VK_DYNAMIC_STATE_DEPTH_WRITE_ENABLE}}, [&](Commands commands) {
    for (uint32_t x = 0; x < 4; ++x) {
      vkCmdSetDepthTestEnable(commands, x / 2);
      vkCmdSetDepthWriteEnable(commands, x % 2);
      canvas.fill({static_cast<float>(x), 0, 0.25F});
    }
  });
  CHECK(canvas.picture() == "rrrr.... ");
  CHECK(canvas.depths() == Depths{0.5, 0.5, 0.5, 0.25, 0.5, 0.5, 0.5, 0.5});
}

TEST_CASE("dynamic depth bounds test the stored depth, and include both ends") {
  Canvas canvas(EACH_WAY_OF_BINDING);
  const CanvasSetup setup{
      {VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE, VK_DYNAMIC_STATE_DEPTH_BOUNDS_TEST_ENABLE, VK_DYNAMIC_STATE_DEPTH_BOUNDS}};
  canvas.paint(setup, [&](Commands commands) {
    vkCmdSetDepthTestEnable(commands, VK_TRUE);
    vkCmdSetDepthBoundsTestEnable(commands, VK_FALSE);
    vkCmdSetDepthBounds(commands, 0.25F, 0.5F);
    for (uint32_t x = 0; x < 8; ++x) canvas.fill({static_cast<float>(x), 0, static_cast<float>(x) / 8});
    vkCmdSetDepthTestEnable(commands, VK_FALSE);
    vkCmdSetDepthBoundsTestEnable(commands, VK_TRUE);
    canvas.fill({0, 0, 1, kGreen}, 8);
    vkCmdSetDepthBounds(commands, 0.8F, 1);
    canvas.fill({0, 0, 0, kBlue}, 8);
  });
  CHECK(canvas.picture() == "rrgggrrb ");
}

TEST_CASE("a dynamic depth bias adds its constant and its slope, up to its clamp") {
  Canvas canvas(EACH_WAY_OF_BINDING);
  const CanvasSetup setup{
      {VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE, VK_DYNAMIC_STATE_DEPTH_BIAS_ENABLE, VK_DYNAMIC_STATE_DEPTH_BIAS}};
  canvas.paint(setup, [&](Commands commands) {
    struct Bias {
      VkBool32 enable;
      float constant, clamp, slope;
    };
    // Each triangle has a depth of 9/16 at the pixel's centre and a slope of 1/8. Its depths lie in [0.5, 1), where a
    // unit of the constant is 2^-24.
    constexpr float kSixteenth = 1 << 20;
    vkCmdSetDepthTestEnable(commands, VK_TRUE);
    float x = 0;
    for (const Bias& bias :
         {Bias{0, kSixteenth, 0, 1}, Bias{1, kSixteenth, 0, 0}, Bias{1, 0, 0, 2}, Bias{1, -kSixteenth, 0, 1},
          Bias{1, 0, 0.125F, 2}, Bias{1, 0, -0.125F, -2}, Bias{1, 0, -0.125F, 2}}) {
      vkCmdSetDepthBiasEnable(commands, bias.enable);
      vkCmdSetDepthBias(commands, bias.constant, bias.clamp, bias.slope);
      canvas.draw({{x, 0, 0.5F}, {x, 1, 0.5F}, {x + 1, 0.5F, 0.625F}});
      ++x;
    }
  });
  CHECK(canvas.depths() == Depths{9. / 16, 10. / 16, 13. / 16, 10. / 16, 11. / 16, 7. / 16, 13. / 16, 0.5});
}

TEST_CASE("vkCmdSetDepthBias2EXT chooses the unit of the constant, and vkCmdSetDepthBias restores the usual one") {
  Canvas canvas(EACH_WAY_OF_BINDING,
                {{"VK_EXT_depth_bias_control", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEPTH_BIAS_CONTROL_FEATURES_EXT}},
                Validate::No);
  const CanvasSetup setup{
      {VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE, VK_DYNAMIC_STATE_DEPTH_BIAS_ENABLE, VK_DYNAMIC_STATE_DEPTH_BIAS}};
  canvas.paint(setup, [&](Commands commands) {
    const VkDepthBiasRepresentationInfoEXT as_float{VK_STRUCTURE_TYPE_DEPTH_BIAS_REPRESENTATION_INFO_EXT, nullptr,
                                                    VK_DEPTH_BIAS_REPRESENTATION_FLOAT_EXT};
    vkCmdSetDepthTestEnable(commands, VK_TRUE);
    vkCmdSetDepthBiasEnable(commands, VK_TRUE);
    float x = 0;
    for (const VkDepthBiasInfoEXT& info : {VkDepthBiasInfoEXT{VK_STRUCTURE_TYPE_DEPTH_BIAS_INFO_EXT, nullptr, 1 << 21},
                                           {VK_STRUCTURE_TYPE_DEPTH_BIAS_INFO_EXT, &as_float, 0.25F, 0.0625F},
                                           {VK_STRUCTURE_TYPE_DEPTH_BIAS_INFO_EXT, &as_float, 0.25F}}) {
      VK_FUNCTION(canvas, vkCmdSetDepthBias2EXT)(commands, &info);
      canvas.fill({x++});
    }
    vkCmdSetDepthBias(commands, 1, 0, 0);
    canvas.fill({x});
  });
  CHECK(canvas.depths() == Depths{0.625, 0.5625, 0.75, 0.5 + 0x1p-24, 0.5, 0.5, 0.5, 0.5});
}

TEST_CASE("dynamic depth clipping and clamping act independently on what lies past the far plane") {
  const Shaders shaders = EACH_WAY_OF_BINDING;
  Canvas canvas(shaders,
                {kDepthClipEnable,
                 {"VK_EXT_depth_clip_control", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEPTH_CLIP_CONTROL_FEATURES_EXT}});
  const CanvasSetup setup{{VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE, VK_DYNAMIC_STATE_DEPTH_CLIP_ENABLE_EXT,
                           VK_DYNAMIC_STATE_DEPTH_CLAMP_ENABLE_EXT,
                           VK_DYNAMIC_STATE_DEPTH_CLIP_NEGATIVE_ONE_TO_ONE_EXT}};
  canvas.paint(setup, [&](Commands commands) {
    const auto set_symmetric = VK_FUNCTION(canvas, vkCmdSetDepthClipNegativeOneToOneEXT);
    narrow_depth_range(commands, shaders);
    vkCmdSetDepthTestEnable(commands, VK_TRUE);
    set_symmetric(commands, VK_FALSE);
    for (uint32_t x = 0; x < 4; ++x) {
      VK_FUNCTION(canvas, vkCmdSetDepthClipEnableEXT)(commands, x / 2);
      VK_FUNCTION(canvas, vkCmdSetDepthClampEnableEXT)(commands, x % 2);
      canvas.fill({static_cast<float>(x), 0, 1.25F});
    }
    canvas.fill({4, 0, -0.5F});
    // Now z maps to 0.5 + z / 4, and the near plane is at -1.
    set_symmetric(commands, VK_TRUE);
    canvas.fill({5, 0, -0.5F});
    canvas.fill({6, 0, 0.5F});
    canvas.fill({7, 0, -1.25F});
  });
  CHECK(canvas.picture() == "rr...rr. ");
  CHECK(canvas.depths() == Depths{0.875, 0.75, 0.5, 0.5, 0.5, 0.375, 0.625, 0.5});
}

TEST_CASE("a dynamic depth clamp range takes the place of the viewport's") {
  const Shaders shaders = EACH_WAY_OF_BINDING;
  Canvas canvas(shaders,
                {{"VK_EXT_depth_clamp_control", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEPTH_CLAMP_CONTROL_FEATURES_EXT}},
                Validate::No);
  const CanvasSetup setup{{VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE, VK_DYNAMIC_STATE_DEPTH_CLAMP_ENABLE_EXT,
                           VK_DYNAMIC_STATE_DEPTH_CLAMP_RANGE_EXT}};
  canvas.paint(setup, [&](Commands commands) {
    const VkDepthClampRangeEXT range{0.375F, 0.8125F};
    narrow_depth_range(commands, shaders);
    vkCmdSetDepthTestEnable(commands, VK_TRUE);
    VK_FUNCTION(canvas, vkCmdSetDepthClampEnableEXT)(commands, VK_TRUE);
    float x = 0;
    for (const auto mode : {VK_DEPTH_CLAMP_MODE_USER_DEFINED_RANGE_EXT, VK_DEPTH_CLAMP_MODE_VIEWPORT_RANGE_EXT}) {
      VK_FUNCTION(canvas, vkCmdSetDepthClampRangeEXT)(commands, mode, &range);
      for (const float z : {-0.25F, 0.125F, 0.75F, 1.25F}) canvas.fill({x++, 0, z});
    }
  });
  CHECK(canvas.depths() == Depths{0.375, 0.375, 0.625, 0.8125, 0.25, 0.3125, 0.625, 0.75});
}

TEST_CASE("the dynamic stencil reference, masks and operations are kept for each face") {
  Canvas canvas(EACH_WAY_OF_BINDING);
  const CanvasSetup setup{{VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE, VK_DYNAMIC_STATE_STENCIL_OP,
                           VK_DYNAMIC_STATE_STENCIL_REFERENCE, VK_DYNAMIC_STATE_STENCIL_COMPARE_MASK,
                           VK_DYNAMIC_STATE_STENCIL_WRITE_MASK, VK_DYNAMIC_STATE_FRONT_FACE}};
  canvas.paint(setup, [&](Commands commands) {
    constexpr VkStencilFaceFlags kFront = VK_STENCIL_FACE_FRONT_BIT;
    constexpr VkStencilFaceFlags kBack = VK_STENCIL_FACE_BACK_BIT;
    // Column x is drawn with front faces, and the next with back faces.
    const auto fill_both = [&](float x, Rgba8 color) {
      vkCmdSetFrontFace(commands, VK_FRONT_FACE_COUNTER_CLOCKWISE);
      canvas.fill({x, 0, 0, color});
      vkCmdSetFrontFace(commands, VK_FRONT_FACE_CLOCKWISE);
      canvas.fill({x + 1, 0, 0, color});
    };
    vkCmdSetStencilOp(commands, kFront | kBack, {}, VK_STENCIL_OP_REPLACE, {}, VK_COMPARE_OP_ALWAYS);
    vkCmdSetStencilCompareMask(commands, kFront | kBack, 0xFF);
    vkCmdSetStencilWriteMask(commands, kFront | kBack, 0xFF);
    vkCmdSetStencilReference(commands, kFront, 0x135);  // only the low eight bits count
    vkCmdSetStencilReference(commands, kBack, 0xC6);
    vkCmdSetStencilTestEnable(commands, VK_FALSE);
    fill_both(0, kRed);
    vkCmdSetStencilTestEnable(commands, VK_TRUE);
    fill_both(2, kRed);
    fill_both(6, kRed);
    vkCmdSetStencilWriteMask(commands, kFront, 0x0F);
    vkCmdSetStencilWriteMask(commands, kBack, 0xF0);
    fill_both(4, kRed);

    // 0x35 matches 0xC5 in its low half, and passes. 0xC6 does not, and fails.
    vkCmdSetStencilWriteMask(commands, kFront | kBack, 0xFF);
    vkCmdSetStencilReference(commands, kFront | kBack, 0xC5);
    vkCmdSetStencilCompareMask(commands, kFront, 0x0F);
    vkCmdSetStencilOp(commands, kFront, VK_STENCIL_OP_ZERO, VK_STENCIL_OP_INCREMENT_AND_WRAP, {}, VK_COMPARE_OP_EQUAL);
    vkCmdSetStencilOp(commands, kBack, VK_STENCIL_OP_INVERT, VK_STENCIL_OP_ZERO, {}, VK_COMPARE_OP_EQUAL);
    fill_both(6, kGreen);
  });
  CHECK(canvas.picture() == "rrrrrrgr ");
  CHECK(canvas.stencils() == std::vector<uint8_t>{0, 0, 0x35, 0xC6, 0x05, 0xC0, 0x36, 0x39});
}

TEST_CASE("clearing attachments changes only the rectangle and the aspects that are named") {
  Canvas canvas(Shaders::InPipeline);
  canvas.paint({}, [&](Commands commands) {
    const auto clear = [&](VkImageAspectFlags aspects, int32_t x) {
      const VkClearAttachment attachment{aspects, 0, {.depthStencil = {0.25F, 7}}};
      const VkClearRect rect{{{x, 0}, {2, 1}}, 0, 1};
      vkCmdClearAttachments(commands, 1, &attachment, 1, &rect);
    };
    clear(VK_IMAGE_ASPECT_DEPTH_BIT, 0);
    clear(VK_IMAGE_ASPECT_STENCIL_BIT, 2);
    clear(VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT, 5);
  });
  CHECK(canvas.picture() == "........ ");
  CHECK(canvas.depths() == std::vector<float>{0.25, 0.25, 0.5, 0.5, 0.5, 0.25, 0.25, 0.5});
  CHECK(canvas.stencils() == std::vector<uint8_t>{0, 0, 7, 7, 0, 7, 7, 0});
}

}  // namespace scoria::test
