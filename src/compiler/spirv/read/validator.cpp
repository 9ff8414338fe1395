#include "compiler/spirv/read/validator.h"

#include "base/escape.h"
#include "base/log.h"
#include "platform/os/library.h"

namespace scoria::spirv {
namespace {

ValidateFunction load_validator() {
  const os::Library library = os::Library::load(os::path_beside_driver("libscoria_validator.so"));
  const auto function = library.find<ValidateFunction>("scoria_validate");
  if (function == nullptr) {
    log(LogLevel::Warn, "SCORIA_CHECK=spirv has no validator: %s", os::Library::last_error().c_str());
  }
  return function;
}

}  // namespace

void log_findings(const void* code, size_t size_bytes) {
  static const ValidateFunction validate = load_validator();
  if (validate == nullptr || code == nullptr) return;
  char finding[1000] = {};
  validate(static_cast<const uint32_t*>(code), size_bytes / sizeof(uint32_t), finding, sizeof finding);
  if (finding[0] != 0)
    log(LogLevel::Warn, LogTopic::Validation, "the SPIR-V validator objects to a module: %s",
        printable(finding).c_str());
}

}  // namespace scoria::spirv
