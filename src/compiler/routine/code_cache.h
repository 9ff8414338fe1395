#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "base/hash.h"

namespace scoria::routine {

// Machine code as the compiler gave it: position-independent, with its entry point first.
using CodeBytes = std::shared_ptr<const std::vector<std::byte>>;

// Names this build of the driver and the instruction set in use: VkPhysicalDeviceProperties::pipelineCacheUUID.
// Does not load the compiler.
Hash128 code_identity();

// What a VkPipelineCache holds: machine code, and the keys of the pipelines it has seen. Thread-safe.
class CodeCache {
 public:
  CodeBytes find(Hash128 key) const;
  void add(Hash128 key, std::span<const std::byte> code);

  // For creation feedback. Gives whether the pipeline was known already.
  bool note_pipeline(Hash128 key);

  void merge(const CodeCache& other);

  // Ignores whatever is truncated, damaged or from another build or instruction set.
  void load(std::span<const std::byte> data);
  size_t saved_size_bytes() const;

  struct Saved {
    size_t size_bytes = 0;
    bool complete = true;
  };
  // Writes as many whole entries as fit.
  Saved save(std::span<std::byte> data) const;

 private:
  bool insert(Hash128 key, std::span<const std::byte> code);

  mutable std::mutex mutex_;
  std::map<Hash128, CodeBytes> entries_;  // a pipeline's has no bytes
};

}  // namespace scoria::routine
