#pragma once

#include <vector>

#include "compiler/spirv/heap_mapping.h"

namespace scoria::api {

class Device;

// Those of the VkShaderDescriptorSetAndBindingMappingInfoEXT in a shader's chain, if it has one.
std::vector<spirv::HeapMapping> heap_mappings_of(Device& device, const void* chain);

}  // namespace scoria::api
