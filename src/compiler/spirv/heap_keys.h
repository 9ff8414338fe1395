#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "compiler/spirv/heap_mapping.h"
#include "compiler/spirv/resources.h"

namespace scoria::runtime {
struct HeapTables;
}

namespace scoria::spirv {

// An image, texel buffer or sampler in a heap whose state goes into the shader's key (Shader::read_key).
struct HeapKeySource {
  HeapResource resource = HeapResource::Image;
  std::optional<HeapPlace> place;  // none: the usual key of the class
  uint32_t traits = 0;
  uint32_t image_class = 0;

  auto operator<=>(const HeapKeySource&) const = default;
};

// Finds the descriptor as translate/memory/heap_access.cpp has shaders do, and writes its key to the start of `key`.
void read_heap_key(const HeapKeySource& source, const Resources& resources, const runtime::HeapTables& tables,
                   std::span<uint32_t> key);

}  // namespace scoria::spirv
