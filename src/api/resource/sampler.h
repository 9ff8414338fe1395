#pragma once

#include "api/device/object.h"
#include "compiler/texture/descriptor.h"

namespace scoria::api {

class Device;

class Sampler : public ObjectOf<VkSampler> {
 public:
  Sampler(Device& device, const VkSamplerCreateInfo& info);

  // It holds no pointer, so a copy stays valid after the sampler is destroyed.
  const texture::SamplerDescriptor& descriptor() const { return descriptor_; }

 private:
  texture::SamplerDescriptor descriptor_;
};

}  // namespace scoria::api
