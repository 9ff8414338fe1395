#pragma once

#include <cstddef>
#include <cstdint>

namespace scoria::spirv {

// For SCORIA_CHECK=spirv: logs what the validator of SPIRV-Tools finds. Its verdict never refuses a module, as it may
// be older than the module's extensions.
void log_findings(const void* code, size_t size_bytes);

// The entry point of libscoria_validator.so. It writes the first finding, or an empty string, cut to fit.
using ValidateFunction = void (*)(const uint32_t* words, size_t count, char* finding, size_t finding_bytes) noexcept;

}  // namespace scoria::spirv
