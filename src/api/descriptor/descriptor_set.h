#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "api/descriptor/descriptor_set_layout.h"
#include "api/descriptor/descriptors.h"
#include "api/device/object.h"

namespace scoria::api {

// The bytes of its descriptors lie directly after the object, in the same allocation.
class alignas(kDescriptorAlignmentBytes) DescriptorSet : public ObjectOf<VkDescriptorSet> {
 public:
  const SetLayout& layout() const { return *layout_; }
  SetContents contents() { return {layout_.get(), {reinterpret_cast<std::byte*>(this + 1), size_bytes_}}; }

 private:
  friend class DescriptorPool;

  DescriptorSet(std::shared_ptr<const SetLayout> layout, uint32_t variable_count) noexcept;

  std::shared_ptr<const SetLayout> layout_;
  uint32_t size_bytes_;
  uint32_t variable_count_;
  size_t index_in_pool_ = 0;
};

}  // namespace scoria::api
