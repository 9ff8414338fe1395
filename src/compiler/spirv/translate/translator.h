#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <unordered_map>

#include "compiler/ir/builder.h"
#include "compiler/spirv/environment.h"
#include "compiler/spirv/translate/memory/pointer.h"
#include "compiler/spirv/translate/specialised.h"

namespace scoria::spirv {

class Matrices;
class Probes;

// Each shader is first translated as a trial (trial.h), which fills in its Usage. The later translations only read
// that.
struct Trial {
  Usage& usage;
  const ResourceLayout& layout;
  std::span<const HeapMapping> heap_mappings;
};

// The state that all parts of one translation of a shader share.
class Translator : public Values {
 public:
  Translator(const Specialised& shader, ir::Builder& builder, Environment& environment, std::span<const uint32_t> key,
             const Trial* trial);

  const Specialised& shader() const { return shader_; }
  const Usage& usage() const { return shader_.usage; }
  ir::Builder& builder() const { return builder_; }
  Environment& environment() const { return environment_; }
  std::span<const uint32_t> key() const { return key_; }
  const Trial* trial() const { return trial_; }
  // Null unless the shader is translated with checks or printing.
  Probes* probes() const { return probes_; }
  void set_probes(Probes* probes) { probes_ = probes; }
  // Null unless the module has cooperative matrices.
  Matrices* matrices() const { return matrices_; }
  void set_matrices(Matrices* matrices) { matrices_ = matrices; }

  // Inlines a function that the current instruction names, and that returns a scalar.
  ir::Value call_back(Id function, std::span<const Operand> arguments);
  bool is_in_callback() const { return is_in_callback_; }
  std::vector<const Type*> parameter_types(Id function) const;
  using Inliner = std::function<Operand(Id function, std::span<const Operand> arguments)>;
  void set_inliner(Inliner inliner) { inliner_ = std::move(inliner); }
  // In a trial, sets that flag of the reflection.
  void reflect(bool Reflection::* flag) const;

  // The instruction being translated.
  Site site() const { return site_; }
  // Makes it the current one, and counts it towards the limits.
  void begin_instruction(Instruction instruction);
  // Counts a Function, Private or Output variable towards the limits.
  void count_private_variable(const Type& type);
  // The entry of the context's cache of allocations for the next access through a device address. They take turns.
  uint32_t next_allocation_entry();
  // The constant arrays that are indexed at run time, by the id of the constant, so that all uses share one copy.
  std::unordered_map<Id, Pointer>& tables() { return tables_; }

  // A value that nothing is known about, for a trial to use in place of an input.
  ir::Value unknown(ir::Type type);
  ir::Memory resources() const { return ir::Memory::constant(environment_.resources()); }
  ir::Memory context() const { return {builder_.context(), ir::kAlwaysReadable, {}}; }
  // The shader's slot in its runtime::ShaderSet.
  ir::U32 slot() const;
  // In a ray stage: the one runtime::RayBlock that all its OpTraceRayKHR share.
  const ir::Address& ray_block() const { return ray_block_; }
  // Takes an index in Interface::words. In a trial, marks the word as accessed.
  const IoWord& access_word(uint32_t word) const;
  ir::Value implied_input(BuiltIn built_in, uint32_t component = 0) const;

  ir::Bool is_helper() const;
  // Runs the body in the lanes that may write memory.
  void unless_helper(FunctionRef<void()> body) const;
  // Marks the active lanes as discarded. Demoted lanes go on running, as helpers.
  void discard(bool demotes);
  ir::Bool is_discarded() const { return discarded_ ? discarded_->get() : ir::Bool(false); }

 private:
  Operand materialise(Id id) override;

  const Specialised& shader_;
  ir::Builder& builder_;
  Environment& environment_;
  std::span<const uint32_t> key_;
  const Trial* trial_;
  Probes* probes_ = nullptr;
  Matrices* matrices_ = nullptr;
  Inliner inliner_;
  bool is_in_callback_ = false;
  std::optional<ir::Var<ir::Bool>> discarded_;
  std::unordered_map<Id, Pointer> tables_;
  ir::Address ray_block_;
  Site site_ = 0;
  Budget inlined_instructions_;
  Budget ir_instructions_;
  uint32_t counted_ir_instructions_;
  uint64_t private_bytes_ = 0;
  uint32_t allocation_entries_ = 0;
  uint32_t unknown_count_ = 0;
};

}  // namespace scoria::spirv
