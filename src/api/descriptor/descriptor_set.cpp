#include "api/descriptor/descriptor_set.h"

#include <utility>

#include "api/device/device.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"

namespace scoria::api {

DescriptorSet::DescriptorSet(std::shared_ptr<const SetLayout> layout, uint32_t variable_count) noexcept
    : layout_(std::move(layout)), size_bytes_(layout_->size_bytes(variable_count)), variable_count_(variable_count) {
  layout_->initialise(contents().bytes);
}

namespace {

void update_sets(Device& /*device*/, uint32_t write_count, const VkWriteDescriptorSet* writes, uint32_t copy_count,
                 const VkCopyDescriptorSet* copies) {
  for (const VkWriteDescriptorSet& write : array_of(writes, write_count)) {
    write_descriptors(object_of<DescriptorSet>(write.dstSet).contents(), write);
  }
  for (const VkCopyDescriptorSet& copy : array_of(copies, copy_count)) {
    copy_descriptors(object_of<DescriptorSet>(copy.srcSet).contents(), object_of<DescriptorSet>(copy.dstSet).contents(),
                     copy);
  }
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkUpdateDescriptorSets, update_sets))

}  // namespace
}  // namespace scoria::api
