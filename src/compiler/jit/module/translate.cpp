#include "compiler/jit/module/translate.h"

#include <algorithm>
#include <stdexcept>
#include <string>
#include <unordered_map>
#include <vector>

#include "compiler/jit/module/access.h"
#include "compiler/jit/module/arithmetic.h"
#include "compiler/jit/module/cross_lane.h"
#include "compiler/jit/module/variables.h"
#include "compiler/jit/target/machine.h"
#include "runtime/routine_context.h"

namespace scoria::jit {
namespace {

using ir::Op;

constexpr uint64_t kMaxCallDepth = 1024;

std::vector<ir::Id> find_resume_points(const Request& request, const ir::Function& function) {
  std::vector<ir::Id> points;
  for (ir::Id id = 0; id < function.size(); ++id) {
    const Op op = function[id].op;
    const bool yields = op == Op::Yield || (op == Op::Invoke && request.program->callees[function[id].imm].yields);
    if (op == Op::Suspend || ((op == Op::Loop || op == Op::Invoke) && request.entries == Entries::SuspendsAndLoops) ||
        (yields && request.entries == Entries::SuspendsAndYields)) {
      points.push_back(id + 1);
    }
  }
  return points;
}

// A routine runs on threads with 2 MiB of stack or more. Each function may spill to a share of 1.5 MiB that follows its
// size, so that no chain of calls takes more. Gives the bytes for each instruction.
double stack_share(const ir::Program& routine) {
  constexpr double kStackBytes = 1536 << 10;
  // For what LLVM does not count: a return address, and padding that aligns the frame.
  constexpr uint64_t kCallBytes = 128;
  struct Chain {
    uint64_t instructions = 0;
    uint64_t calls = 0;
  };
  std::vector<Chain> longest;
  const auto measure = [&](const ir::Function& function) {
    Chain chain;
    for (const ir::Instruction& instruction : function.code) {
      if (instruction.op != Op::Invoke) continue;
      chain = {std::max(chain.instructions, longest[instruction.imm].instructions),
               std::max(chain.calls, longest[instruction.imm].calls + 1)};
    }
    chain.instructions += function.size() + 1;
    return chain;
  };
  for (const ir::Program& callee : routine.callees) longest.push_back(measure(callee.function));
  const Chain chain = measure(routine.function);
  if (chain.calls > kMaxCallDepth) throw std::runtime_error("its calls nest more than 1024 deep");
  return (kStackBytes - static_cast<double>(chain.calls * kCallBytes)) / static_cast<double>(chain.instructions);
}

// Where no operand has its top bit set, the signed form of an operation gives the same result, and AVX2 does it faster.
Op prefer_signed(const Values& values, ir::Id id) {
  const Op op = values.function()[id].op;
  const auto is_small = [&](ir::Id operand) { return values.upper_bound(operand) <= INT32_MAX; };
  if (!values.function()[id].varying || !std::ranges::all_of(values.function().operands(id), is_small)) return op;
  switch (op) {
    case Op::LtU: return Op::LtS;
    case Op::LeU: return Op::LeS;
    case Op::UToF: return Op::SToF;
    default: return op;
  }
}

class Translator {
 public:
  // `program` is the request's, or one of its callees.
  Translator(const Request& request, const ir::Program& program, LLVMModuleRef module, double stack_share)
      : callees_(request.program->callees),
        function_(program.function),
        resume_points_(find_resume_points(request, function_)),
        simd_(module, request.target, function_.lanes),
        values_(simd_, program, resume_points_),
        variables_(values_) {
    simd_.set_attribute("nounwind");
    // However large the stack frame is, it must not skip the stack's guard page.
    simd_.set_attribute("probe-stack", "inline-asm");
    // compile() refuses code that draws this warning.
    simd_.set_attribute("warn-stack-size", std::to_string(static_cast<uint32_t>(stack_share * (function_.size() + 1))));
    target::set_function_attributes(simd_, request.target);
  }

  Value llvm_function() const { return simd_.function(); }

  // `callees` has the LLVM function of each that it calls.
  void run(std::span<const Value> callees) {
    callee_functions_ = callees;
    find_constructs();
    if (!resume_points_.empty()) emit_entry();
    for (ir::Id id = 0; id < function_.size(); ++id) {
      simd_.release_buffers();
      emit(id);
    }
    finish(ir::Status::Done);
    if (stopped_ != nullptr) {
      simd_.enter(stopped_);
      finish(ir::Status::Stopped);
    }
  }

 private:
  struct Construct {
    ir::Id end = 0;
    bool has_else = false;
    bool is_rare = false;    // an If that says so, ends in Stop, or has a Yield
    Block second = nullptr;  // a loop's start, or an If's other arm
    Block after = nullptr;
  };

  void find_constructs() {
    std::vector<ir::Id> open;
    for (ir::Id id = 0; id < function_.size(); ++id) {
      const ir::Instruction& instruction = function_[id];
      if (ir::opens_construct(instruction.op)) open.push_back(id);
      if (instruction.op == Op::Yield && !open.empty()) constructs_[open.back()].is_rare = true;
      if (instruction.op == Op::If && instruction.imm == ir::kRarely) constructs_[id].is_rare = true;
      if (instruction.op == Op::Else) constructs_[instruction.imm].has_else = true;
      if (instruction.op != Op::End) continue;
      open.pop_back();
      Construct& construct = constructs_[instruction.imm];
      construct.end = id;
      construct.is_rare |= !construct.has_else && function_[id - 1].op == Op::Stop;
    }
  }

  Value resume_point_of(const ir::Program& program) { return values_.state_pointer(program.state.frame_offset); }
  bool is_entry(ir::Id resume_point) const { return std::ranges::binary_search(resume_points_, resume_point); }

  void emit_entry() {
    const Block start = simd_.new_block();
    entry_switch_ = simd_.switch_on(simd_.load(simd_.i32(), resume_point_of(values_.program()), 4), start);
    simd_.enter(start);
  }

  // Starts the block that the function jumps to when it is resumed at that point.
  void enter_resumed(ir::Id resume_point) {
    const Block block = simd_.new_block();
    LLVMAddCase(entry_switch_, simd_.u32(resume_point), block);
    simd_.enter(block);
    variables_.restore(resume_point);
    values_.pass_entry();
  }

  void leave(ir::Status status, ir::Id resume_point) {
    if (resume_point != 0 || !resume_points_.empty()) {
      simd_.store(simd_.u32(resume_point), resume_point_of(values_.program()), 4);
    }
    simd_.leave_function(simd_.u32(static_cast<uint32_t>(status)));
  }

  void finish(ir::Status status) { leave(status, 0); }

  Block stopped() {
    if (stopped_ == nullptr) stopped_ = simd_.new_block();
    return stopped_;
  }

  // What follows in the same construct is never reached.
  void jump_away(Block to) {
    simd_.jump(to);
    simd_.enter(simd_.new_block());
  }

  void emit_loop(ir::Id id, Construct& loop) {
    loop.second = simd_.new_block();
    simd_.jump(loop.second);
    const auto next = std::upper_bound(resume_points_.begin(), resume_points_.end(), id);
    if (next != resume_points_.end() && *next == id + 1) {
      enter_resumed(id + 1);
      simd_.jump(loop.second);
    } else if (next != resume_points_.end() && *next <= loop.end) {
      values_.pass_entry();
    }
    simd_.enter(loop.second);
  }

  void emit_opening(ir::Id id) {
    Construct& construct = constructs_.at(id);
    construct.after = simd_.new_block();
    if (function_[id].op == Op::Loop) emit_loop(id, construct);
    if (function_[id].op != Op::If) return;
    const Block then = simd_.new_block();
    construct.second = construct.has_else ? simd_.new_block() : construct.after;
    simd_.branch(values_.uniform(function_.operand(id, 0)), then, construct.second,
                 construct.is_rare ? Odds::Unlikely : Odds::Unknown);
    simd_.enter(then);
  }

  void emit_control(ir::Id id) {
    const ir::Instruction& instruction = function_[id];
    const Construct& construct = constructs_.at(instruction.imm);
    if (instruction.op == Op::Break) return jump_away(construct.after);
    const bool repeats = function_[instruction.imm].op == Op::Loop;
    simd_.jump(repeats ? construct.second : construct.after);
    simd_.enter(instruction.op == Op::Else ? construct.second : construct.after);
  }

  void emit_poll(uint64_t note) {
    const Value flag = load_with_flags(simd_, simd_.i32(), simd_.parameter(1), ir::kVolatile);
    const Block onward = simd_.new_block();
    const Block interrupted = simd_.new_block();
    simd_.branch(simd_.nonzero(flag), interrupted, onward, Odds::Unlikely);
    simd_.enter(interrupted);
    if (note != 0) simd_.store(simd_.u64(note), simd_.offset_by(simd_.parameter(1), int64_t{runtime::kPollNoteOffset}));
    simd_.jump(stopped());
    simd_.enter(onward);
  }

  void save_and_leave(ir::Status status, ir::Id resume_point) {
    // If other code will go on from here, values have stayed in registers until now.
    if (!is_entry(resume_point)) values_.save(resume_point);
    variables_.save(resume_point);
    leave(status, resume_point);
  }

  void emit_suspend(ir::Id id, ir::Status status) {
    save_and_leave(status, id + 1);
    is_entry(id + 1) ? enter_resumed(id + 1) : simd_.enter(simd_.new_block());
  }

  void emit_invoke(ir::Id id) {
    const ir::Program& callee = callees_[function_[id].imm];
    simd_.store(simd_.u32(0), resume_point_of(callee), 4);
    if (is_entry(id + 1)) {
      const Block call = simd_.new_block();
      simd_.jump(call);
      enter_resumed(id + 1);
      simd_.jump(call);
      simd_.enter(call);
    }
    std::array arguments{simd_.parameter(0), simd_.parameter(1), simd_.parameter(2)};
    const Value status = simd_.call(callee_functions_[function_[id].imm], simd_.i32(), arguments);
    const auto branch_on = [&](ir::Status unusual, Block target) {
      const Block onward = simd_.new_block();
      simd_.branch(simd_.compare(LLVMIntEQ, status, simd_.u32(static_cast<uint32_t>(unusual))), target, onward,
                   Odds::Unlikely);
      return onward;
    };
    simd_.enter(branch_on(ir::Status::Stopped, stopped()));
    if (!callee.yields) return;
    const Block yielded = simd_.new_block();
    const Block onward = branch_on(ir::Status::Yielded, yielded);
    simd_.enter(yielded);
    save_and_leave(ir::Status::Yielded, id + 1);
    simd_.enter(onward);
  }

  Parts emit_call(ir::Id id) {
    std::vector<Value> arguments;
    for (const ir::Id operand : function_.operands(id)) arguments.push_back(values_.uniform(operand));
    return Parts(simd_.call(arguments[0], simd_.i64(), std::span(arguments).subspan(1)));
  }

  Parts emit_arithmetic(ir::Id id) {
    const ir::Instruction& instruction = function_[id];
    const Op op = prefer_signed(values_, id);
    std::array<Parts, 3> operands;
    for (uint32_t i = 0; i < instruction.operand_count; ++i) {
      const ir::Id operand = function_.operand(id, i);
      operands[i] = instruction.varying ? values_.varying(operand) : values_.get(operand);
    }
    const auto on_part = [&](uint32_t part) {
      if (ir::is_conversion(op)) return convert(simd_, op, instruction.type, operands[0][part]);
      return apply(simd_, op, operands[0][part], operands[1][part], operands[2][part]);
    };
    return instruction.varying ? simd_.each_part(on_part) : Parts(on_part(0));
  }

  void emit(ir::Id id) {
    const ir::Instruction& instruction = function_[id];
    if (ir::is_leaf(instruction.op)) return;
    if (ir::is_arithmetic(instruction.op)) return values_.define(id, emit_arithmetic(id));
    switch (instruction.op) {
      case Op::Ballot:
      case Op::Any:
      case Op::ReadLane:
      case Op::Shuffle: return values_.define(id, emit_cross_lane(values_, id));
      case Op::Splat: return values_.define(id, values_.get(function_.operand(id, 0)));
      case Op::Get: return values_.define(id, variables_.emit_get(id));
      case Op::Set: return variables_.emit_set(id);
      case Op::Load: loaded_ = emit_load(values_, id); return;
      case Op::Result: return values_.define(id, loaded_[instruction.imm]);
      case Op::Store: return emit_store(values_, id);
      case Op::Atomic: return values_.define(id, emit_atomic(values_, id));
      case Op::Fence: return simd_.fence();
      case Op::Block:
      case Op::Loop:
      case Op::If: return emit_opening(id);
      case Op::Else:
      case Op::End:
      case Op::Break: return emit_control(id);
      case Op::Poll: return emit_poll(instruction.imm);
      case Op::Suspend: return emit_suspend(id, ir::Status::Suspended);
      case Op::Yield: return emit_suspend(id, ir::Status::Yielded);
      case Op::Invoke: return emit_invoke(id);
      case Op::Stop: return jump_away(stopped());
      case Op::Call: return values_.define(id, emit_call(id));
      default: throw std::logic_error("the program is not vectorised");
    }
  }

  const std::vector<ir::Program>& callees_;
  std::span<const Value> callee_functions_;
  const ir::Function& function_;
  std::vector<ir::Id> resume_points_;
  Simd simd_;
  Values values_;
  Variables variables_;
  std::unordered_map<ir::Id, Construct> constructs_;
  Components loaded_;  // by the latest Load
  Value entry_switch_ = nullptr;
  Block stopped_ = nullptr;
};

}  // namespace

void translate(const Request& request, LLVMModuleRef module) {
  const double share = stack_share(*request.program);
  Translator routine(request, *request.program, module, share);
  std::vector<Value> callees;
  for (const ir::Program& program : request.program->callees) {
    Translator callee(request, program, module, share);
    callee.run(callees);
    callees.push_back(callee.llvm_function());
    LLVMSetLinkage(callees.back(), LLVMInternalLinkage);
  }
  routine.run(callees);
}

}  // namespace scoria::jit
