#include "api/descriptor/descriptor_set_layout.h"

#include <algorithm>
#include <cstring>
#include <numeric>

#include "api/descriptor/descriptors.h"
#include "api/device/device.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "api/registry/limits.h"
#include "api/resource/sampler.h"
#include "base/bits.h"
#include "base/error.h"
#include "base/hash.h"
#include "base/settings.h"
#include "runtime/probe.h"

namespace scoria::api {
namespace {

// Shaders address a set with signed 32-bit offsets.
constexpr uint64_t kMaxSetBytes = INT32_MAX;

bool is_dynamic(VkDescriptorType type) {
  return type == VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC || type == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC;
}

bool has_variable_count(const VkDescriptorSetLayoutCreateInfo& info, uint32_t index) {
  const auto* flags = find_in_chain<VkDescriptorSetLayoutBindingFlagsCreateInfo>(
      info.pNext, VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_BINDING_FLAGS_CREATE_INFO);
  return flags != nullptr && index < flags->bindingCount &&
         (flags->pBindingFlags[index] & VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT) != 0;
}

// A mutable descriptor is as large as the largest type it may take.
uint32_t stride_bytes(const VkDescriptorSetLayoutCreateInfo& info, uint32_t index) {
  const VkDescriptorType type = info.pBindings[index].descriptorType;
  if (type != VK_DESCRIPTOR_TYPE_MUTABLE_EXT) return descriptor_size_bytes(type);
  const auto* lists = find_in_chain<VkMutableDescriptorTypeCreateInfoEXT>(
      info.pNext, VK_STRUCTURE_TYPE_MUTABLE_DESCRIPTOR_TYPE_CREATE_INFO_EXT);
  if (lists == nullptr || index >= lists->mutableDescriptorTypeListCount)
    fail_invalid("a mutable binding has no list of types");
  const VkMutableDescriptorTypeListEXT& list = lists->pMutableDescriptorTypeLists[index];
  uint32_t largest_bytes = kDescriptorAlignmentBytes;
  for (const VkDescriptorType option : array_of(list.pDescriptorTypes, list.descriptorTypeCount)) {
    largest_bytes = std::max(largest_bytes, descriptor_size_bytes(option));
  }
  return largest_bytes;
}

uint64_t binding_bytes(uint32_t count, uint32_t stride_bytes) {
  return align_up(uint64_t{count} * stride_bytes, kDescriptorAlignmentBytes);
}

void mark_as_unwritten(std::span<const spirv::BindingLayout> bindings, std::span<std::byte> set) {
  for (const spirv::BindingLayout& binding : bindings) {
    if (binding.type == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK) continue;
    const size_t end = std::min(binding.offset_bytes + size_t{binding.count} * binding.stride_bytes, set.size());
    for (size_t offset = binding.offset_bytes; offset + binding.stride_bytes <= end; offset += binding.stride_bytes) {
      std::memcpy(set.data() + offset + runtime::kUnwrittenDescriptorMarkOffset, &runtime::kUnwrittenDescriptorMark,
                  sizeof runtime::kUnwrittenDescriptorMark);
    }
  }
}

void get_support(Device& /*device*/, const VkDescriptorSetLayoutCreateInfo& info,
                 VkDescriptorSetLayoutSupport& support) {
  uint64_t fixed_bytes = 0;
  uint64_t total_bytes = 0;
  uint32_t variable_stride_bytes = 0;
  uint32_t variable_limit = 0;
  for (uint32_t i = 0; i < info.bindingCount; ++i) {
    const VkDescriptorSetLayoutBinding& binding = info.pBindings[i];
    const bool variable = has_variable_count(info, i);
    if (binding.descriptorCount == 0 && !variable) continue;
    const uint32_t stride = stride_bytes(info, i);
    total_bytes += binding_bytes(binding.descriptorCount, stride);
    if (variable) {
      variable_stride_bytes = stride;
      variable_limit = binding.descriptorType == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK ? kMaxInlineBlockBytes
                                                                                         : kMaxDescriptorsPerSet;
    } else {
      fixed_bytes += binding_bytes(binding.descriptorCount, stride);
    }
  }
  support.supported = total_bytes <= kMaxSetBytes ? VK_TRUE : VK_FALSE;
  if (auto* variable = find_in_chain<VkDescriptorSetVariableDescriptorCountLayoutSupport>(
          support.pNext, VK_STRUCTURE_TYPE_DESCRIPTOR_SET_VARIABLE_DESCRIPTOR_COUNT_LAYOUT_SUPPORT)) {
    const bool has_room = variable_stride_bytes != 0 && support.supported == VK_TRUE;
    variable->maxVariableDescriptorCount =
        has_room ? std::min<uint64_t>(variable_limit, (kMaxSetBytes - fixed_bytes) / variable_stride_bytes) : 0;
  }
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCreateDescriptorSetLayout,
                                 create_object<DescriptorSetLayout, VkDescriptorSetLayoutCreateInfo>),
                    SCORIA_ENTRY(vkDestroyDescriptorSetLayout, destroy_object<DescriptorSetLayout>),
                    SCORIA_ENTRY(vkGetDescriptorSetLayoutSupport, get_support))

}  // namespace

SetLayout::SetLayout(const VkDescriptorSetLayoutCreateInfo& info) {
  std::vector<uint32_t> order(info.bindingCount);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](uint32_t index) { return info.pBindings[index].binding; });

  uint64_t end_bytes = 0;
  for (const uint32_t index : order) {
    const VkDescriptorSetLayoutBinding& binding = info.pBindings[index];
    if (binding.descriptorCount == 0) continue;
    bindings_.push_back({
        .binding = binding.binding,
        .type = binding.descriptorType,
        .offset_bytes = static_cast<uint32_t>(end_bytes),
        .stride_bytes = stride_bytes(info, index),
        .count = binding.descriptorCount,
        .dynamic_index = dynamic_offset_count_,
        .variable_count = has_variable_count(info, index),
    });
    const spirv::BindingLayout& added = bindings_.back();
    end_bytes += binding_bytes(added.count, added.stride_bytes);
    if (end_bytes > kMaxSetBytes) fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "the set layout has too many descriptors");
    if (is_dynamic(added.type)) dynamic_offset_count_ += added.count;
    const uint32_t key[] = {added.binding, static_cast<uint32_t>(added.type), added.count, added.stride_bytes};
    identity_ = hash64(key, sizeof key, identity_);
    keep_immutable_samplers(binding);
  }
  max_size_bytes_ = static_cast<uint32_t>(end_bytes);
}

void SetLayout::keep_immutable_samplers(const VkDescriptorSetLayoutBinding& binding) {
  const bool takes_samplers = binding.descriptorType == VK_DESCRIPTOR_TYPE_SAMPLER ||
                              binding.descriptorType == VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;
  if (!takes_samplers || binding.pImmutableSamplers == nullptr) return;
  ImmutableSamplers& kept = immutable_samplers_.emplace_back();
  kept.binding_index = static_cast<uint32_t>(bindings_.size() - 1);
  for (const VkSampler sampler : array_of(binding.pImmutableSamplers, binding.descriptorCount)) {
    kept.descriptors.push_back(object_of<Sampler>(sampler).descriptor());
  }
  identity_ = hash64(kept.descriptors.data(), std::span(kept.descriptors).size_bytes(), identity_);
}

const spirv::BindingLayout* SetLayout::find(uint32_t binding) const {
  const auto found = std::ranges::lower_bound(bindings_, binding, {}, &spirv::BindingLayout::binding);
  return found != bindings_.end() && found->binding == binding ? &*found : nullptr;
}

bool SetLayout::has_immutable_samplers(const spirv::BindingLayout& binding) const {
  return std::ranges::binary_search(immutable_samplers_, static_cast<uint32_t>(&binding - bindings_.data()), {},
                                    &ImmutableSamplers::binding_index);
}

uint32_t SetLayout::size_bytes(uint32_t variable_count) const {
  if (bindings_.empty() || !bindings_.back().variable_count) return max_size_bytes_;
  const spirv::BindingLayout& last = bindings_.back();
  // At least one element, because shaders clamp an index to the last one.
  return last.offset_bytes + binding_bytes(std::clamp(variable_count, 1U, last.count), last.stride_bytes);
}

uint64_t SetLayout::descriptor_count(uint32_t variable_count) const {
  uint64_t total = 0;
  for (const spirv::BindingLayout& binding : bindings_)
    total += binding.variable_count ? variable_count : binding.count;
  return total;
}

void SetLayout::initialise(std::span<std::byte> set) const {
  std::ranges::fill(set, std::byte{0});
  if (settings().check_undefined) mark_as_unwritten(bindings_, set);
  for (const ImmutableSamplers& samplers : immutable_samplers_) {
    const spirv::BindingLayout& binding = bindings_[samplers.binding_index];
    size_t end_bytes = binding.offset_bytes;
    for (const texture::SamplerDescriptor& sampler : samplers.descriptors) {
      end_bytes += binding.stride_bytes;
      if (end_bytes > set.size()) break;
      std::memcpy(set.data() + end_bytes - sizeof sampler, &sampler, sizeof sampler);
    }
  }
}

}  // namespace scoria::api
