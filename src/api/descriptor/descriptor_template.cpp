#include "api/descriptor/descriptor_template.h"

#include "api/descriptor/descriptor_set.h"
#include "api/device/device.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"

namespace scoria::api {
namespace {

void update_set(Device& /*device*/, DescriptorSet& set, DescriptorTemplate& update, const void* data) {
  update.apply(set.contents(), data);
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCreateDescriptorUpdateTemplate,
                                 create_object<DescriptorTemplate, VkDescriptorUpdateTemplateCreateInfo>),
                    SCORIA_ENTRY(vkDestroyDescriptorUpdateTemplate, destroy_object<DescriptorTemplate>),
                    SCORIA_ENTRY(vkUpdateDescriptorSetWithTemplate, update_set))

}  // namespace

DescriptorTemplate::DescriptorTemplate(const VkDescriptorUpdateTemplateCreateInfo& info) {
  const std::span entries = array_of(info.pDescriptorUpdateEntries, info.descriptorUpdateEntryCount);
  entries_.assign(entries.begin(), entries.end());
  if (info.templateType != VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_DESCRIPTOR_SET) bind_point_ = info.pipelineBindPoint;
}

void DescriptorTemplate::apply(const SetContents& set, const void* data) const {
  for (const VkDescriptorUpdateTemplateEntry& entry : entries_) write_descriptors(set, entry, data);
}

}  // namespace scoria::api
