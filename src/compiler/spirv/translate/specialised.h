#pragma once

#include <optional>
#include <string>
#include <vector>

#include "compiler/spirv/read/counted_runs.h"
#include "compiler/spirv/read/interface.h"
#include "compiler/spirv/shader.h"
#include "compiler/spirv/translate/constants.h"
#include "compiler/spirv/translate/matrix/lifetimes.h"
#include "compiler/spirv/translate/usage.h"
#include "compiler/spirv/translate/values.h"

namespace scoria::spirv {

// Which accesses through descriptors are reported when they are out of range.
struct BoundsReports {
  bool uniform_buffers = false;
  bool storage_buffers = false;
  bool null_descriptors = false;
};

// All that a module declares, as one entry point with one specialisation sees it.
struct Specialised {
  Specialised(const Module& module, const ShaderInfo& info);

  // Sets that mode while the declarations are still being read, from those so far.
  void read_workgroup_size();

  const Binary& binary;
  ShaderStage stage;
  std::string entry_point;
  uint32_t subgroup_size;
  bool is_instrumented;
  bool view_is_device_index;
  bool has_sparse_residency;
  BoundsReports bounds_reports;
  const runtime::HeapTables* heap_tables;  // null unless it uses descriptor heaps
  Hash128 identity;                        // of the module, the entry point and the specialisation constants

  Id function = 0;
  ExecutionModes modes;
  FloatModes float_modes;
  TypeTable types;
  Values constants;
  Interface interface;
  std::vector<Instruction> private_variables;  // of the module, as opposed to a function
  std::vector<Id> incoming_payloads;           // of a ray stage; they and its hit attributes are private variables too
  Id hit_attributes = 0;
  bool workgroup_has_layout = false;     // SPV_KHR_workgroup_memory_explicit_layout
  uint32_t aliased_workgroup_bytes = 0;  // of its largest block that is decorated Aliased
  std::optional<CountedRuns> counted_runs;
  std::optional<MatrixLifetimes> matrix_lifetimes;  // if the module has cooperative matrices

  Usage usage;

 private:
  Instruction find_entry_point() const;
  void declare_all(const VkSpecializationInfo* specialisation);
  void declare(Instruction instruction, const Specialisation& specialisation);
  void declare_variable(Instruction instruction);
  void finish_modes();
  void apply_size_constant();

  bool has_read_workgroup_size_ = false;
};

}  // namespace scoria::spirv
