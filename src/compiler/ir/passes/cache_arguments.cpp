// A routine that yields and its scheduler pass 32-bit words to each other in the routine's arguments. The scheduler
// runs only at a Yield, so the words can be kept in variables, which costs a routine that never yields nothing. It runs
// after vectorising, which would make a variable that is set under a mask varying.
//
//   Before                              After
//                                       set $1 (load arguments, 8)
//   store arguments, 4, %1              set $0 %1
//   ...                                 ...
//                                         store arguments, 4, (get $0)
//     yield                               yield
//                                         set $1 (load arguments, 8)
//   ...                                 ...
//   %2 = load arguments, 8              %2 = get $1

#include <map>

#include "base/assert.h"
#include "compiler/ir/emitter.h"
#include "compiler/ir/evaluate.h"
#include "compiler/ir/passes/passes.h"

namespace scoria::ir {
namespace {

class ArgumentCacher {
 public:
  explicit ArgumentCacher(const Function& function)
      : in_(function), out_(function.empty_copy()), moved_(function.size(), kNoId) {
    out_.function().variables = function.variables;
    out_.function().lane_constants = function.lane_constants;
  }

  Function run() {
    for (Id id = 0; id < in_.size(); ++id) {
      if (!is_message(id)) continue;
      SCORIA_ASSERT(!in_[id].varying && in_[id].access().type == Type::I32 && in_[id].access().count == 1);
      auto& variables = in_[id].op == Op::Load ? from_scheduler_ : to_scheduler_;
      variables.try_emplace(offset_of(id), out_.add_variable({.type = Type::I32}));
    }
    read_messages();
    for (Id id = 0; id < in_.size(); ++id) {
      const bool may_yield = in_[id].op == Op::Yield || in_[id].op == Op::Invoke;
      if (may_yield) write_messages();
      copy(id);
      if (may_yield) read_messages();
    }
    return out_.finish();
  }

 private:
  Id number(uint64_t value) { return out_.constant(Type::I32, value); }

  // An access to a word of the arguments that may change.
  bool is_message(Id id) const {
    return is_access(in_[id].op) && !in_[id].access().has(kConstant) && in_[in_.operand(id, kBase)].op == Op::Arguments;
  }

  uint64_t offset_of(Id message) const {
    const Instruction& offset = in_[in_.operand(message, kOffset)];
    SCORIA_ASSERT(offset.op == Op::Const);
    return offset.imm;
  }

  void copy(Id id) {
    if (in_[id].op == Op::Result && is_message(in_.operand(id, 0))) {
      moved_[id] = out_.get(from_scheduler_.at(offset_of(in_.operand(id, 0))));
    } else if (!is_message(id)) {
      moved_[id] = out_.copy(in_, id, moved_);
    } else if (in_[id].op == Op::Store) {
      out_.set(to_scheduler_.at(offset_of(id)), moved_[in_.operand(id, kFirstValue)]);
    }
  }

  Operands argument_at(uint64_t offset) {
    return {out_.emit(Op::Arguments, Type::I64), number(offset), number(0), out_.constant(Type::Bool, kTrue)};
  }

  Id load_argument(uint64_t offset) {
    const Id load = out_.emit(Op::Load, Type::Void, argument_at(offset), std::bit_cast<uint64_t>(Access{}));
    return out_.emit(Op::Result, Type::I32, {load});
  }

  void read_messages() {
    for (const auto& [offset, variable] : from_scheduler_) out_.set(variable, load_argument(offset));
  }

  void write_messages() {
    for (const auto& [offset, variable] : to_scheduler_) {
      Operands operands = argument_at(offset);
      operands.push_back(out_.get(variable));
      out_.emit(Op::Store, Type::Void, operands, std::bit_cast<uint64_t>(Access{}));
    }
  }

  const Function& in_;
  Emitter out_;
  std::vector<Id> moved_;
  // The variable for each offset in the arguments.
  std::map<uint64_t, uint32_t> from_scheduler_;
  std::map<uint64_t, uint32_t> to_scheduler_;
};

}  // namespace

Function cache_arguments(const Function& function) { return ArgumentCacher(function).run(); }

}  // namespace scoria::ir
