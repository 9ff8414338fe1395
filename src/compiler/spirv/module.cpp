#include "compiler/spirv/module.h"

#include "base/error.h"
#include "base/settings.h"
#include "compiler/spirv/limits.h"
#include "compiler/spirv/read/binary.h"
#include "compiler/spirv/read/coverage_map.h"
#include "compiler/spirv/read/validator.h"
#include "observe/coverage.h"

namespace scoria::spirv {

Module::Module(const void* code, size_t size_bytes) {
  if (settings().check_spirv && size_bytes <= kMaxModuleBytes) log_findings(code, size_bytes);
  try {
    binary_ = std::make_unique<Binary>(code, size_bytes);
  } catch (const Error& error) {
    fail(error.result(), "SPIR-V module refused: %s", error.what());
  }
  hash_ = hash128(words().data(), words().size_bytes());
  if (!settings().coverage_file.empty()) observe::add_covered_module(hash_, [&] { return coverage_map(*binary_); });
}

Module::~Module() = default;

std::span<const uint32_t> Module::words() const { return binary_->words(); }

}  // namespace scoria::spirv
