#pragma once

#include "api/device/object.h"
#include "compiler/texture/descriptor.h"

namespace scoria::api {

class Device;

class BufferView : public ObjectOf<VkBufferView> {
 public:
  BufferView(Device& device, const VkBufferViewCreateInfo& info);

  const texture::ImageDescriptor& descriptor() const { return descriptor_; }

 private:
  texture::ImageDescriptor descriptor_;
};

}  // namespace scoria::api
