#pragma once

#include "api/device/object.h"
#include "compiler/texture/descriptor.h"

namespace scoria::api {

class Device;

class Sampler : public ObjectOf<VkSampler> {
 public:
  Sampler(Device& device, const VkSamplerCreateInfo& info);

  // It points to nothing, so a copy outlives the sampler.
  const texture::SamplerDescriptor& descriptor() const { return descriptor_; }

 private:
  texture::SamplerDescriptor descriptor_;
};

}  // namespace scoria::api
