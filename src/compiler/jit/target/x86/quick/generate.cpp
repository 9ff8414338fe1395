// Quick code is made in two passes. This one walks the program, writes its control flow and has the selectors write the
// rest, on virtual registers. register_allocator.cpp then turns that listing into bytes. It is always code for AVX2.

#include <utility>
#include <vector>

#include "base/error.h"
#include "compiler/ir/structure.h"
#include "compiler/jit/target/quick.h"
#include "compiler/jit/target/x86/quick/frame.h"
#include "compiler/jit/target/x86/quick/register_allocator.h"
#include "compiler/jit/target/x86/quick/select.h"
#include "compiler/jit/target/x86/quick/variables.h"
#include "runtime/routine_context.h"

namespace scoria::jit::quick {
namespace {

using ir::Op;
using namespace x86;

class Generator {
 public:
  explicit Generator(const ir::Program& program)
      : function_(program.function),
        structure_(function_),
        values_(program),
        variables_(values_, structure_),
        constructs_(function_.size()) {}

  target::QuickImage run() {
    values_.listing().code.reserve(4 * size_t{function_.size()});
    add_entry(0, false);
    for (ir::Id id = 0; id < function_.size(); ++id) {
      if (!ir::is_leaf(function_[id].op)) select(id);
      values_.end_instruction();
    }
    spend_fuel();
    leave(ir::Status::Done, 0);
    values_.finish();
    return assemble();
  }

 private:
  struct Construct {
    Label second = 0;  // a loop's start, or an If's other arm
    Label after = 0;
  };

  target::QuickImage assemble() {
    const Label prologue = values_.new_label();
    Assembler assembler(values_.listing());
    write_frame_code(assembler, prologue, allocate_registers(values_.listing(), assembler));
    target::QuickImage image{assembler.link(), assembler.offset_of(prologue), {}};
    image.resume_offsets.resize(entries_.back().first + 1);
    for (const auto& [resume_point, label] : entries_) image.resume_offsets[resume_point] = assembler.offset_of(label);
    return image;
  }

  void select(ir::Id id) {
    ++steps_;
    if (select_natively(id)) return;
    values_.interpret(id);
    if (function_[id].type != ir::Type::Void) values_.define(id, values_.read_slot(id));
  }

  bool select_natively(ir::Id id) {
    const ir::Instruction& instruction = function_[id];
    if (ir::is_arithmetic(instruction.op)) {
      return select_scalar_arithmetic(values_, id) || select_vector_arithmetic(values_, id);
    }
    if (ir::class_of(instruction.op) == ir::OpClass::CrossLane) return select_cross_lane(values_, id);
    switch (instruction.op) {
      case Op::Get:
      case Op::Set: return variables_.select(id);
      case Op::Atomic:
      case Op::Fence:
      case Op::Call: return false;
      case Op::Load: loaded_ = select_load(values_, id); break;
      case Op::Result: values_.define(id, loaded_[instruction.imm]); break;
      case Op::Store: select_store(values_, id); break;
      case Op::Block: constructs_[id].after = values_.new_label(); break;
      case Op::Loop: open_loop(id); break;
      case Op::If: open_if(id); break;
      case Op::Else:
        values_.jump(constructs_[instruction.imm].after);
        values_.bind(constructs_[instruction.imm].second);
        break;
      case Op::End: close(static_cast<ir::Id>(instruction.imm)); break;
      case Op::Break: values_.jump(constructs_[instruction.imm].after); break;
      case Op::Poll: poll(instruction.imm); break;
      case Op::Invoke:
      case Op::Suspend: suspend(id, ir::Status::Suspended); break;
      case Op::Yield: suspend(id, ir::Status::Yielded); break;
      case Op::Stop: leave(ir::Status::Stopped, 0); break;
      default: fail_unsupported("it has a %s", ir::name(instruction.op));
    }
    return true;
  }

  void add_entry(ir::Id resume_point, bool is_cold) {
    entries_.emplace_back(resume_point, values_.new_label({.is_cold = is_cold, .is_entry = true}));
    values_.bind(entries_.back().second);
  }

  // For the steps since the last time, whether or not branches skip them.
  void spend_fuel() { values_.effect(kSubImmediate.wide(), kNoReg, kFuel, std::exchange(steps_, 0)); }

  void leave(ir::Status status, ir::Id resume_point) {
    if (resume_point != 0) values_.mark(Kind::SaveAll);
    values_.effect(kMovImmediate, kNoReg, Address{kState} + values_.program().state.frame_offset,
                   static_cast<int32_t>(resume_point));
    values_.set_number(kScratch, static_cast<uint32_t>(status));
    values_.mark(Kind::Exit);
  }

  void suspend(ir::Id id, ir::Status status) {
    spend_fuel();
    leave(status, id + 1);
    add_entry(id + 1, values_.is_cold());
  }

  void poll(uint64_t note) {
    const Label interrupted = values_.new_label({.is_cold = true});
    const Label onward = values_.new_label();
    values_.effect(kCmpImmediate, kNoReg, Address{values_.context()}, 0);
    values_.branch(Condition::NotEqual, interrupted);
    values_.jump(onward);
    values_.bind(interrupted);
    if (note != 0) {
      values_.effect(kMovStore.wide(), values_.number(note), Address{values_.context(), runtime::kPollNoteOffset});
    }
    leave(ir::Status::Stopped, 0);
    values_.bind(onward);
  }

  void open_loop(ir::Id id) {
    constructs_[id] = {values_.new_label(), values_.new_label()};
    spend_fuel();
    values_.jump(constructs_[id].second);
    add_entry(id + 1, true);
    values_.bind(constructs_[id].second);
  }

  void open_if(ir::Id id) {
    const ir::Id end = structure_.end(id);
    const bool has_else = structure_.middle(id) != end;
    Construct& construct = constructs_[id];
    construct.after = values_.new_label();
    construct.second = has_else ? values_.new_label() : construct.after;
    const Condition condition = values_.condition(function_.operand(id, 0));
    const ir::Instruction& last = function_[end - 1];
    const bool is_rare = function_[id].imm == ir::kRarely || last.op == Op::Stop ||
                         (last.op == Op::Break && function_.code[last.imm].op == Op::Loop);
    if (has_else || !is_rare) return values_.branch(negate(condition), construct.second);
    // Out of line, so that the usual case takes no branch here.
    const Label arm = values_.new_label({.is_cold = true});
    values_.branch(condition, arm);
    values_.jump(construct.after);
    values_.bind(arm);
  }

  void close(ir::Id opening) {
    if (function_[opening].op == Op::Loop) {
      const Label out_of_fuel = values_.new_label({.is_cold = true});
      spend_fuel();
      values_.branch(Condition::Negative, out_of_fuel);
      values_.jump(constructs_[opening].second);
      values_.bind(out_of_fuel);
      leave(ir::Status::Suspended, opening + 1);
    }
    values_.bind(constructs_[opening].after);
  }

  const ir::Function& function_;
  const ir::Structure structure_;
  Values values_;
  Variables variables_;
  std::vector<Construct> constructs_;  // by Id
  std::vector<std::pair<ir::Id, Label>> entries_;
  Components loaded_{};  // by the latest Load
  int32_t steps_ = 0;
};

}  // namespace
}  // namespace scoria::jit::quick

namespace scoria::jit::target {

QuickImage generate_quick_code(const ir::Program& program) { return quick::Generator(program).run(); }

}  // namespace scoria::jit::target
