#include "api/resource/ycbcr_conversion.h"

#include "api/device/device.h"
#include "api/registry/entry_point.h"

namespace scoria::api {

YcbcrConversion::YcbcrConversion(Device&, const VkSamplerYcbcrConversionCreateInfo& info)
    : conversion_{info.ycbcrModel,    info.ycbcrRange,    info.components,
                  info.xChromaOffset, info.yChromaOffset, info.chromaFilter} {}

namespace {

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCreateSamplerYcbcrConversion,
                                 create_object<YcbcrConversion, VkSamplerYcbcrConversionCreateInfo>),
                    SCORIA_ENTRY(vkDestroySamplerYcbcrConversion, destroy_object<YcbcrConversion>))

}  // namespace
}  // namespace scoria::api
