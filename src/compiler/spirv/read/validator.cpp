#include "compiler/spirv/read/validator.h"

#include <charconv>
#include <string>
#include <string_view>

#include "base/escape.h"
#include "base/log.h"
#include "compiler/spirv/read/grammar_names.h"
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

// The name of the capability, if the finding is only that the validator is older than it. Otherwise empty.
std::string newer_capability(std::string_view finding) {
  constexpr std::string_view kUnknown = "Invalid capability operand: ";
  if (!finding.starts_with(kUnknown)) return {};
  uint32_t number = 0;
  std::from_chars(finding.data() + kUnknown.size(), finding.data() + finding.size(), number);
  const std::string name = name_of(NameKind::Capability, number);
  return name != std::to_string(number) ? name : std::string();
}

}  // namespace

void log_findings(const void* code, size_t size_bytes) {
  static const ValidateFunction validate = load_validator();
  if (validate == nullptr || code == nullptr) return;
  char finding[1000] = {};
  validate(static_cast<const uint32_t*>(code), size_bytes / sizeof(uint32_t), finding, sizeof finding);
  if (const std::string capability = newer_capability(finding); !capability.empty()) {
    return log(LogLevel::Info, "the SPIR-V validator is too old for a module with the capability %s",
               capability.c_str());
  }
  if (finding[0] != 0)
    log(LogLevel::Warn, LogTopic::Validation, "the SPIR-V validator objects to a module: %s",
        printable(finding).c_str());
}

}  // namespace scoria::spirv
