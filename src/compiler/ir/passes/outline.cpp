// Moves each Define to a function of its own, so that no other pass sees more than one function at a time.
//
// The values and scalar variables that functions share become parameters and return values, so they stay in registers
// and can be uniform. Shared arrays move to the scratch area.
//
//   Before                       After
//   %1 = load ...                %1 = load ...
//   define                       set_parameter #1 %1
//     set $0 (add (get $0), %1)  set_parameter #0 (get $0)
//   end                          invoke @0
//   invoke @0                    set $0 (get_return #0)
//
//                                function @0
//                                  set_return #0 (add (get_parameter #0), (get_parameter #1))

#include <algorithm>
#include <bitset>
#include <map>
#include <utility>

#include "base/bits.h"
#include "base/error.h"
#include "compiler/ir/emitter.h"
#include "compiler/ir/evaluate.h"
#include "compiler/ir/passes/passes.h"
#include "compiler/ir/passes/state_layout.h"
#include "compiler/ir/traits.h"

namespace scoria::ir {
namespace {

// Each costs code at every call that may use it, so any further ones live in the scratch area.
constexpr uint32_t kMaxPassedVariables = 256;

class Outliner {
 public:
  explicit Outliner(const Function& function)
      : in_(function),
        variables_(function.variables.begin(), function.variables.end()),
        owner_(function.size()),
        variable_of_(function.size(), kNoId),
        moved_(function.size(), kNoId) {}

  Function run() {
    find_owners();
    find_sharing();
    place_variables();
    find_uses();
    open_function(kRoutine);
    clear_shared_memory();
    for (Id id = 0; id < in_.size(); ++id) copy(id);
    Function routine = out().finish();
    routine.scratch_bytes = in_.scratch_bytes + static_cast<uint32_t>(shared_bytes_);
    routine.callees = std::make_shared<const std::vector<Function>>(std::move(callees_));
    return routine;
  }

 private:
  // Functions are known by their Defines here, and the routine's own by this.
  static constexpr Id kRoutine = kNoId - 1;

  enum class Home : uint8_t { Local, Passed, Memory };

  struct VariableInfo {
    explicit VariableInfo(const Variable& variable) : declared(variable) {}
    Variable declared;
    Id first_user = kNoId;
    Home home = Home::Local;
    uint32_t place = kNoId;  // its new index, or its offset in memory
  };

  // The passed variables that a function, or one that it calls, uses and sets.
  struct Uses {
    std::bitset<kMaxPassedVariables> used;
    std::bitset<kMaxPassedVariables> set;
  };

  struct OpenFunction {
    Emitter out;
    std::map<uint64_t, uint64_t> tables;  // new offsets in Function::data, by old
  };

  Emitter& out() { return open_.back().out; }
  Id number(uint64_t value) { return out().constant(Type::I32, value); }
  bool ends_function(Id id) const { return in_[id].op == Op::End && in_[in_[id].imm].op == Op::Define; }
  bool is_foreign(Id value, Id user) const { return owner_[value] != owner_[user] && !is_leaf(in_[value].op); }

  void find_owners() {
    std::vector<Id> open = {kRoutine};
    for (Id id = 0; id < in_.size(); ++id) {
      const Instruction& instruction = in_[id];
      if (instruction.op == Op::Define) open.push_back(id);
      owner_[id] = open.back();
      if (instruction.op == Op::Data) table_starts_.push_back(instruction.imm);
      if (ends_function(id)) {
        defines_.push_back(open.back());
        open.pop_back();
      }
      const bool escapes =
          instruction.op == Op::Break && (owner_[instruction.imm] != owner_[id] || instruction.imm == owner_[id]);
      if (escapes || (instruction.op == Op::Suspend && owner_[id] != kRoutine)) {
        fail_invalid("control flow leaves a function by a %s", name(instruction.op));
      }
    }
    table_starts_.push_back(in_.data.size());
    std::ranges::sort(table_starts_);
  }

  void find_sharing() {
    for (Id id = 0; id < in_.size(); ++id) {
      if (class_of(in_[id].op) == OpClass::Variable) {
        VariableInfo& variable = variables_[in_[id].imm];
        if (variable.first_user == kNoId) variable.first_user = owner_[id];
        if (variable.first_user != owner_[id]) variable.home = Home::Passed;
      }
      for (const Id operand : in_.operands(id)) {
        if (!is_foreign(operand, id) || variable_of_[operand] != kNoId) continue;
        variable_of_[operand] = static_cast<uint32_t>(variables_.size());
        variables_.emplace_back(Variable{.type = in_[operand].type}).home = Home::Passed;
      }
    }
  }

  // The variables that carry values go first, as those are mostly uniform addresses.
  void place_variables() {
    for (size_t index = variables_.size(); index-- > 0;) {
      VariableInfo& variable = variables_[index];
      if (variable.home == Home::Local) continue;
      if (!variable.declared.is_array && passed_.size() < kMaxPassedVariables) {
        variable.place = static_cast<uint32_t>(passed_.size());
        passed_.push_back(variable.declared);
        continue;
      }
      variable.home = Home::Memory;
      variable.place = static_cast<uint32_t>(shared_bytes_);
      const uint64_t size = uint64_t{variable.declared.length} * in_.lanes * size_bytes(variable.declared.type);
      shared_bytes_ += align_up(size, uint64_t{in_.lanes} * sizeof(uint64_t));
      check_state_size(shared_bytes_);
    }
  }

  // A function is complete before any call of it, so one sweep is enough.
  void find_uses() {
    for (Id id = 0; id < in_.size(); ++id) {
      Uses& uses = uses_[owner_[id]];
      const auto note = [&](uint64_t variable, bool sets) {
        if (variables_[variable].home != Home::Passed) return;
        uses.used[variables_[variable].place] = true;
        if (sets) uses.set[variables_[variable].place] = true;
      };
      if (class_of(in_[id].op) == OpClass::Variable) note(in_[id].imm, in_[id].op == Op::Set);
      if (variable_of_[id] != kNoId) note(variable_of_[id], true);
      for (const Id operand : in_.operands(id)) {
        if (is_foreign(operand, id)) note(variable_of_[operand], false);
      }
      if (in_[id].op != Op::Invoke) continue;
      uses.used |= uses_[defines_[in_[id].imm]].used;
      uses.set |= uses_[defines_[in_[id].imm]].set;
    }
  }

  // A passed variable has the same index in every function, and that is also its position in a call.
  void write_slots(Op op, const std::bitset<kMaxPassedVariables>& variables, uint32_t callee) {
    for (uint32_t index = 0; index < passed_.size(); ++index) {
      if (!variables[index]) continue;
      out().emit(op, Type::Void, {out().get(index)}, std::bit_cast<uint64_t>(CallSlot{index, callee}));
    }
  }

  void read_slots(Op op, const std::bitset<kMaxPassedVariables>& variables) {
    for (uint32_t index = 0; index < passed_.size(); ++index) {
      if (!variables[index]) continue;
      out().set(index, out().emit(op, passed_[index].type, {}, std::bit_cast<uint64_t>(CallSlot{index})));
    }
  }

  void open_function(Id define) {
    open_.push_back({Emitter({.lanes = in_.lanes, .variables = passed_}), {}});
    if (define != kRoutine) read_slots(Op::GetParameter, uses_[define].used);
  }

  void close_function(Id define) {
    write_slots(Op::SetReturn, uses_[define].set, 0);
    callees_.push_back(out().finish());
    open_.pop_back();
  }

  // Each element has its lanes side by side, as in an array of the state.
  Operands element_place(uint32_t offset_bytes, uint32_t lane_bytes, Id element) {
    const Id first = out().emit(Op::Mul, Type::I32, {element, number(in_.lanes)});
    const Id index = out().emit(Op::Add, Type::I32, {first, out().emit(Op::LaneIndex, Type::I32)});
    const Id within = out().emit(Op::Mul, Type::I32, {index, number(lane_bytes)});
    return {out().emit(Op::Scratch, Type::I64, {}, in_.scratch_bytes),
            out().emit(Op::Add, Type::I32, {within, number(offset_bytes)}), number(0),
            out().constant(Type::Bool, kTrue)};
  }

  void clear_shared_memory() {
    if (shared_bytes_ == 0) return;
    const uint32_t counter = out().add_variable({.type = Type::I32});
    const Id loop = out().begin(Op::Loop);
    const Id row = out().get(counter);
    out().begin(Op::If, {out().emit(Op::LeU, Type::Bool, {number(shared_bytes_ / in_.lanes / 4), row})});
    out().break_to(loop);
    out().end();
    Operands operands = element_place(0, 4, row);
    operands.push_back(number(0));
    out().emit(Op::Store, Type::Void, operands, std::bit_cast<uint64_t>(private_access(Type::I32)));
    out().set(counter, out().emit(Op::Add, Type::I32, {row, number(1)}));
    out().end();
  }

  // A Get if there is no value, and otherwise a Set.
  Id access_memory(const VariableInfo& variable, Id value, Id element) {
    const Type type = variable.declared.type;
    const Access access = private_access(type);
    const Id clamped =
        element == kNoId ? number(0) : out().emit(Op::MinU, Type::I32, {element, number(variable.declared.length - 1)});
    Operands operands = element_place(variable.place, access.component_bytes, clamped);
    if (value != kNoId) {
      operands.push_back(type == Type::Bool ? out().emit(Op::Select, Type::I32, {value, number(1), number(0)}) : value);
      return out().emit(Op::Store, Type::Void, operands, std::bit_cast<uint64_t>(access));
    }
    const Id load = out().emit(Op::Load, Type::Void, operands, std::bit_cast<uint64_t>(access));
    const Id loaded = out().emit(Op::Result, access.type, {load});
    return type == Type::Bool ? out().emit(Op::Ne, Type::Bool, {loaded, number(0)}) : loaded;
  }

  Id access_variable(uint64_t index, Id value, Id element = kNoId) {
    VariableInfo& variable = variables_[index];
    if (variable.home == Home::Memory) return access_memory(variable, value, element);
    if (variable.place == kNoId) variable.place = out().add_variable(variable.declared);
    Operands operands;
    if (value != kNoId) operands.push_back(value);
    if (element != kNoId) operands.push_back(element);
    return value != kNoId ? out().emit(Op::Set, Type::Void, operands, variable.place)
                          : out().emit(Op::Get, variable.declared.type, operands, variable.place);
  }

  // Each function gets its own copy of the tables that it reads.
  uint64_t copy_table(uint64_t start) {
    std::vector<uint8_t>& data = out().function().data;
    const auto [table, is_new] = open_.back().tables.try_emplace(start, align_up(data.size(), sizeof(uint64_t)));
    if (is_new && start < in_.data.size()) {
      data.resize(table->second);
      data.insert(data.end(), &in_.data[start], in_.data.data() + *std::ranges::upper_bound(table_starts_, start));
    }
    return table->second;
  }

  Id operand_for(Id value, Id user) {
    Instruction instruction = in_[value];
    if (instruction.op == Op::Data) instruction.imm = copy_table(instruction.imm);
    if (is_leaf(instruction.op)) return out().emit(instruction);
    return is_foreign(value, user) ? access_variable(variable_of_[value], kNoId) : moved_[value];
  }

  void copy_call(Id id) {
    const auto callee = static_cast<uint32_t>(in_[id].imm);
    write_slots(Op::SetParameter, uses_[defines_[callee]].used, callee);
    out().emit(in_[id]);
    read_slots(Op::GetReturn, uses_[defines_[callee]].set);
  }

  void copy(Id id) {
    Instruction instruction = in_[id];
    const Op op = instruction.op;
    if (is_leaf(op)) return;
    if (op == Op::Define) return open_function(id);
    if (ends_function(id)) return close_function(owner_[id]);
    if (op == Op::Invoke) return copy_call(id);

    Operands operands;
    for (const Id operand : in_.operands(id)) operands.push_back(operand_for(operand, id));
    if (class_of(op) == OpClass::Variable) {
      const bool is_array = variables_[instruction.imm].declared.is_array;
      moved_[id] = access_variable(instruction.imm, op == Op::Set ? operands[0] : kNoId,
                                   is_array ? operands[operands.size() - 1] : kNoId);
    } else if (names_construct(op)) {
      out().copy(in_, id, moved_);
    } else if (uses_call_slot(op)) {
      CallSlot slot = instruction.slot();
      slot.position += static_cast<uint32_t>(passed_.size());
      moved_[id] = out().emit(op, instruction.type, operands, std::bit_cast<uint64_t>(slot));
    } else {
      moved_[id] = opens_construct(op) ? out().begin(op, operands) : out().emit(instruction, operands);
    }
    if (variable_of_[id] != kNoId) access_variable(variable_of_[id], moved_[id]);
  }

  const Function& in_;
  std::vector<VariableInfo> variables_;
  std::vector<Id> owner_;              // by Id: the function that the instruction is in
  std::vector<uint32_t> variable_of_;  // by Id: the variable that takes the value to other functions
  std::vector<Id> moved_;
  std::vector<Id> defines_;  // by the function's number
  std::map<Id, Uses> uses_;
  std::vector<Variable> passed_;
  std::vector<uint64_t> table_starts_;
  uint64_t shared_bytes_ = 0;
  std::vector<OpenFunction> open_;
  std::vector<Function> callees_;
};

}  // namespace

Function outline_functions(const Function& function) { return Outliner(function).run(); }

}  // namespace scoria::ir
