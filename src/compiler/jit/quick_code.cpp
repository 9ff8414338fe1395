#include "compiler/jit/quick_code.h"

#include <optional>
#include <utility>

#include "base/bits.h"

namespace scoria::jit {
namespace {

void interpret(const target::QuickCall* call, ir::Id id) {
  static_cast<const interp::Interpreter*>(call->interpreter)
      ->run_instruction(call->function, id, call->context, call->state);
}

// The start of each function's part of the state. A tree of calls lives there, and not on the thread's stack.
struct Frame {
  uint32_t resume_point;
  uint32_t caller;  // set anew whenever quick code comes back in
};

Frame& frame_of(const ir::Program& program, std::byte* state) {
  return *reinterpret_cast<Frame*>(state + program.state.frame_offset);
}

// The function that is being called at the resume point.
std::optional<uint32_t> callee_at(const ir::Program& program, uint32_t resume_point) {
  if (resume_point == 0 || program.function[resume_point - 1].op != ir::Op::Invoke) return std::nullopt;
  return program.function[resume_point - 1].imm;
}

}  // namespace

QuickCode::QuickCode(const ir::Program& program, const interp::Interpreter& interpreter)
    : interpreter_(interpreter), code_(generate(program)) {}

std::vector<std::byte> QuickCode::generate(const ir::Program& program) {
  std::vector<std::byte> bytes;
  const auto add = [&](const ir::Program& function) {
    target::QuickImage image = target::generate_quick_code(function);
    bytes.resize(align_up(bytes.size(), ir::kStateAlignment));
    functions_.push_back({&function, bytes.size(), image.entry_offset, std::move(image.resume_offsets)});
    bytes.insert(bytes.end(), image.bytes.begin(), image.bytes.end());
  };
  for (const ir::Program& callee : program.callees) add(callee);
  add(program);
  return bytes;
}

ir::Status QuickCode::run(const void* arguments, void* context, std::byte* state, int64_t& fuel) const {
  const auto top = static_cast<uint32_t>(functions_.size() - 1);
  const auto frame = [&](uint32_t number) -> Frame& { return frame_of(*functions_[number].program, state); };
  target::QuickCall call{interpret, &interpreter_, top, arguments, context, state, fuel, nullptr};
  for (bool has_returned = false;;) {
    const Function& function = functions_[call.function];
    Frame& own = frame(call.function);
    if (const auto callee = callee_at(*function.program, own.resume_point); callee && !has_returned) {
      frame(*callee).caller = std::exchange(call.function, *callee);
      continue;
    }
    const std::byte* const code = code_.bytes().data() + function.offset;
    call.start = code + function.resume_offsets[own.resume_point];
    using Entry = ir::Status (*)(target::QuickCall*);
    const ir::Status status = reinterpret_cast<Entry>(reinterpret_cast<uintptr_t>(code + function.entry_offset))(&call);
    fuel = call.fuel;
    has_returned = status == ir::Status::Done && call.function != top;
    if (has_returned) {
      call.function = own.caller;
    } else if (const auto callee = callee_at(*function.program, own.resume_point)) {
      frame(*callee).resume_point = 0;
      if (fuel < 0) return status;
    } else {
      if (status == ir::Status::Stopped) frame(top).resume_point = 0;
      return status;
    }
  }
}

}  // namespace scoria::jit
