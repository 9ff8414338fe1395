#include "compiler/jit/machine_code.h"

#include <sys/mman.h>

#include <cerrno>
#include <cstring>

#include "base/error.h"

namespace scoria::jit {

MachineCode::MachineCode(std::span<const std::byte> code) : size_bytes_(code.size()) {
  void* pages = mmap(nullptr, kLeadBytes + size_bytes_, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (pages == MAP_FAILED) fail(VK_ERROR_OUT_OF_HOST_MEMORY, "no memory for machine code");
  mapping_ = static_cast<std::byte*>(pages);
  std::memcpy(mapping_ + kLeadBytes, code.data(), size_bytes_);
  if (mprotect(pages, kLeadBytes + size_bytes_, PROT_READ | PROT_EXEC) != 0) {
    const int reason = errno;
    munmap(pages, kLeadBytes + size_bytes_);
    fail_unsupported("the system does not let machine code run: %s", std::strerror(reason));
  }
}

MachineCode::~MachineCode() { munmap(mapping_, kLeadBytes + size_bytes_); }

}  // namespace scoria::jit
