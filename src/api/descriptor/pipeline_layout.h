#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>

#include "api/device/object.h"
#include "compiler/spirv/resources.h"

namespace scoria::api {

class SetLayout;

// The layout of each set, or null. Sets are laid out independently, so a shader needs only those that it uses.
class SetLayouts {
 public:
  SetLayouts() = default;
  explicit SetLayouts(std::span<const VkDescriptorSetLayout> layouts);

  // Throws Error if there is no such set.
  const std::shared_ptr<const SetLayout>& at(uint32_t set) const;
  // Valid for as long as this object.
  spirv::ResourceLayout resource_layout() const;

 private:
  std::array<std::shared_ptr<const SetLayout>, spirv::kMaxDescriptorSets> sets_;
};

class PipelineLayout : public ObjectOf<VkPipelineLayout> {
 public:
  explicit PipelineLayout(const VkPipelineLayoutCreateInfo& info);

  const SetLayouts& sets() const { return sets_; }

 private:
  SetLayouts sets_;
};

}  // namespace scoria::api
