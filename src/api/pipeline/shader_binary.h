#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "compiler/spirv/heap_mapping.h"
#include "compiler/spirv/module.h"
#include "vulkan_additions.h"

namespace scoria::api {

// What a shader object is made from, besides its layouts and flags.
struct ShaderSource {
  std::shared_ptr<const spirv::Module> module;
  std::string entry_point;
  std::vector<VkSpecializationMapEntry> constant_entries;
  std::vector<std::byte> constant_data;
  std::vector<spirv::HeapMapping> heap_mappings;
};

// The binary form of a shader object is its source with a checksum: machine code depends on state that only a draw
// knows, and has its own caches.
std::vector<std::byte> write_shader_binary(const ShaderSource& source);

// Throws Error with VK_INCOMPATIBLE_SHADER_BINARY_EXT for anything that the function above did not write.
ShaderSource read_shader_binary(std::span<const std::byte> binary);

}  // namespace scoria::api
