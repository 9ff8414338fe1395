#pragma once

#include <cstddef>
#include <span>

#include "compiler/ir/program.h"

namespace scoria::jit {

// Compiled code in pages of its own, which are never writable and executable at once.
class MachineCode {
 public:
  // Throws Error if the system has no such pages to give.
  explicit MachineCode(std::span<const std::byte> code);
  ~MachineCode();
  MachineCode(const MachineCode&) = delete;
  MachineCode& operator=(const MachineCode&) = delete;

  ir::EntryPoint entry() const { return reinterpret_cast<ir::EntryPoint>(mapping_ + kLeadBytes); }
  std::span<const std::byte> bytes() const { return {mapping_ + kLeadBytes, size_bytes_}; }

 private:
  // Sanitisers read the bytes before a function that is called through a pointer. A multiple of any alignment in use.
  static constexpr size_t kLeadBytes = 64;

  std::byte* mapping_;
  size_t size_bytes_;
};

}  // namespace scoria::jit
