#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "base/hash.h"

namespace scoria::spirv {

class Binary;

// A SPIR-V module, copied and indexed once. Immutable, so any number of threads may use it.
class Module {
 public:
  // Takes either byte order. Throws Error, saying why, if the module is damaged.
  Module(const void* code, size_t size_bytes);
  ~Module();
  Module(const Module&) = delete;
  Module& operator=(const Module&) = delete;

  std::span<const uint32_t> words() const;
  Hash128 hash() const { return hash_; }
  const Binary& binary() const { return *binary_; }

 private:
  std::unique_ptr<const Binary> binary_;
  Hash128 hash_;
};

}  // namespace scoria::spirv
