#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "api/harness.h"
#include "api/harness/extended_gpu.h"
#include "gpu/heaps.h"

namespace scoria::test {

using Words = std::vector<uint32_t>;

inline constexpr uint32_t kStride = Heaps::kResourceStride;

// A device with descriptor heaps and untyped pointers, which are newer than the validation layer.
class HeapGpu : public ExtendedGpu {
 public:
  explicit HeapGpu(const std::vector<Extension>& further = {});

  // Binds the heaps, pushes the data and runs one workgroup.
  template <class Data>
  void dispatch(const Pipeline& pipeline, const Data& data) {
    run([&](Commands commands) {
      heaps.bind(commands);
      heaps.push(commands, data);
      commands.dispatch(pipeline);
    });
  }

  // One R32_UINT texel.
  Image texel(uint32_t value) { return image({.format = VK_FORMAT_R32_UINT}, Words{value}); }

  Heaps heaps{*this};
};

// To the descriptors from that slot on.
Mapping at_slot(uint32_t binding, uint32_t slot, uint32_t binding_count = 1);

// A compute shader in SPIR-V assembly, which may use the instructions of the two extensions although Debian's assembler
// lacks them. heap_gpu.cpp has the types and constants that all such shaders get, and %lane, the invocation's index.
struct Assembly {
  std::string capabilities;
  std::string variables;  // the global ones that it uses
  std::string decorations;
  std::string declarations;
  std::string body;
  uint32_t invocations = 1;
};
Spirv assemble_compute(const Assembly& parts);

}  // namespace scoria::test
