// How machine code is stored outside the process: on disk, and in the data of a VkPipelineCache.

#pragma once

#include <cstddef>
#include <optional>
#include <span>

#include "base/hash.h"

namespace scoria::routine {

struct CodeRecord {
  Hash128 key;
  std::span<const std::byte> code;

  size_t size_bytes() const;
  // `to` has room for size_bytes().
  void write(std::span<std::byte> to) const;

  // The record that `from` starts with; nothing if it is truncated, damaged, or from another build or instruction set.
  static std::optional<CodeRecord> read(std::span<const std::byte> from);
};

}  // namespace scoria::routine
