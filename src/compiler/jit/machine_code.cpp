#include "compiler/jit/machine_code.h"

#include <cstring>

#include "base/error.h"
#include "platform/os/file.h"

namespace scoria::jit {

MachineCode::MachineCode(std::span<const std::byte> code)
    : pages_(os::Mapping::zeros(kLeadBytes + code.size())), size_bytes_(code.size()) {
  if (!pages_) fail(VK_ERROR_OUT_OF_HOST_MEMORY, "no memory for machine code");
  std::memcpy(pages_.data() + kLeadBytes, code.data(), size_bytes_);
  if (!pages_.make_executable()) fail_unsupported("the system does not let machine code run: %s", os::last_error());
}

}  // namespace scoria::jit
