#pragma once

#include <array>
#include <string>
#include <vector>

#include "api/harness.h"
#include "vulkan_additions.h"

namespace scoria::test {

using Words = std::array<uint32_t, 4>;
inline constexpr VkFormat kWordsFormat = VK_FORMAT_R32G32B32A32_UINT;

// With line information. A shader that calls at() sets WIDTH and HEIGHT first.
inline Spirv mesh_stage_shader(VkShaderStageFlagBits stage, const std::string& source) {
  return glsl(stage,
              "#extension GL_EXT_mesh_shader : require\n"
              "#define at(x, y) vec4(2 * vec2(x, y) / vec2(WIDTH, HEIGHT) - 1, 0.5, 1)\n"
              "#define LOCAL gl_LocalInvocationIndex\n"
              "#line 1\n" +
                  source,
              {.debug_info = true, .file_name = "stage.glsl"});
}
inline Spirv task_shader(const std::string& source) { return mesh_stage_shader(VK_SHADER_STAGE_TASK_BIT_EXT, source); }
inline Spirv mesh_shader(const std::string& source) { return mesh_stage_shader(VK_SHADER_STAGE_MESH_BIT_EXT, source); }

// Each workgroup runs `statements`, which set `pixel` and `words`, and draws one point there with those words.
inline Spirv point_shader(uint32_t width, const std::string& declarations, const std::string& statements) {
  return mesh_shader("const int WIDTH = " + std::to_string(width) + ", HEIGHT = 1;" + declarations + R"(
    layout(points, max_vertices = 1, max_primitives = 1) out;
    layout(location = 0) flat out uvec4 given[];
    void main() {
      uint pixel;
      uvec4 words;
      )" + statements +
                     R"(
      SetMeshOutputsEXT(1, 1);
      if (LOCAL != 0) return;
      gl_MeshVerticesEXT[0].gl_Position = at(pixel + 0.5, 0.5);
      gl_MeshVerticesEXT[0].gl_PointSize = 1;
      given[0] = words;
      gl_PrimitivePointIndicesEXT[0] = 0;
    })");
}

inline Spirv words_shader() {
  return fragment_shader(R"(layout(location = 0) flat in uvec4 given;
    layout(location = 0) out uvec4 words;
    void main() { words = given; })");
}

// Yes needs primitiveFragmentShadingRate too.
enum class ShadingRates : bool { No, Yes };

class MeshFeatures {
 protected:
  GpuInfo with_mesh_shaders(GpuInfo info, ShadingRates rates) {
    features_.primitiveFragmentShadingRateMeshShader = rates == ShadingRates::Yes ? VK_TRUE : VK_FALSE;
    features_.pNext = info.features;
    info.features = &features_;
    info.extensions.push_back(VK_EXT_MESH_SHADER_EXTENSION_NAME);
    return info;
  }

 private:
  VkPhysicalDeviceMeshShaderFeaturesEXT features_{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MESH_SHADER_FEATURES_EXT,
                                                  .taskShader = VK_TRUE,
                                                  .meshShader = VK_TRUE,
                                                  .multiviewMeshShader = VK_TRUE,
                                                  .meshShaderQueries = VK_TRUE};
};

class MeshGpu : private MeshFeatures, public Gpu {
 public:
  explicit MeshGpu(const GpuInfo& info = {}, ShadingRates rates = ShadingRates::No)
      : Gpu(with_mesh_shaders(info, rates)) {}

  // For render_words(). Without a fragment shader it gets words_shader().
  Pipeline words_pipeline(GraphicsPipelineInfo info) {
    if (info.fragment.empty()) info.fragment = words_shader();
    info.color_formats = {kWordsFormat};
    return graphics_pipeline(info);
  }

  void draw(Commands commands, uint32_t x = 1, uint32_t y = 1, uint32_t z = 1) {
    VK_FUNCTION(*this, vkCmdDrawMeshTasksEXT)(commands, x, y, z);
  }

  // The texels of a new image, cleared to zero, after `draws`.
  std::vector<Words> render_words(ImageInfo size, const Pipeline& pipeline, const Recorder& draws,
                                  uint32_t view_mask = 0) {
    size.format = kWordsFormat;
    const Image target = image(size);
    run([&](Commands commands) {
      commands.begin_rendering({.colors = {target}, .view_mask = view_mask});
      commands.bind(pipeline);
      draws(commands);
      commands.end_rendering();
    });
    return read<Words>(target);
  }
};

}  // namespace scoria::test
