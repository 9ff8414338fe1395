#pragma once

#include <memory>

#include "api/device/object.h"
#include "compiler/spirv/module.h"

namespace scoria::api {

class ShaderModule : public ObjectOf<VkShaderModule> {
 public:
  explicit ShaderModule(const VkShaderModuleCreateInfo& info)
      : module_(std::make_shared<spirv::Module>(info.pCode, info.codeSize)) {}

  const std::shared_ptr<const spirv::Module>& module() const { return module_; }

 private:
  std::shared_ptr<const spirv::Module> module_;
};

}  // namespace scoria::api
