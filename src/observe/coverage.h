// The block counts of all the process's shader modules, for scoria-run --coverage. A module counts from its creation,
// so that one which never runs shows too. Thread-safe. A failure to write is logged once and ends the coverage.

#pragma once

#include <span>

#include "base/function_ref.h"
#include "base/hash.h"
#include "observe/coverage_record.h"
#include "runtime/shader_info.h"

namespace scoria::observe {

// Calls `describe` unless the module is known. A record with no files is left out.
void add_covered_module(const Hash128& module_hash, FunctionRef<CoverageRecord()> describe);

// `counts` has an element for each of the shader's runs.
void add_coverage(const runtime::ShaderInfo& shader, std::span<const runtime::RunCount> counts);

// Brings the file up to date.
void save_coverage();

}  // namespace scoria::observe
