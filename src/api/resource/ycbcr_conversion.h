#pragma once

#include "api/device/object.h"
#include "compiler/texture/view.h"

namespace scoria::api {

class Device;

// Views take a copy. Samplers need none, as a sampler and its view always have equal conversions.
class YcbcrConversion : public ObjectOf<VkSamplerYcbcrConversion> {
 public:
  YcbcrConversion(Device& device, const VkSamplerYcbcrConversionCreateInfo& info);

  const texture::YcbcrConversion& conversion() const { return conversion_; }

 private:
  texture::YcbcrConversion conversion_;
};

}  // namespace scoria::api
