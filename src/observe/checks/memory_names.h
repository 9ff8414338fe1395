// Which buffer or image an address belongs to, for findings. Thread-safe.

#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "base/debug_name.h"

namespace scoria::observe {

// A member of each buffer and image. It costs nothing unless a check with findings is on.
class MemoryName {
 public:
  MemoryName() = default;
  ~MemoryName();
  MemoryName(const MemoryName&) = delete;
  MemoryName& operator=(const MemoryName&) = delete;

  // `kind` is "buffer" or "image". It may be called for each plane.
  void bind(const char* kind, const DebugName& name, const void* memory, uint64_t size_bytes);

 private:
  bool is_bound_ = false;
};

struct MemoryDescription {
  std::string text;                // as in `buffer "particles" at offset 64`
  std::vector<std::string> names;  // for suppressions
};

MemoryDescription describe_memory(uint64_t address);

}  // namespace scoria::observe
