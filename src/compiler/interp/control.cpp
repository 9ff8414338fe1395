#include "compiler/interp/script.h"
#include "runtime/routine_context.h"

namespace scoria::interp {
namespace {

const Step* leave(Machine& machine, ir::Status status) {
  machine.status = status;
  return nullptr;
}

const Step* jump(const Step* step, Machine& /*machine*/) { return step + step->jump; }

const Step* jump_unless(const Step* step, Machine& machine) {
  return *machine.in<uint32_t>(step->operands[0]) != 0 ? step + 1 : jump(step, machine);
}

// In the steps that can suspend, `result` is the function's Frame, and `imm` the Id of the instruction to go on at.
void set_resume_point(const Step* step, Machine& machine) {
  machine.out<Frame>(step->result)->resume_point = static_cast<uint32_t>(step->imm) + 1;
}

template <ir::Status kStatus>
const Step* suspend(const Step* step, Machine& machine) {
  set_resume_point(step, machine);
  return leave(machine, kStatus);
}

const Step* repeat(const Step* step, Machine& machine) {
  return machine.fuel >= 0 ? jump(step, machine) : suspend<ir::Status::Suspended>(step, machine);
}

// A tree of calls can run for as long as a loop, so it too gives machine code a chance to take over.
const Step* invoke(const Step* step, Machine& machine) {
  set_resume_point(step, machine);
  machine.out<Frame>(step[1].result)->resume_point = 0;
  return machine.fuel >= 0 ? step + 1 : leave(machine, ir::Status::Suspended);
}

const Step* poll(const Step* step, Machine& machine) {
  if (__atomic_load_n(reinterpret_cast<uint32_t*>(machine.context), __ATOMIC_RELAXED) == 0) return step + 1;
  if (step->imm != 0) std::memcpy(machine.context + runtime::kPollNoteOffset, &step->imm, sizeof step->imm);
  return leave(machine, ir::Status::Stopped);
}

const Step* stop(const Step* /*step*/, Machine& machine) { return leave(machine, ir::Status::Stopped); }

const Step* call(const Step* step, Machine& machine) {
  const auto word = [&](uint32_t index) { return *machine.in<uint64_t>(step[index / 4].operands[index % 4]); };
  *machine.out<uint64_t>(step->result) =
      reinterpret_cast<runtime::HostFunction>(word(0))(word(1), word(2), word(3), word(4));
  return step + 2;
}

}  // namespace

// `result` is the callee's Frame, and `imm` its number.
const Step* enter_callee(const Step* step, Machine& machine) {
  Frame& frame = *machine.out<Frame>(step->result);
  frame.return_step = step + 1;
  return &machine.script->steps[machine.script->functions[step->imm].step_at_resume_point[frame.resume_point]];
}

const Step* return_to_caller(const Step* step, Machine& machine) {
  return machine.out<Frame>(step->result)->return_step;
}

Handler control_handler(const ir::Function& function, ir::Id id) {
  switch (function[id].op) {
    case ir::Op::If: return jump_unless;
    case ir::Op::End: return repeat;
    case ir::Op::Poll: return poll;
    case ir::Op::Suspend: return suspend<ir::Status::Suspended>;
    case ir::Op::Yield: return suspend<ir::Status::Yielded>;
    case ir::Op::Stop: return stop;
    case ir::Op::Call: return call;
    case ir::Op::Invoke: return invoke;
    default: return jump;
  }
}

}  // namespace scoria::interp
