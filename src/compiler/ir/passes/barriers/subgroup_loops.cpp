// Turns a vectorised routine for one subgroup, with barriers, into one for a whole workgroup, with none. Each phase
// becomes a loop over the subgroups, and what is common to them all runs once, before the loop.
//
//   Before                        After
//   %1 = load subgroup            for s in subgroups
//   %2 = load <f32> ... %1          %2 = load <f32> ... s
//   store shared ... %1, %2         store shared ... s, %2
//                                   store frame of s, %2
//   suspend                       end
//   %3 = load f32 shared, 0       %3 = load f32 shared, 0
//                                 for s in subgroups
//   store ... (fdiv %2, %3)         store ... (fdiv (load frame of s), %3)
//                                 end

#include <bit>
#include <map>
#include <utility>

#include "compiler/ir/emitter.h"
#include "compiler/ir/evaluate.h"
#include "compiler/ir/passes/barriers/subgroup_frame.h"
#include "compiler/ir/passes/passes.h"
#include "compiler/ir/passes/state_layout.h"
#include "compiler/ir/traits.h"

namespace scoria::ir {
namespace {

// For all subgroups together. It keeps the result far below the limit on a state.
constexpr uint64_t kMaxPrivateBytes = uint64_t{32} << 20;

class PhaseLooper {
 public:
  PhaseLooper(const Function& function, const PhaseAnalysis& phases, const SubgroupFrame& frame, uint32_t subgroups)
      : in_(function),
        structure_(function),
        phases_(phases),
        frame_(frame),
        subgroups_(subgroups),
        out_(function.empty_copy()),
        moved_(function.size(), kNoId) {
    Function& out = out_.function();
    out.lane_constants = function.lane_constants;
    out.scratch_bytes = subgroups * frame.size_bytes();
    out.variables = function.variables;
    for (Variable& variable : out.variables) variable.length *= variable.is_array ? subgroups : 1;
  }

  Function run() {
    for (const Phase& phase : phases_.phases()) {
      bool has_own_work = false;
      for (Id id = phase.first; id < phase.end; ++id) {
        has_own_work |= stays_in_place(id);
        if (!phases_.is_common(id)) continue;
        const uint32_t copies = in_[id].op == Op::Count ? subgroups_ : 1;
        for (uint32_t copy = 0; copy < copies; ++copy) moved_[id] = out_.copy(in_, id, moved_);
      }
      if (has_own_work) emit_loop(phase);
      if (phase.end < in_.size() && in_[phase.end].op != Op::Suspend)
        moved_[phase.end] = out_.copy(in_, phase.end, moved_);
    }
    return out_.finish();
  }

 private:
  // A scalar variable of the subgroup, as the current phase holds it.
  struct Local {
    uint32_t variable = 0;
    bool is_set = false;
  };

  // The other instructions run before the loop, or where they are needed, or not at all.
  bool stays_in_place(Id id) const {
    const Carriage carriage = frame_.carriage(id);
    return !phases_.is_common(id) && !phases_.loads_subgroup_index(id) && in_[id].op != Op::Suspend &&
           (carriage == Carriage::None || carriage == Carriage::Saved);
  }

  Id number(uint64_t value) { return out_.constant(Type::I32, value); }
  Id widened(Id uniform, bool varying) {
    return varying ? out_.emit({.op = Op::Splat, .type = out_.type_of(uniform), .varying = true}, {uniform}) : uniform;
  }

  void emit_loop(const Phase& phase) {
    const uint32_t counter = out_.add_variable({.type = Type::I32});
    out_.set(counter, number(0));
    loop_ = out_.begin(Op::Loop);
    const Id count = out_.get(counter);
    // The mask changes nothing, but tells the back end how small offsets are.
    subgroup_ = out_.emit(Op::And, Type::I32, {count, number(std::bit_ceil(subgroups_) - 1)});
    load_variables(phase);
    if (phase.is_left_early) exit_ = out_.begin(Op::Block);
    for (Id id = phase.first; id < phase.end; ++id) {
      if (stays_in_place(id)) copy(id);
    }
    if (phase.is_left_early) out_.end();
    for (const auto& [variable, local] : locals_) {
      if (local.is_set && frame_.is_live_after(variable, phase)) {
        save(frame_.offset_of_variable(variable), out_.get(local.variable));
      }
    }
    const Id next = out_.emit(Op::Add, Type::I32, {count, number(1)});
    out_.begin(Op::If, {out_.emit(Op::Eq, Type::Bool, {next, number(subgroups_)})});
    out_.break_to(loop_);
    out_.end();
    out_.set(counter, next);
    out_.end();
  }

  void load_variables(const Phase& phase) {
    locals_.clear();
    for (Id id = phase.first; id < phase.end; ++id) {
      const auto index = static_cast<uint32_t>(in_[id].imm);
      if (class_of(in_[id].op) != OpClass::Variable || !stays_in_place(id) || in_.variables[index].is_array) continue;
      const auto [local, is_first] = locals_.try_emplace(index);
      local->second.is_set |= in_[id].op == Op::Set;
      if (!is_first) continue;
      const Variable& variable = in_.variables[index];
      local->second.variable = out_.add_variable(variable);
      const bool is_overwritten = in_[id].op == Op::Set && phases_.is_top_level(id) && !phase.is_left_early;
      if (is_overwritten || !frame_.is_live_before(index, phase)) continue;
      out_.set(local->second.variable, restore(frame_.offset_of_variable(index), variable.type, variable.varying));
    }
  }

  void copy(Id id) {
    // All that a construct needs is fetched before it: so it is in scope in each arm, and not fetched in each
    // iteration.
    if (phases_.is_top_level(id)) {
      const Id last = opens_construct(in_[id].op) ? structure_.end(id) : id;
      for (Id user = id; user <= last; ++user) {
        for (const Id operand : in_.operands(user)) {
          if (operand < id || !stays_in_place(operand)) fetch(operand);
        }
      }
    }
    if (phases_.leaves_phase(id)) return out_.break_to(exit_);
    moved_[id] = class_of(in_[id].op) == OpClass::Variable ? copy_variable_access(id) : out_.copy(in_, id, moved_);
    if (frame_.carriage(id) != Carriage::Saved) return;
    save(frame_.offset_of_value(id), moved_[id]);
    fetched_in_[id] = loop_;
  }

  // Each subgroup has a stretch of every array.
  Id copy_variable_access(Id id) {
    Instruction instruction = in_[id];
    Operands operands;
    for (const Id operand : in_.operands(id)) operands.push_back(moved_[operand]);
    const Variable& variable = in_.variables[instruction.imm];
    if (!variable.is_array) {
      instruction.imm = locals_.at(static_cast<uint32_t>(instruction.imm)).variable;
      return out_.emit(instruction, operands);
    }
    Id& element = operands[instruction.op == Op::Get ? 0 : 1];
    const bool varying = out_.function()[element].varying;
    const auto apply = [&](Op op, Id uniform) {
      element = out_.emit({.op = op, .type = Type::I32, .varying = varying}, {element, widened(uniform, varying)});
    };
    apply(Op::MinU, number(variable.length - 1));
    apply(Op::Add, out_.emit(Op::Mul, Type::I32, {subgroup_, number(variable.length)}));
    return out_.emit(instruction, operands);
  }

  // Makes moved_[value] hold it, for the current subgroup.
  void fetch(Id value) {
    const Carriage carriage = frame_.carriage(value);
    if (carriage == Carriage::None || std::exchange(fetched_in_[value], loop_) == loop_) return;
    const Instruction& instruction = in_[value];
    if (carriage != Carriage::Recomputed) {
      moved_[value] = restore(frame_.offset_of_value(value), instruction.type, instruction.varying);
    } else if (instruction.op == Op::Result) {
      moved_[value] = subgroup_;
    } else if (instruction.op == Op::Scratch) {
      const Id offset = out_.emit(Op::ZeroExtend, Type::I64, {in_frame(frame_.scratch_offset() + instruction.imm)});
      moved_[value] = out_.emit(Op::Add, Type::I64, {out_.emit(Op::Scratch, Type::I64), offset});
    } else {
      for (const Id operand : in_.operands(value)) fetch(operand);
      moved_[value] = out_.copy(in_, value, moved_);
    }
  }

  Id in_frame(uint64_t offset) {
    const Id start = out_.emit(Op::Mul, Type::I32, {subgroup_, number(frame_.size_bytes())});
    return out_.emit(Op::Add, Type::I32, {start, number(offset)});
  }

  Id access_frame(uint32_t offset, Type type, bool varying, Id stored) {
    Access access = private_access(type);
    if (varying) {
      access.run = static_cast<uint8_t>(in_.lanes);
      access.stride_bytes = access.component_bytes;
    }
    Operands operands = {out_.emit(Op::Scratch, Type::I64), in_frame(offset), number(0),
                         out_.constant(Type::Bool, kTrue)};
    if (stored != kNoId) operands.push_back(stored);
    return out_.emit(
        {.op = stored != kNoId ? Op::Store : Op::Load, .varying = varying, .imm = std::bit_cast<uint64_t>(access)},
        operands);
  }

  void save(uint32_t offset, Id value) {
    const Type type = out_.type_of(value);
    const bool varying = out_.function()[value].varying;
    if (type == Type::Bool) {
      value = out_.emit({.op = Op::Select, .type = Type::I32, .varying = varying},
                        {value, widened(number(UINT32_MAX), varying), widened(number(0), varying)});
    }
    access_frame(offset, type, varying, value);
  }

  Id restore(uint32_t offset, Type type, bool varying) {
    const Id load = access_frame(offset, type, varying, kNoId);
    const Id value = out_.emit({.op = Op::Result, .type = private_access(type).type, .varying = varying}, {load});
    if (type != Type::Bool) return value;
    return out_.emit({.op = Op::LtS, .type = Type::Bool, .varying = varying}, {value, widened(number(0), varying)});
  }

  const Function& in_;
  const Structure structure_;
  const PhaseAnalysis& phases_;
  const SubgroupFrame& frame_;
  uint32_t subgroups_;
  Emitter out_;
  std::vector<Id> moved_;
  std::vector<Id> fetched_in_ = std::vector<Id>(in_.size(), kNoId);  // the last loop in which moved_ held the value

  // Of the current phase.
  Id loop_ = kNoId;
  Id exit_ = kNoId;
  Id subgroup_ = kNoId;
  std::map<uint32_t, Local> locals_;
};

}  // namespace

bool loop_over_subgroups(Function& function, const Subgroups& subgroups) {
  // Callees keep variables in the scratch area, of which there would have to be one for each subgroup.
  if (subgroups.count == 1 || !function.contains(Op::Suspend) || function.contains(Op::Invoke)) return false;
  function = remove_dead_code(function);
  const Structure structure(function);
  const PhaseAnalysis phases(function, structure, subgroups);
  if (!phases.subgroups_agree()) return false;
  const StateLayout layout = lay_out_state(function);
  if (uint64_t{layout.size_bytes} * subgroups.count > kMaxPrivateBytes) return false;
  function = PhaseLooper(function, phases, SubgroupFrame(function, phases, layout), subgroups.count).run();
  return true;
}

}  // namespace scoria::ir
