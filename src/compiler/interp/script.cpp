#include "compiler/interp/script.h"

#include "base/bits.h"
#include "compiler/ir/structure.h"
#include "compiler/ir/traits.h"

namespace scoria::interp {
namespace {

using ir::Id;
using ir::Op;

class Writer {
 public:
  Writer(const ir::Program& program, Script& script)
      : function_(program.function),
        layout_(program.state),
        script_(script),
        own_(script.functions.emplace_back(Script::Function{layout_.frame_offset, {}, function_.data})),
        places_(function_.size()) {}

  void write(Handler last_step) {
    std::vector<uint32_t>& step_at = own_.step_at_resume_point;
    for (Id id = 0; id < function_.size(); ++id) {
      step_at.push_back(next_step());
      places_[id] = layout_.values[id].offset;
      write_instruction(id);
    }
    step_at.push_back(next_step());
    script_.steps.push_back({.run = last_step, .result = own_.frame_offset});

    const ir::Structure structure(function_);
    for (Id id = 0; id < function_.size(); ++id) {
      const Op op = function_[id].op;
      if ((op != Op::If && !ir::names_construct(op)) || step_at[id] == step_at[id + 1]) continue;
      const auto construct = static_cast<Id>(function_[id].imm);
      const Id after = op == Op::If ? structure.middle(id) : op == Op::End ? construct : structure.end(construct);
      script_.steps[step_at[id]].jump = static_cast<int32_t>(step_at[after + 1] - step_at[id]);
    }
    // A call is resumed at its second step, and not after it.
    for (Id id = 0; id < function_.size(); ++id) {
      if (function_[id].op == Op::Invoke) --step_at[id + 1];
    }
  }

 private:
  uint32_t next_step() const { return static_cast<uint32_t>(script_.steps.size()); }

  Step& add_step(Handler run, Id id) {
    script_.steps.push_back({.run = run, .result = places_[id], .imm = function_[id].imm});
    const size_t first = script_.steps.size() - 1;
    const auto operands = function_.operands(id);
    if (ir::is_access(function_[id].op) || operands.size() > 4) script_.steps.emplace_back();
    for (size_t index = 0; index < operands.size(); ++index) {
      script_.steps[first + index / 4].operands[index % 4] = places_[operands[index]];
    }
    return script_.steps[first];
  }

  void write_instruction(Id id) {
    const ir::Instruction& instruction = function_[id];
    switch (ir::class_of(instruction.op)) {
      case ir::OpClass::Leaf: write_leaf(id); break;
      case ir::OpClass::Arithmetic:
      case ir::OpClass::Comparison:
      case ir::OpClass::Selection:
      case ir::OpClass::Conversion: add_step(arithmetic_handler(function_, id), id); break;
      case ir::OpClass::CrossLane: add_step(lane_handler(function_, id), id); break;
      case ir::OpClass::Variable: write_variable_access(id); break;
      case ir::OpClass::Memory: write_memory_operation(id); break;
      case ir::OpClass::Control:
        if (may_jump(instruction)) add_step(control_handler(function_, id), id).result = own_.frame_offset;
        break;
      case ir::OpClass::Runtime: write_runtime_operation(id); break;
    }
  }

  // See control.cpp for the operands.
  void write_runtime_operation(Id id) {
    const ir::Instruction& instruction = function_[id];
    Step& step = add_step(control_handler(function_, id), id);
    if (!ir::has(instruction.op, ir::kResumable)) return;
    step.result = own_.frame_offset;
    step.imm = id;
    if (instruction.op != Op::Invoke) return;
    script_.steps.push_back(
        {.run = enter_callee, .result = script_.functions[instruction.imm].frame_offset, .imm = instruction.imm});
  }

  // Control falls through the others, so they need no step.
  bool may_jump(const ir::Instruction& control) const {
    if (control.op == Op::End) return function_.code[control.imm].op == Op::Loop;
    return control.op != Op::Block && control.op != Op::Loop;
  }

  void write_memory_operation(Id id) {
    if (function_[id].op == Op::Result) return write_result(id);
    Step& step = add_step(memory_handler(function_, id), id);
    for (uint32_t index = 0; index < function_[id].operand_count; ++index) {
      if (function_[function_.operand(id, index)].varying) step.jump |= 1 << index;
    }
  }

  void write_leaf(Id id) {
    const ir::Instruction& leaf = function_[id];
    if (leaf.op == Op::Const) {
      add_constant(id, {&leaf.imm, 1});
    } else if (leaf.op == Op::LaneConst) {
      add_constant(id, {&function_.lane_constants[leaf.imm], function_.lanes});
    } else if (leaf.op == Op::Data) {
      const uint64_t address = reinterpret_cast<uint64_t>(own_.data.data()) + leaf.imm;
      add_constant(id, {&address, 1});
    } else {
      script_.call_leaves.push_back(
          {leaf.op, places_[id], leaf.op == Op::Scratch ? layout_.scratch_offset + leaf.imm : 0});
    }
  }

  void add_constant(Id id, std::span<const uint64_t> lanes) {
    const size_t lane_bytes = ir::size_bytes(function_[id].type);
    const size_t first = script_.constants.size();
    script_.constants.resize(first + divide_up(lanes.size() * lane_bytes, sizeof(uint64_t)));
    auto* bytes = reinterpret_cast<std::byte*>(&script_.constants[first]);
    for (size_t lane = 0; lane < lanes.size(); ++lane) std::memcpy(bytes + lane * lane_bytes, &lanes[lane], lane_bytes);
    places_[id] = static_cast<Place>(first * sizeof(uint64_t)) | 1;
  }

  // See variables.cpp for the operands.
  void write_variable_access(Id id) {
    const Place variable = layout_.variables[function_[id].imm].offset;
    Step& step = add_step(variable_handler(function_, id), id);
    step.imm = function_.variables[function_[id].imm].length - 1;
    if (function_[id].op == Op::Set) {
      step.result = variable;
    } else {
      step.operands[1] = step.operands[0];
      step.operands[0] = variable;
    }
  }

  // The Load's own step writes each component, so a Result needs a step only if it repeats another.
  void write_result(Id id) {
    const uint32_t load = own_.step_at_resume_point[function_.operand(id, 0)];
    Place& component = script_.steps[load + 1].operands[function_[id].imm];
    if (component == kNowhere) {
      component = places_[id];
    } else {
      script_.steps.push_back({.run = copy_handler(function_, id), .result = places_[id], .operands = {component}});
    }
  }

  const ir::Function& function_;
  const ir::StateLayout& layout_;
  Script& script_;
  Script::Function& own_;
  std::vector<Place> places_;
};

}  // namespace

Script::Script(const ir::Program& program) : lanes(program.function.lanes) {
  functions.reserve(program.callees.size() + 1);
  steps.reserve(program.instruction_count());
  for (const ir::Program& callee : program.callees) Writer(callee, *this).write(return_to_caller);
  Writer(program, *this).write([](const Step*, Machine&) -> const Step* { return nullptr; });
}

}  // namespace scoria::interp
