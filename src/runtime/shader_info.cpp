#include "runtime/shader_info.h"

#include "base/text.h"

namespace scoria::runtime {

SourceLine locate(const ShaderInfo& shader, Site site) {
  return site != 0 && shader.locate ? shader.locate(site) : SourceLine();
}

std::string identity_text(const ShaderInfo& shader) { return format_text("%016lx", shader.identity.low); }

}  // namespace scoria::runtime
