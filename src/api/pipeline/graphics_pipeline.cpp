#include <algorithm>
#include <array>
#include <memory>
#include <span>
#include <vector>

#include "api/command/command_buffer.h"
#include "api/command/graphics_recorder.h"
#include "api/device/device.h"
#include "api/pipeline/graphics_shader.h"
#include "api/pipeline/pipeline.h"
#include "api/pipeline/pipeline_state.h"
#include "api/registry/entry_point.h"
#include "base/error.h"
#include "raster/front_end.h"

namespace scoria::api {
namespace {

using Subsets = VkGraphicsPipelineLibraryFlagsEXT;
constexpr Subsets kVertexInput = VK_GRAPHICS_PIPELINE_LIBRARY_VERTEX_INPUT_INTERFACE_BIT_EXT;
constexpr Subsets kPreRasterization = VK_GRAPHICS_PIPELINE_LIBRARY_PRE_RASTERIZATION_SHADERS_BIT_EXT;
constexpr Subsets kFragmentShader = VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_SHADER_BIT_EXT;
constexpr Subsets kFragmentOutput = VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_OUTPUT_INTERFACE_BIT_EXT;

std::span<const VkPipeline> libraries_of(const VkGraphicsPipelineCreateInfo& info) {
  const auto* libraries =
      find_in_chain<VkPipelineLibraryCreateInfoKHR>(info.pNext, VK_STRUCTURE_TYPE_PIPELINE_LIBRARY_CREATE_INFO_KHR);
  return libraries != nullptr ? array_of(libraries->pLibraries, libraries->libraryCount)
                              : std::span<const VkPipeline>();
}

// The subsets that the create info itself describes, and does not take from libraries.
Subsets own_subsets(const VkGraphicsPipelineCreateInfo& info, bool is_library) {
  if (const auto* named = find_in_chain<VkGraphicsPipelineLibraryCreateInfoEXT>(
          info.pNext, VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_LIBRARY_CREATE_INFO_EXT)) {
    return named->flags;
  }
  if (is_library || !libraries_of(info).empty()) return 0;
  return kVertexInput | kPreRasterization | kFragmentShader | kFragmentOutput;
}

// Shaders and static state. A pipeline library is the same with only some subsets. Linking shares a library's shaders
// and the code that has been compiled for them.
class GraphicsPipeline : public Pipeline {
 public:
  GraphicsPipeline(PipelineCreation& creation, const VkGraphicsPipelineCreateInfo& info)
      : Pipeline(creation), is_library_((creation.flags() & VK_PIPELINE_CREATE_LIBRARY_BIT_KHR) != 0) {
    for (VkPipeline library : libraries_of(info)) link(object_of<Pipeline>(library));
    read_subsets(creation, info, own_subsets(info, is_library_));
    if (is_library_) return;
    if (shaders_[ShaderStage::Vertex] == nullptr && shaders_[ShaderStage::Mesh] == nullptr) {
      fail_invalid("a graphics pipeline has no vertex shader or mesh shader");
    }
    disable_unused_attachments(attachments_, state_);
  }

  void bind(CommandBuffer& commands) override {
    if (is_library_) fail_invalid("a pipeline library cannot be bound");
    BoundShaders bound{};
    std::transform(shaders_.begin(), shaders_.end(), bound.begin(), [](const auto& shader) { return shader.get(); });
    commands.graphics().bind_pipeline(state_, bound);
  }

  std::vector<const spirv::Shader*> shaders() const override {
    std::vector<const spirv::Shader*> shaders;
    for (const auto& shader : shaders_) {
      if (shader != nullptr) shaders.push_back(&shader->stage.shader());
    }
    return shaders;
  }

  const routine::Routine* routine_of(const spirv::Shader& shader) override {
    const raster::Stage& stage = shaders_[shader.stage()]->stage;
    if (stage.latest_routine() == nullptr && !is_library_) make_routines();
    return stage.latest_routine();
  }

 private:
  void link(const Pipeline& pipeline) {
    const auto* library = dynamic_cast<const GraphicsPipeline*>(&pipeline);
    if (library == nullptr || !library->is_library_) fail_invalid("only graphics pipeline libraries can be linked");
    state_.merge(library->state_);
    for (uint32_t i = 0; i < kFixedStageCount; ++i) {
      if (library->shaders_[i] != nullptr) shaders_[i] = library->shaders_[i];
    }
    if ((library->subsets_ & kFragmentOutput) != 0) attachments_ = library->attachments_;
    subsets_ |= library->subsets_;
  }

  void read_subsets(PipelineCreation& creation, const VkGraphicsPipelineCreateInfo& info, Subsets subsets) {
    subsets_ |= subsets;
    PipelineStateReader reader(info, state_);
    if ((subsets & (kPreRasterization | kFragmentShader)) != 0) make_shaders(creation, info, subsets);
    if ((subsets & kVertexInput) != 0 && shaders_[ShaderStage::Mesh] == nullptr) reader.read_vertex_input();
    if ((subsets & kPreRasterization) != 0)
      reader.read_pre_rasterization(shaders_[ShaderStage::TessControl] != nullptr);
    if (state_.values.rasterization.discard) return;

    if ((subsets & kFragmentOutput) != 0) {
      attachments_ = reader.used_attachments();
      reader.read_fragment_output(attachments_, creation.flags());
    }
    if ((subsets & kFragmentShader) != 0) {
      UsedAttachments known = (subsets_ & kFragmentOutput) != 0 ? attachments_ : UsedAttachments{.depth = true};
      if (info.renderPass != VK_NULL_HANDLE) known = reader.used_attachments();
      reader.read_fragment_shader(known.depth || known.stencil);
    }
  }

  void make_shaders(PipelineCreation& creation, const VkGraphicsPipelineCreateInfo& info, Subsets subsets) {
    for (const VkPipelineShaderStageCreateInfo& stage : array_of(info.pStages, info.stageCount)) {
      if ((subsets & (stage.stage == VK_SHADER_STAGE_FRAGMENT_BIT ? kFragmentShader : kPreRasterization)) == 0)
        continue;
      const ShaderStage slot = graphics_stage_of(stage.stage);
      shaders_[slot] =
          std::make_shared<GraphicsShader>(creation.make_shader(stage, info.layout), creation.code_cache());
    }
  }

  // For a pipeline that has not drawn yet: makes the routines for its static state, with default dynamic state.
  void make_routines() const {
    raster::DrawBindings bindings{.state = &state_.values};
    for (uint32_t i = 0; i < kFixedStageCount; ++i) {
      if (shaders_[i] != nullptr) bindings.stages[i] = &shaders_[i]->stage;
    }
    try {
      raster::make_front_routines(bindings);
    } catch (const Error&) {  // NOLINT(bugprone-empty-catch)
      // The shaders need dynamic state, so there is no routine yet.
    }
  }

  bool is_library_;
  Subsets subsets_ = 0;
  StaticState state_;
  UsedAttachments attachments_;
  PerStage<std::shared_ptr<GraphicsShader>> shaders_;
};

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCreateGraphicsPipelines,
                                 create_pipelines<GraphicsPipeline, VkGraphicsPipelineCreateInfo>))

}  // namespace
}  // namespace scoria::api
