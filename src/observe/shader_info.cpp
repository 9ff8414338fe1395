#include "observe/shader_info.h"

#include "base/text.h"

namespace scoria::observe {

const char* stage_name(VkShaderStageFlagBits stage) {
  static constexpr const char* kNames[kStageCount] = {
      "vertex", "tessellation control", "tessellation evaluation", "geometry", "fragment", "compute", "task", "mesh"};
  return stage_index(stage) < kStageCount ? kNames[stage_index(stage)] : "unknown";
}

SourceLine locate(const ShaderInfo& shader, Site site) {
  return site != 0 && shader.locate ? shader.locate(site) : SourceLine();
}

std::string identity_text(const ShaderInfo& shader) { return format_text("%016lx", shader.identity.low); }

}  // namespace scoria::observe
