#include <algorithm>
#include <utility>
#include <vector>

#include "api/descriptor/descriptor_set.h"
#include "api/device/device.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "base/error.h"

namespace scoria::api {

// A pool only counts sets and descriptors, of all types together. Each set is a host allocation of its own, so a large
// pool costs nothing and no pool fragments.
class DescriptorPool : public ObjectOf<VkDescriptorPool> {
 public:
  DescriptorPool(const VkDescriptorPoolCreateInfo& info, const Allocator& allocator)
      : allocator_(allocator), max_sets_(info.maxSets) {
    for (const VkDescriptorPoolSize& size : array_of(info.pPoolSizes, info.poolSizeCount))
      free_descriptors_ += size.descriptorCount;
  }
  ~DescriptorPool() { reset(); }

  DescriptorSet& allocate(const std::shared_ptr<const SetLayout>& layout, uint32_t variable_count) {
    const uint64_t descriptor_count = layout->descriptor_count(variable_count);
    if (sets_.size() >= max_sets_ || descriptor_count > free_descriptors_)
      fail(VK_ERROR_OUT_OF_POOL_MEMORY, "the pool is used up");
    // Reserved first, so that push_back cannot throw and leak the set.
    if (sets_.size() == sets_.capacity()) sets_.reserve(2 * sets_.size() + 16);
    void* memory = allocator_.allocate(sizeof(DescriptorSet) + layout->size_bytes(variable_count),
                                       alignof(DescriptorSet), VK_SYSTEM_ALLOCATION_SCOPE_OBJECT);
    auto* set = new (memory) DescriptorSet(layout, variable_count);
    set->index_in_pool_ = sets_.size();
    sets_.push_back(set);
    free_descriptors_ -= descriptor_count;
    return *set;
  }

  void free(DescriptorSet* set) noexcept {
    if (set == nullptr) return;
    free_descriptors_ += set->layout().descriptor_count(set->variable_count_);
    sets_.back()->index_in_pool_ = set->index_in_pool_;
    sets_[set->index_in_pool_] = sets_.back();
    sets_.pop_back();
    allocator_.destroy(set);
  }

  void reset() noexcept {
    while (!sets_.empty()) free(sets_.back());
  }

 private:
  Allocator allocator_;
  std::vector<DescriptorSet*> sets_;
  uint32_t max_sets_;
  uint64_t free_descriptors_ = 0;
};

namespace {

void create_pool(Device& device, const VkDescriptorPoolCreateInfo& info, const VkAllocationCallbacks* callbacks,
                 VkDescriptorPool& handle) {
  const Allocator allocator = device.allocator().overridden_by(callbacks);
  handle = allocator.make<DescriptorPool>(VK_SYSTEM_ALLOCATION_SCOPE_OBJECT, info, allocator)->handle();
}

void reset_pool(Device& /*device*/, DescriptorPool& pool, VkDescriptorPoolResetFlags /*flags*/) { pool.reset(); }

void free_sets(Device& /*device*/, DescriptorPool& pool, uint32_t count, const VkDescriptorSet* sets) {
  for (const VkDescriptorSet set : array_of(sets, count)) pool.free(from_handle<DescriptorSet>(set));
}

void allocate_sets(Device& /*device*/, const VkDescriptorSetAllocateInfo& info, VkDescriptorSet* handles) {
  DescriptorPool& pool = object_of<DescriptorPool>(info.descriptorPool);
  const auto* counts = find_in_chain<VkDescriptorSetVariableDescriptorCountAllocateInfo>(
      info.pNext, VK_STRUCTURE_TYPE_DESCRIPTOR_SET_VARIABLE_DESCRIPTOR_COUNT_ALLOCATE_INFO);
  const std::span sets = array_of(handles, info.descriptorSetCount);
  std::ranges::fill(sets, VkDescriptorSet{});
  try {
    for (uint32_t i = 0; i < sets.size(); ++i) {
      const uint32_t variable_count =
          counts != nullptr && i < counts->descriptorSetCount ? counts->pDescriptorCounts[i] : 0;
      sets[i] = pool.allocate(object_of<DescriptorSetLayout>(info.pSetLayouts[i]).layout(), variable_count).handle();
    }
  } catch (...) {
    for (VkDescriptorSet& set : sets) pool.free(from_handle<DescriptorSet>(std::exchange(set, VkDescriptorSet{})));
    throw;
  }
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCreateDescriptorPool, create_pool),
                    SCORIA_ENTRY(vkDestroyDescriptorPool, destroy_object<DescriptorPool>),
                    SCORIA_ENTRY(vkResetDescriptorPool, reset_pool),
                    SCORIA_ENTRY(vkAllocateDescriptorSets, allocate_sets),
                    SCORIA_ENTRY(vkFreeDescriptorSets, free_sets))

}  // namespace
}  // namespace scoria::api
