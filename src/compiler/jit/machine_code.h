#pragma once

#include <cstddef>
#include <span>

#include "compiler/ir/program.h"
#include "platform/os/mapping.h"

namespace scoria::jit {

// Compiled code in pages of its own, which are never writable and executable at once.
class MachineCode {
 public:
  // Throws Error if the system has no such pages to give.
  explicit MachineCode(std::span<const std::byte> code);
  MachineCode(const MachineCode&) = delete;
  MachineCode& operator=(const MachineCode&) = delete;

  ir::EntryPoint entry() const { return reinterpret_cast<ir::EntryPoint>(pages_.data() + kLeadBytes); }
  std::span<const std::byte> bytes() const { return {pages_.data() + kLeadBytes, size_bytes_}; }

 private:
  // Padding before the code, as sanitizers read the bytes before a function that is called through a pointer. Its size
  // keeps the code aligned.
  static constexpr size_t kLeadBytes = 64;

  os::Mapping pages_;
  size_t size_bytes_;
};

}  // namespace scoria::jit
