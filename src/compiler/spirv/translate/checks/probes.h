#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "compiler/spirv/translate/translator.h"
#include "runtime/probe.h"

namespace scoria::spirv {

// What is known about the indices that led to a pointer. They are checked where it is used, as only that is an error.
struct IndexChain {
  struct Index {
    ir::U32 value;
    uint32_t length = 0;
  };

  Id variable = 0;
  std::vector<Index> indices;
  bool is_non_uniform = false;  // some part of the chain is decorated so
};

// Emits the log entries of a shader's probes (runtime/probe.h). While it exists, the translator points to it.
class Probes {
 public:
  static bool are_needed(const Translator& translator);

  // Emits the entries that begin a subgroup.
  explicit Probes(Translator& translator);
  ~Probes() { translator_.set_probes(nullptr); }
  Probes(const Probes&) = delete;
  Probes& operator=(const Probes&) = delete;

  void end();

  // Emits the probe for the current instruction, in the active lanes where the condition holds and that are no helpers.
  void emit(const runtime::Probe& probe, std::span<const ir::Value> values = {}, const ir::Bool& condition = true);
  // For a probe that orders accesses, in the logs where it can matter. `memory` is that of an atomic.
  void emit_ordering(const runtime::Probe& probe, std::optional<Space> memory = std::nullopt);
  // For one of the workgroup.
  void emit_barrier();

  // By Operand::pointer, which copies and calls pass on unchanged.
  std::unordered_map<const Pointer*, IndexChain>& chains() { return chains_; }

 private:
  void begin();
  uint32_t index_of(runtime::Probe probe);
  void log(const ir::LogEntry& entry, const ir::Bool& condition, std::span<const ir::Value> values);
  void drain(uint32_t log_names);

  Translator& translator_;
  ir::Address key_;
  std::optional<ir::Var<ir::U32>> barriers_;
  // The trial has to assume all three.
  bool uses_workgroup_log_;
  bool has_atomics_;
  bool has_fences_;
  std::unordered_map<const Pointer*, IndexChain> chains_;
};

runtime::ProbedBinding probed_binding(const Binding& binding);

// Adds the inputs that tell the stage's invocations apart.
void imply_probe_inputs(Interface& interface, ShaderStage stage);

// After the trial. Null if the shader has no probes.
std::shared_ptr<const runtime::ProbeTable> make_probe_table(const Specialised& shader);

}  // namespace scoria::spirv
