#pragma once

#include "api/device/object.h"
#include "compiler/texture/view.h"

namespace scoria::api {

class Device;

// An image view keeps a copy. A sampler ignores its own, as it must be identical to that of the view it is used with.
class YcbcrConversion : public ObjectOf<VkSamplerYcbcrConversion> {
 public:
  YcbcrConversion(Device& device, const VkSamplerYcbcrConversionCreateInfo& info);

  const texture::YcbcrConversion& conversion() const { return conversion_; }

 private:
  texture::YcbcrConversion conversion_;
};

}  // namespace scoria::api
