#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "api/device/object.h"
#include "compiler/spirv/resources.h"
#include "compiler/texture/descriptor.h"

namespace scoria::api {

// Where each descriptor lies in the bytes of a set. Immutable, and shared by the sets, pipeline layouts and update
// templates made from it, since they may outlive its handle.
class SetLayout {
 public:
  explicit SetLayout(const VkDescriptorSetLayoutCreateInfo& info);

  // Sorted by binding number. Bindings with no descriptors are left out.
  std::span<const spirv::BindingLayout> bindings() const { return bindings_; }
  // Null if there is no such binding.
  const spirv::BindingLayout* find(uint32_t binding) const;
  bool has_immutable_samplers(const spirv::BindingLayout& binding) const;
  uint32_t dynamic_offset_count() const { return dynamic_offset_count_; }
  // A hash of the bindings and immutable samplers: equal for identically defined layouts.
  uint64_t identity() const { return identity_; }

  // `variable_count` matters only if the last binding has one.
  uint32_t size_bytes(uint32_t variable_count) const;
  uint64_t descriptor_count(uint32_t variable_count) const;
  uint32_t max_size_bytes() const { return max_size_bytes_; }
  // Writes what a new set holds: null descriptors, and the immutable samplers.
  void initialise(std::span<std::byte> set) const;

 private:
  struct ImmutableSamplers {
    uint32_t binding_index;
    std::vector<texture::SamplerDescriptor> descriptors;
  };

  void keep_immutable_samplers(const VkDescriptorSetLayoutBinding& binding);

  std::vector<spirv::BindingLayout> bindings_;
  std::vector<ImmutableSamplers> immutable_samplers_;
  uint32_t dynamic_offset_count_ = 0;
  uint32_t max_size_bytes_ = 0;
  uint64_t identity_ = 0;
};

class DescriptorSetLayout : public ObjectOf<VkDescriptorSetLayout> {
 public:
  explicit DescriptorSetLayout(const VkDescriptorSetLayoutCreateInfo& info)
      : layout_(std::make_shared<SetLayout>(info)) {}

  const std::shared_ptr<const SetLayout>& layout() const { return layout_; }

 private:
  std::shared_ptr<const SetLayout> layout_;
};

}  // namespace scoria::api
