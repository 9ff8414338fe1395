#pragma once

#include <array>
#include <string>
#include <vector>

#include "api/harness.h"
#include "api/harness/extended_gpu.h"

namespace scoria::test {

// Dynamic state is tested with both ways of binding shaders.
enum class Shaders { InPipeline, AsObjects };

// In pixels, from the top left corner.
struct CanvasVertex {
  float x = 0;
  float y = 0;
  float z = 0.5F;
  Rgba8 color = kRed;
};

struct CanvasSetup {
  // A pipeline has these dynamic, and the viewport and scissor. All other state is at its default.
  std::vector<VkDynamicState> dynamic;
  uint32_t rows = 1;
  // With one sample there is a depth and stencil attachment, cleared to 0.5 and 0. With four there is a resolve.
  VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT;
  VkPrimitiveTopology topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST;
  // Optional. The last stage before the fragment shader gives it a flat colour at location 0.
  Spirv tessellation_control;
  Spirv tessellation_evaluation;
  Spirv geometry;
};

// A target eight pixels wide, on which each cell can be drawn with different state. By default nothing is culled,
// tested or blended.
class Canvas : public ExtendedGpu {
 public:
  static constexpr uint32_t kColumns = 8;

  // `validate` is for extensions that are newer than the layer; shader objects always are.
  explicit Canvas(Shaders shaders, std::vector<Extension> extensions = {}, Validate validate = Validate::Yes);

  // Clears the target to zero, and runs `draws` in a render pass with the shaders bound.
  void paint(const CanvasSetup& setup, const Recorder& draws);

  // For `draws`.
  void draw(const std::vector<CanvasVertex>& vertices);
  // Two counter-clockwise triangles over the pixel whose top left corner is the vertex, or over its left part.
  void fill(const CanvasVertex& corner, float width = 1);

  // A letter for each pixel: r, g, b, w for the pure colours, a dot for zero and ? for all else. Rows end in a space.
  std::string picture();
  std::vector<Rgba8> colors() { return read<Rgba8>(color_); }
  std::vector<float> depths() { return read<float>(depth_stencil_); }
  std::vector<uint8_t> stencils() { return read<uint8_t>(depth_stencil_, {.aspect = VK_IMAGE_ASPECT_STENCIL_BIT}); }

 private:
  void bind_shader_objects(const GraphicsPipelineInfo& info);
  void set_default_state(const CanvasSetup& setup);

  Shaders shaders_;
  Buffer vertices_;
  uint32_t vertex_count_ = 0;
  Image color_;
  Image depth_stencil_;
  VkCommandBuffer commands_ = VK_NULL_HANDLE;
};

inline constexpr Extension kTransformFeedback{"VK_EXT_transform_feedback",
                                              VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TRANSFORM_FEEDBACK_FEATURES_EXT};

}  // namespace scoria::test

// Runs the test case once for each way of binding shaders.
#define EACH_WAY_OF_BINDING GENERATE(Shaders::InPipeline, Shaders::AsObjects)
