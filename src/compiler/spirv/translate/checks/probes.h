#pragma once

#include <cstdint>
#include <memory>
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

// Emits the calls of a shader's probes (runtime/probe.h). While it exists, the translator points to it.
class Probes {
 public:
  static bool are_needed(const Translator& translator);

  // Emits Begin.
  explicit Probes(Translator& translator);
  ~Probes() { translator_.set_probes(nullptr); }
  Probes(const Probes&) = delete;
  Probes& operator=(const Probes&) = delete;

  void end() { call(runtime::ProbeTable::kEnd, true); }

  // Emits the probe for the current instruction, in the active lanes where the condition holds and that are no helpers.
  // `fill` emits the code that fills in the frame.
  void emit(runtime::Probe probe, const ir::Bool& condition, FunctionRef<void()> fill);
  void emit(const runtime::Probe& probe) {
    emit(probe, true, [] {});
  }

  // An I64 makes a wide row, and an I32 or an F32 a narrow one.
  void set_row(uint32_t row, const ir::Value& value) const;

  // By Operand::pointer, which copies and calls pass on unchanged.
  std::unordered_map<const Pointer*, IndexChain>& chains() { return chains_; }

 private:
  ir::U64 call(uint32_t probe, const ir::Bool& condition) const;

  Translator& translator_;
  ir::U64 subgroup_;
  std::unordered_map<const Pointer*, IndexChain> chains_;
};

runtime::ProbedBinding probed_binding(const Binding& binding);

// Adds the inputs that tell the stage's invocations apart.
void imply_probe_inputs(Interface& interface, ShaderStage stage);

// After the trial. Null if the shader has no probes.
std::shared_ptr<const runtime::ProbeTable> make_probe_table(const Specialised& shader);

}  // namespace scoria::spirv
