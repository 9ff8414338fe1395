#include "compiler/interp/interpreter.h"

#include "compiler/interp/script.h"

namespace scoria::interp {
namespace {

Machine make_machine(const Script& script, void* context, std::byte* state, int64_t fuel) {
  auto* constants = reinterpret_cast<std::byte*>(reinterpret_cast<uintptr_t>(script.constants.data()) - 1);
  return {{state, constants}, script.lanes, fuel, static_cast<std::byte*>(context), &script};
}

}  // namespace

Interpreter::Interpreter(const ir::Program& program) : script_(std::make_unique<Script>(program)) {}

Interpreter::~Interpreter() = default;

ir::Status Interpreter::run(const void* arguments, void* context, std::byte* state, int64_t& fuel) const {
  Machine machine = make_machine(*script_, context, state, fuel);
  for (const Script::CallLeaf& leaf : script_->call_leaves) {
    const void* address = leaf.op == ir::Op::Arguments ? arguments : leaf.op == ir::Op::Context ? context : state;
    *machine.out<uint64_t>(leaf.place) = reinterpret_cast<uint64_t>(address) + leaf.offset;
  }

  uint32_t& resume_point = machine.out<Frame>(0)->resume_point;
  const uint32_t first_step = script_->functions.back().step_at_resume_point[resume_point];
  int64_t left = fuel;
  for (const Step* step = &script_->steps[first_step]; step != nullptr;) {
    machine.fuel = --left;
    step = step->run(step, machine);
  }
  fuel = left;
  if (machine.status == ir::Status::Done || machine.status == ir::Status::Stopped) resume_point = 0;
  return machine.status;
}

void Interpreter::run_instruction(uint32_t function, ir::Id id, void* context, std::byte* state) const {
  Machine machine = make_machine(*script_, context, state, 0);
  const Step* step = &script_->steps[script_->functions[function].step_at_resume_point[id]];
  // Just after an Invoke, the table leads back into the call.
  if (step->run == enter_callee) ++step;
  step->run(step, machine);
}

}  // namespace scoria::interp
