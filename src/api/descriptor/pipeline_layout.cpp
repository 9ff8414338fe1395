#include "api/descriptor/pipeline_layout.h"

#include "api/descriptor/descriptor_set_layout.h"
#include "api/device/device.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "base/error.h"

namespace scoria::api {
namespace {

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCreatePipelineLayout, create_object<PipelineLayout, VkPipelineLayoutCreateInfo>),
                    SCORIA_ENTRY(vkDestroyPipelineLayout, destroy_object<PipelineLayout>))

}  // namespace

SetLayouts::SetLayouts(std::span<const VkDescriptorSetLayout> layouts) {
  if (layouts.size() > sets_.size()) fail_invalid("%zu sets are more than maxBoundDescriptorSets", layouts.size());
  for (size_t i = 0; i < layouts.size(); ++i) {
    if (const auto* layout = from_handle<DescriptorSetLayout>(layouts[i])) sets_[i] = layout->layout();
  }
}

const std::shared_ptr<const SetLayout>& SetLayouts::at(uint32_t set) const {
  if (set >= sets_.size() || sets_[set] == nullptr) fail_invalid("the pipeline layout has no set %u", set);
  return sets_[set];
}

spirv::ResourceLayout SetLayouts::resource_layout() const {
  spirv::ResourceLayout layout{};
  for (size_t i = 0; i < sets_.size(); ++i) {
    if (sets_[i] != nullptr) layout[i] = sets_[i]->bindings();
  }
  return layout;
}

PipelineLayout::PipelineLayout(const VkPipelineLayoutCreateInfo& info)
    : sets_(array_of(info.pSetLayouts, info.setLayoutCount)) {}

}  // namespace scoria::api
