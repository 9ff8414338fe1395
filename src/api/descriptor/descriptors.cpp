#include "api/descriptor/descriptors.h"

#include <algorithm>
#include <cstring>
#include <memory>
#include <type_traits>

#include "api/descriptor/descriptor_set_layout.h"
#include "api/rays/acceleration_structure.h"
#include "api/registry/chain.h"
#include "api/registry/limits.h"
#include "api/resource/buffer.h"
#include "api/resource/buffer_view.h"
#include "api/resource/image_view.h"
#include "api/resource/sampler.h"
#include "base/error.h"
#include "compiler/spirv/resources.h"
#include "compiler/texture/descriptor.h"

namespace scoria::api {
namespace {

enum class Kind { Sampler, Combined, Image, StorageImage, TexelBuffer, Buffer, InlineBlock, Structure };

Kind kind_of(VkDescriptorType type) {
  switch (type) {
    case VK_DESCRIPTOR_TYPE_SAMPLER: return Kind::Sampler;
    case VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER: return Kind::Combined;
    case VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE:
    case VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT: return Kind::Image;
    case VK_DESCRIPTOR_TYPE_STORAGE_IMAGE: return Kind::StorageImage;
    case VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER:
    case VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER: return Kind::TexelBuffer;
    case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER:
    case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER:
    case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC:
    case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC: return Kind::Buffer;
    case VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK: return Kind::InlineBlock;
    case VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR: return Kind::Structure;
    default: fail_unsupported("descriptors of type %d", type);
  }
}

// Templates and descriptor buffers promise no alignment.
template <typename T>
T load(const std::byte* source) {
  T value;
  std::memcpy(&value, source, sizeof value);
  return value;
}

template <typename T>
void store(std::byte* destination, const T& value) {
  std::memcpy(destination, &value, sizeof value);
}

// A null handle gives the null descriptor.
template <typename T>
auto descriptor_of(typename T::Handle handle) {
  const T* object = from_handle<T>(handle);
  return object != nullptr ? object->descriptor() : std::remove_cvref_t<decltype(object->descriptor())>{};
}

spirv::BufferDescriptor describe_memory(VkDeviceAddress address, VkDeviceSize size_bytes) {
  if (address == 0) return {};
  return {address, static_cast<uint32_t>(std::min<VkDeviceSize>(size_bytes, kMaxStorageBufferBytes))};
}

spirv::BufferDescriptor describe_buffer(const VkDescriptorBufferInfo& info) {
  if (info.buffer == VK_NULL_HANDLE) return {};
  const std::span<std::byte> range = from_handle<Buffer>(info.buffer)->range(info.offset, info.range);
  return describe_memory(reinterpret_cast<VkDeviceAddress>(range.data()), range.size());
}

// Members of VkDescriptorImageInfo that do not apply may hold anything, so they are never looked at.
void write_descriptor(Kind kind, const std::byte* source, bool immutable_sampler, std::byte* descriptor) {
  const auto image = [&] {
    const auto* view = from_handle<ImageView>(load<VkImageView>(source + offsetof(VkDescriptorImageInfo, imageView)));
    if (view == nullptr) return texture::ImageDescriptor{};
    return kind == Kind::StorageImage ? view->storage_descriptor() : view->descriptor();
  };
  const auto sampler = [&] {
    return descriptor_of<Sampler>(load<VkSampler>(source + offsetof(VkDescriptorImageInfo, sampler)));
  };
  switch (kind) {
    case Kind::Sampler:
      if (!immutable_sampler) store(descriptor, sampler());
      break;
    case Kind::Combined:
      store(descriptor, image());
      if (!immutable_sampler) store(descriptor + offsetof(texture::CombinedDescriptor, sampler), sampler());
      break;
    case Kind::Image:
    case Kind::StorageImage: store(descriptor, image()); break;
    case Kind::TexelBuffer: store(descriptor, descriptor_of<BufferView>(load<VkBufferView>(source))); break;
    case Kind::Buffer: store(descriptor, describe_buffer(load<VkDescriptorBufferInfo>(source))); break;
    case Kind::InlineBlock: *descriptor = *source; break;
    case Kind::Structure:
      store(descriptor, spirv::BufferDescriptor{address_of(load<VkAccelerationStructureKHR>(source))});
      break;
  }
}

// Steps through the descriptors of a set. After a binding's last element comes the first of the next binding
// (the specification's "consecutive binding updates").
class Cursor {
 public:
  Cursor(const SetContents& set, uint32_t binding, uint32_t element) : set_(set), element_(element) {
    const auto bindings = set.layout->bindings();
    binding_ = std::to_address(std::ranges::lower_bound(bindings, binding, {}, &spirv::BindingLayout::binding));
  }

  // Returns the next descriptor. The two members below then refer to it.
  std::byte* next() {
    const spirv::BindingLayout* const end = std::to_address(set_.layout->bindings().end());
    for (; binding_ != end && element_ >= binding_->count; ++binding_) element_ -= binding_->count;
    if (binding_ == end) fail_invalid("an update goes past the last binding of its set");
    const size_t offset_bytes = binding_->offset_bytes + size_t{element_++} * binding_->stride_bytes;
    if (offset_bytes + binding_->stride_bytes > set_.bytes.size()) {
      fail_invalid("an update goes past the variable count of binding %u", binding_->binding);
    }
    return set_.bytes.data() + offset_bytes;
  }

  uint32_t size_bytes() const { return binding_->stride_bytes; }
  bool has_immutable_sampler() const { return set_.layout->has_immutable_samplers(*binding_); }

 private:
  const SetContents& set_;
  const spirv::BindingLayout* binding_;
  uint32_t element_;
};

struct Source {
  const void* data;
  size_t stride_bytes;
};

Source source_of(const VkWriteDescriptorSet& write) {
  switch (kind_of(write.descriptorType)) {
    case Kind::TexelBuffer: return {write.pTexelBufferView, sizeof(VkBufferView)};
    case Kind::Buffer: return {write.pBufferInfo, sizeof(VkDescriptorBufferInfo)};
    case Kind::InlineBlock: {
      const auto* block = find_in_chain<VkWriteDescriptorSetInlineUniformBlock>(
          write.pNext, VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET_INLINE_UNIFORM_BLOCK);
      return {block != nullptr ? block->pData : nullptr, 1};
    }
    case Kind::Structure: {
      const auto* structures = find_in_chain<VkWriteDescriptorSetAccelerationStructureKHR>(
          write.pNext, VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET_ACCELERATION_STRUCTURE_KHR);
      return {structures != nullptr ? structures->pAccelerationStructures : nullptr,
              sizeof(VkAccelerationStructureKHR)};
    }
    default: return {write.pImageInfo, sizeof(VkDescriptorImageInfo)};
  }
}

}  // namespace

uint32_t descriptor_size_bytes(VkDescriptorType type) {
  switch (kind_of(type)) {
    case Kind::Sampler: return sizeof(texture::SamplerDescriptor);
    case Kind::Combined: return sizeof(texture::CombinedDescriptor);
    case Kind::Structure:
    case Kind::Buffer: return sizeof(spirv::BufferDescriptor);
    case Kind::InlineBlock: return 1;
    default: return sizeof(texture::ImageDescriptor);
  }
}

void write_descriptors(const SetContents& set, const VkWriteDescriptorSet& write) {
  const Source source = source_of(write);
  const VkDescriptorUpdateTemplateEntry entry{
      write.dstBinding, write.dstArrayElement, write.descriptorCount, write.descriptorType, 0, source.stride_bytes};
  write_descriptors(set, entry, source.data);
}

void write_descriptors(const SetContents& set, const VkDescriptorUpdateTemplateEntry& entry, const void* data) {
  const Kind kind = kind_of(entry.descriptorType);
  const uint32_t size_bytes = descriptor_size_bytes(entry.descriptorType);
  const size_t stride_bytes = kind == Kind::InlineBlock ? 1 : entry.stride;
  Cursor cursor(set, entry.dstBinding, entry.dstArrayElement);
  for (uint32_t i = 0; i < entry.descriptorCount; ++i) {
    std::byte* const descriptor = cursor.next();
    if (size_bytes > cursor.size_bytes())
      fail_invalid("binding %u holds no descriptors of type %d", entry.dstBinding, entry.descriptorType);
    const bool immutable_sampler = (kind == Kind::Sampler || kind == Kind::Combined) && cursor.has_immutable_sampler();
    if (kind == Kind::Sampler && immutable_sampler) continue;
    if (data == nullptr) fail_null_argument();
    write_descriptor(kind, static_cast<const std::byte*>(data) + entry.offset + i * stride_bytes, immutable_sampler,
                     descriptor);
  }
}

void copy_descriptors(const SetContents& source, const SetContents& destination, const VkCopyDescriptorSet& copy) {
  Cursor from(source, copy.srcBinding, copy.srcArrayElement);
  Cursor to(destination, copy.dstBinding, copy.dstArrayElement);
  for (uint32_t i = 0; i < copy.descriptorCount; ++i) {
    const std::byte* const original = from.next();
    std::byte* const descriptor = to.next();
    // The sampler comes last in any descriptor that has one. Only mutable descriptors can differ in size.
    const uint32_t writable_bytes =
        to.size_bytes() - (to.has_immutable_sampler() ? sizeof(texture::SamplerDescriptor) : 0);
    std::memmove(descriptor, original, std::min(from.size_bytes(), writable_bytes));
  }
}

void get_descriptor(const VkDescriptorGetInfoEXT& info, std::span<std::byte> descriptor) {
  const uint32_t size_bytes = descriptor_size_bytes(info.type);
  if (descriptor.size() < size_bytes)
    fail_invalid("the descriptor needs %u bytes, not %zu", size_bytes, descriptor.size());
  std::memset(descriptor.data(), 0, size_bytes);
  // Every member of the union is a pointer or an address, and null asks for the null descriptor. Below, one member is
  // read for all those of the same type.
  const VkDescriptorAddressInfoEXT* const memory = info.data.pStorageBuffer;
  if (memory == nullptr) return;
  switch (const Kind kind = kind_of(info.type)) {
    case Kind::Sampler: return store(descriptor.data(), descriptor_of<Sampler>(*info.data.pSampler));
    case Kind::Combined:
    case Kind::Image:
    case Kind::StorageImage:
      return write_descriptor(kind, reinterpret_cast<const std::byte*>(info.data.pSampledImage), false,
                              descriptor.data());
    case Kind::Buffer: return store(descriptor.data(), describe_memory(memory->address, memory->range));
    case Kind::TexelBuffer:
      if (memory->address == 0) return;
      return store(
          descriptor.data(),
          texture::describe_texel_buffer(memory->format, reinterpret_cast<std::byte*>(memory->address), memory->range));
    case Kind::Structure: return store(descriptor.data(), spirv::BufferDescriptor{info.data.accelerationStructure});
    case Kind::InlineBlock: fail_invalid("an inline uniform block has no descriptor");
  }
}

}  // namespace scoria::api
