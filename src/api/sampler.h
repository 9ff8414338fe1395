#pragma once

#include "api/object.h"
#include "texture/descriptor.h"

namespace scoria::api {

class Sampler : public ObjectOf<VkSampler, VK_OBJECT_TYPE_SAMPLER> {
 public:
  explicit Sampler(const VkSamplerCreateInfo& info);

  // It points to nothing, so a copy outlives the sampler.
  const texture::SamplerDescriptor& descriptor() const { return descriptor_; }

 private:
  texture::SamplerDescriptor descriptor_;
};

}  // namespace scoria::api
