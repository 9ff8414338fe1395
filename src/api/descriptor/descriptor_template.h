#pragma once

#include <vector>

#include "api/descriptor/descriptors.h"
#include "api/device/object.h"

namespace scoria::api {

class DescriptorTemplate : public ObjectOf<VkDescriptorUpdateTemplate> {
 public:
  explicit DescriptorTemplate(const VkDescriptorUpdateTemplateCreateInfo& info);

  void apply(const SetContents& set, const void* data) const;
  // Only for a template that pushes descriptors.
  VkPipelineBindPoint bind_point() const { return bind_point_; }

 private:
  std::vector<VkDescriptorUpdateTemplateEntry> entries_;
  VkPipelineBindPoint bind_point_ = VK_PIPELINE_BIND_POINT_GRAPHICS;
};

}  // namespace scoria::api
