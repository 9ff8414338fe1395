// Turns the branches of each function into the IR's nested constructs. A call is inlined, or calls a function of
// the IR, as inlining.cpp decides.
//
// A block with one predecessor is emitted where the branch to it is. A block that several paths reach (a merge block,
// a continue target, or one of Block::joins) is emitted after the end of a construct, and a branch to it becomes a
// break out of that construct:
//
//   %head:  OpLoopMerge %done %next               loop {
//           OpBranchConditional %c %body %done      block {
//   %body:  OpBranch %next                            head; if (!c) break loop; body
//   %next:  OpBranch %head                          }
//   %done:                                          next
//                                                 }
//                                                 done

#include "compiler/spirv/translate/flow/control_flow.h"

#include <algorithm>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "base/assert.h"
#include "base/error.h"
#include "base/recursion.h"
#include "compiler/spirv/read/grammar_names.h"
#include "compiler/spirv/translate/faults.h"
#include "compiler/spirv/translate/flow/call_arguments.h"
#include "compiler/spirv/translate/flow/counting.h"
#include "compiler/spirv/translate/flow/inlining.h"
#include "compiler/spirv/translate/flow/phis.h"
#include "compiler/spirv/translate/flow/switch_conditions.h"
#include "compiler/spirv/translate/mesh_shading.h"
#include "compiler/spirv/translate/ops/instructions.h"
#include "compiler/spirv/translate/rays/shader_calls.h"

namespace scoria::spirv {
namespace {

using ir::Bool;

// In place of a block: the end of the function.
constexpr BlockIndex kFunctionEnd = kNoBlock - 1;

// Where the lanes go whose invocation ends early, as by a discard: to the end of the shader or of the IR function that
// they are in. A function tells its caller which lanes did.
struct ShaderExit {
  ir::Label end;
  std::optional<ir::Var<Bool>> is_taken;  // only in a function
  bool is_used = false;
};

// One translation of a function that is not inlined. It returns its result, then the arguments to copy back, and last
// whether the invocation has ended.
struct RealFunction {
  ir::Callee callee;
  const Type* result_type = nullptr;
  std::vector<uint32_t> stored_arguments;
  bool can_exit = false;
};

// What all the calls of one shader share.
struct Calls {
  // By index in Binary::functions.
  std::vector<bool> is_running;
  std::vector<bool> is_real;
  std::map<std::pair<Id, std::vector<uint64_t>>, RealFunction> real_functions;  // by CallArguments::key
  ShaderExit exit;
};

// Emits one copy of one function's body.
//
// Where a member takes `next`, that is the block at which control arrives by running off the end of the current
// construct, so a branch to it needs no break. Where a member gives a BlockIndex, that is the block to go on with, or
// kNoBlock if control does not get there.
class FunctionTranslator {
 public:
  FunctionTranslator(Translator& translator, Id id, Calls& calls)
      : translator_(translator),
        builder_(translator.builder()),
        binary_(translator.binary()),
        function_(binary_.function(id)),
        calls_(calls),
        states_(translator.make_array<BlockState>(function_.block_count)),
        phis_(translator) {
    require(function_.block_count != 0, "a function has no body");
  }

  Recursive<Operand> translate(std::span<const Operand> arguments, bool is_entry_point = false) {
    const size_t function_index = index_of(function_);
    require(!calls_.is_running[function_index], "a function calls itself");
    calls_.is_running[function_index] = true;
    is_entry_point_ = is_entry_point;
    bind_parameters(arguments);
    prepare_result();

    // A function of one block cannot return early.
    const bool needs_construct = is_entry_point_ || function_.block_count > 1;
    if (needs_construct) function_end_ = builder_.begin_block();
    if (is_entry_point_) calls_.exit.end = function_end_;
    co_await translate_from(function_.first_block, kFunctionEnd);
    if (needs_construct) builder_.end();

    calls_.is_running[function_index] = false;
    if (result_variables_) result_ = result_variables_->get(translator_);
    co_return result_;
  }

 private:
  // The joins of one block. They are emitted one after the other, each for the lanes that asked for it, so that a
  // switch whose cases fall through stays flat:
  //
  //   block { if (x == 0) { wanted = 0; break }  if (x == 1) { wanted = 1; break }  wanted = 2 }
  //   if (wanted == 0) { first join; wanted = 1 }
  //   if (wanted == 1) { second join; wanted = 2 }
  //   last join
  struct JoinSequence {
    ir::Label current;                       // the one of those constructs that is being emitted
    std::optional<ir::Var<ir::U32>> wanted;  // not needed for a single join
  };

  // How to reach a block that will be emitted after a construct that is still open.
  struct BreakTarget {
    bool is_open = false;
    bool is_reached = false;
    ir::Label construct;
    const JoinSequence* sequence = nullptr;  // for a join, in place of `construct`
    uint32_t position = 0;                   // in the sequence
  };

  struct BlockState {
    BreakTarget target;
    bool is_translated = false;
  };

  size_t index_of(const Function& function) const { return &function - binary_.functions().data(); }
  const Block& block(BlockIndex index) const { return binary_.blocks()[index]; }
  Instruction terminator(BlockIndex index) const { return binary_.at(block(index).terminator); }
  bool is_break_target(BlockIndex index) { return state(index).target.is_open; }
  BlockState& state(BlockIndex index) {
    SCORIA_ASSERT(index - function_.first_block < states_.size());
    return states_[index - function_.first_block];
  }

  void bind_parameters(std::span<const Operand> arguments) {
    const Block& first = block(function_.first_block);
    translator_.enter(&first);
    size_t next = 0;
    for (const Instruction instruction : binary_.between(function_.site, first.first)) {
      if (instruction.opcode() != spv::OpFunctionParameter) continue;
      require(next < arguments.size(), "a call has too few arguments");
      translator_.set(instruction.result(), arguments[next++]);
    }
  }

  void prepare_result() {
    const Type& type = translator_.result_type(binary_.at(function_.site));
    const auto returns_value = [&](const Block& each) {
      return binary_.at(each.terminator).opcode() == spv::OpReturnValue;
    };
    const auto blocks = binary_.blocks().subspan(function_.first_block, function_.block_count);
    if (std::ranges::count_if(blocks, returns_value) > 1) result_variables_.emplace(translator_, type);
    result_ = {&type, translator_.zeros(type)};
  }

  void set_result(Id value) {
    if (result_variables_) {
      result_variables_->set(translator_, value);
    } else {
      result_ = translator_.get(value).without_product();
    }
  }

  // From now on, a branch to the block breaks out of the construct. Returns what to give to close().
  BreakTarget open(BlockIndex index, ir::Label construct) {
    return std::exchange(state(index).target, {.is_open = true, .construct = construct});
  }

  // Returns whether any branch went to the block.
  bool restore(BlockIndex index, const BreakTarget& outer) {
    return std::exchange(state(index).target, outer).is_reached;
  }

  BlockIndex close(BlockIndex index, const BreakTarget& outer) {
    builder_.end();
    return restore(index, outer) ? index : kNoBlock;
  }

  void break_to(BlockIndex index, BlockIndex next) {
    BreakTarget& target = state(index).target;
    target.is_reached = true;
    const JoinSequence* sequence = target.sequence;
    if (sequence != nullptr && sequence->wanted) sequence->wanted->set(target.position);
    if (index != next) builder_.break_to(sequence != nullptr ? sequence->current : target.construct);
  }

  BlockIndex take_edge(BlockIndex from, BlockIndex to) {
    phis_.take_edge(block(from), block(to));
    return to;
  }

  // Emits blocks from that one on, until control leaves the current construct.
  Recursive<> translate_from(BlockIndex index, BlockIndex next) {
    while (index != kNoBlock && !is_break_target(index)) {
      if (block(index).is_loop_header()) {
        index = co_await translate_loop(index);
      } else {
        index = co_await translate_block(index, next);
      }
    }
    if (index != kNoBlock) break_to(index, next);
  }

  Recursive<BlockIndex> translate_loop(BlockIndex header) {
    translator_.reflect(&Reflection::has_loops);
    const BlockIndex merge = block(header).merge;
    const BlockIndex continue_target = block(header).continue_target;
    const BreakTarget outer_merge = open(merge, builder_.begin_loop());

    const BreakTarget outer_continue = open(continue_target, builder_.begin_block());
    const BlockIndex body = co_await translate_block(header, continue_target);
    co_await translate_from(body, continue_target);
    BlockIndex reached = close(continue_target, outer_continue);
    if (reached != kNoBlock && reached != header) {
      const BreakTarget outer_header = open(header, builder_.begin_block());
      co_await translate_from(continue_target, header);
      reached = close(header, outer_header);
    }
    if (reached != kNoBlock) poll_at(translator_, block(header).merge_instruction);
    co_return close(merge, outer_merge);
  }

  Recursive<BlockIndex> translate_block(BlockIndex index, BlockIndex next) {
    require(!std::exchange(state(index).is_translated, true), "its control flow is not structured");
    co_await translate_body(index);
    const Block& current = block(index);
    translator_.begin_instruction(terminator(index));
    if (current.merge == kNoBlock || current.is_loop_header()) co_return co_await translate_branch(index, next);
    if (is_plain_if(index)) co_return co_await translate_if(index);
    const BreakTarget outer = open(current.merge, builder_.begin_block());
    const BlockIndex rest = co_await translate_branch(index, current.merge);
    co_await translate_from(rest, current.merge);
    co_return close(current.merge, outer);
  }

  Recursive<> translate_body(BlockIndex index) {
    const Block& current = block(index);
    translator_.enter(&current);
    const std::optional<CountedRuns>& runs = translator_.shader().counted_runs;
    uint32_t run = runs ? runs->first_of(index) : 0;
    if (runs) count_entry(translator_, run);
    phis_.define_results(current);
    for (const Instruction instruction : binary_.body(current)) {
      translator_.begin_instruction(instruction);
      const uint32_t opcode = instruction.opcode();
      if (opcode == spv::OpFunctionCall) {
        co_await translate_call(current, instruction);
      } else if (opcode == spv::OpReportIntersectionKHR) {
        builder_.when(translate_report(translator_, instruction), [&] { exit_shader(); });
      } else if (opcode != spv::OpPhi && opcode != spv::OpLoopMerge && opcode != spv::OpSelectionMerge &&
                 !binary_.is_debug(instruction)) {
        translate_instruction(translator_, instruction);
      }
      if (runs && runs->ends_run(instruction)) count_entry(translator_, ++run);
    }
  }

  Recursive<> translate_call(const Block& current, Instruction call) {
    const Id function = call[OpFunctionCall::kFunction];
    std::vector<Operand> arguments;
    for (const Id id : call.from(OpFunctionCall::kArguments))
      arguments.push_back(translator_.get(id).without_product());
    Operand result;
    if (calls_.is_real[index_of(binary_.function(function))]) {
      result = co_await call_real_function(call, arguments);
    } else {
      FunctionTranslator callee(translator_, function, calls_);
      result = co_await callee.translate(arguments);
    }
    translator_.enter(&current);
    translator_.set(call.result(), result);
  }

  Recursive<Operand> call_real_function(Instruction call, std::span<const Operand> operands) {
    CallArguments arguments(translator_, operands);
    const std::pair key(Id{call[OpFunctionCall::kFunction]}, arguments.key());
    if (!calls_.real_functions.contains(key)) {
      RealFunction defined = co_await define_function(key.first, arguments);
      calls_.real_functions.emplace(key, std::move(defined));
    }
    const RealFunction& function = calls_.real_functions.at(key);
    // A tree of calls needs no loop to run for ever.
    translator_.reflect(&Reflection::has_loops);
    poll_at(translator_, binary_.site_of(call));
    const std::vector<ir::Value> returns = builder_.invoke(function.callee, arguments.values());

    const std::span<ir::Value> result = translator_.allocate(function.result_type->scalar_count);
    std::copy_n(returns.begin(), result.size(), result.begin());
    arguments.copy_back(function.stored_arguments, std::span(returns).subspan(result.size()));
    if (function.can_exit) builder_.when(Bool(returns.back()), [&] { exit_shader(); });
    co_return Operand{function.result_type, result};
  }

  Recursive<RealFunction> define_function(Id id, CallArguments& arguments) {
    std::vector<ir::Type> types;
    for (const ir::Value& value : arguments.values()) types.push_back(value.type());
    const std::vector<Operand> parameters = arguments.make_parameters(builder_.begin_function(types));
    const ShaderExit outer = calls_.exit;
    calls_.exit = {.is_taken = ir::Var<Bool>(builder_, false)};
    calls_.exit.end = builder_.begin_block();
    FunctionTranslator body(translator_, id, calls_);
    const Operand result = co_await body.translate(parameters);
    builder_.end();

    require(result.scalars.size() == result.type->scalar_count, "a result does not have the size of its type");
    std::vector<ir::Value> returns(result.scalars.begin(), result.scalars.end());
    RealFunction function{.result_type = result.type, .can_exit = calls_.exit.is_used};
    function.stored_arguments = arguments.return_stored(returns);
    if (function.can_exit) returns.push_back(calls_.exit.is_taken->get());
    function.callee = builder_.end_function(returns);
    calls_.exit = outer;
    co_return function;
  }

  void exit_shader() {
    calls_.exit.is_used = true;
    if (calls_.exit.is_taken) calls_.exit.is_taken->set(true);
    builder_.break_to(calls_.exit.end);
  }

  // Whether the selection has two arms that meet only at its merge block.
  bool is_plain_if(BlockIndex header) {
    const Instruction branch = terminator(header);
    return branch.opcode() == spv::OpBranchConditional && block(header).joins.empty() &&
           branch[OpBranchConditional::kTrueLabel] != branch[OpBranchConditional::kFalseLabel] &&
           !translator_.scalar(branch[OpBranchConditional::kCondition]).is_constant();
  }

  struct Conditional {
    Bool condition;
    BlockIndex if_true;
    BlockIndex if_false;

    void invert() {
      condition = !condition;
      std::swap(if_true, if_false);
    }
  };

  Conditional read_conditional(Instruction branch) {
    return {Bool(translator_.scalar(branch[OpBranchConditional::kCondition])),
            binary_.block_index(branch[OpBranchConditional::kTrueLabel]),
            binary_.block_index(branch[OpBranchConditional::kFalseLabel])};
  }

  Recursive<BlockIndex> translate_if(BlockIndex header) {
    const BlockIndex merge = block(header).merge;
    Conditional branch = read_conditional(terminator(header));
    if (branch.if_true == merge) branch.invert();
    // With no else, the merge block's phis get that side's values first, and the other side overwrites them.
    const bool has_else = branch.if_false != merge;
    if (!has_else) take_edge(header, merge);
    const BreakTarget outer = open(merge, builder_.begin_if(branch.condition));
    co_await translate_from(take_edge(header, branch.if_true), merge);
    if (has_else) {
      builder_.begin_else();
      take_edge(header, branch.if_false);
    }
    co_await translate_from(branch.if_false, merge);
    co_return close(merge, outer);
  }

  // The block's terminator, and then its joins but the last, which is returned.
  Recursive<BlockIndex> translate_branch(BlockIndex index, BlockIndex next) {
    return block(index).joins.empty() ? translate_terminator(index, next) : translate_with_joins(index);
  }

  Recursive<BlockIndex> translate_with_joins(BlockIndex index) {
    const std::vector<BlockIndex>& joins = block(index).joins;
    JoinSequence sequence;
    sequence.current = builder_.begin_block();
    if (joins.size() > 1) {
      sequence.wanted.emplace(builder_);
      // With variables of their own, every join's phis would be live across all the joins before it.
      phis_.share_variables(joins);
    }
    std::vector<BreakTarget> outer(joins.size());
    for (uint32_t position = 0; position < joins.size(); ++position) {
      const BreakTarget target{.is_open = true, .sequence = &sequence, .position = position};
      outer[position] = std::exchange(state(joins[position]).target, target);
    }

    const BlockIndex rest = co_await translate_terminator(index, joins.front());
    co_await translate_from(rest, joins.front());
    builder_.end();
    for (uint32_t position = 0; position + 1 < joins.size(); ++position) {
      if (!restore(joins[position], outer[position])) continue;
      sequence.current = builder_.begin_if(sequence.wanted->get() == position);
      co_await translate_from(joins[position], joins[position + 1]);
      builder_.end();
    }
    co_return restore(joins.back(), outer.back()) ? joins.back() : kNoBlock;
  }

  Recursive<BlockIndex> translate_terminator(BlockIndex index, BlockIndex next) {
    const Instruction instruction = terminator(index);
    switch (instruction.opcode()) {
      case spv::OpBranch: co_return take_edge(index, binary_.block_index(instruction[OpBranch::kTarget]));
      case spv::OpBranchConditional: co_return co_await translate_conditional(index, next);
      case spv::OpSwitch: co_return co_await translate_switch(index);
      default: leave_function(instruction, next); co_return kNoBlock;
    }
  }

  void leave_function(Instruction instruction, BlockIndex next) {
    switch (instruction.opcode()) {
      case spv::OpKill:
      case spv::OpTerminateInvocation: translator_.discard(false); return exit_shader();
      case spv::OpIgnoreIntersectionKHR:
      case spv::OpTerminateRayKHR: translate_verdict(translator_, instruction); return exit_shader();
      case spv::OpEmitMeshTasksEXT:
        translate_emit_mesh_tasks(translator_, instruction);
        if (!is_entry_point_) return exit_shader();
        break;
      case spv::OpReturnValue: set_result(instruction[OpReturnValue::kValue]); break;
      case spv::OpReturn: break;
      case spv::OpUnreachable:
        // A caller must not go on without a result.
        if (!is_entry_point_) return exit_shader();
        break;
      default: fail_unsupported("%s", opcode_name(instruction.opcode()).c_str());
    }
    if (next != kFunctionEnd) builder_.break_to(function_end_);
  }

  // A conditional branch whose sides do not meet again in the current construct, such as a loop's test or a `break`.
  Recursive<BlockIndex> translate_conditional(BlockIndex from, BlockIndex next) {
    Conditional branch = read_conditional(terminator(from));
    if (branch.if_true == branch.if_false) co_return take_edge(from, branch.if_true);
    // The side that is only a break goes inside the `if`, which keeps the code flat.
    if (is_break_target(branch.if_false) && (!is_break_target(branch.if_true) || branch.if_true == next)) {
      branch.invert();
    }
    if (branch.condition.is_constant()) {
      co_return take_edge(from, branch.condition.constant_bits() != 0 ? branch.if_true : branch.if_false);
    }
    co_await branch_if(branch.condition, from, branch.if_true);
    co_return take_edge(from, branch.if_false);
  }

  Recursive<BlockIndex> translate_switch(BlockIndex from) {
    const SwitchConditions conditions(translator_, terminator(from));
    for (uint32_t index = 0; index < conditions.target_count(); ++index) {
      const Bool condition = conditions.condition(index);
      if (!condition.is_constant()) {
        co_await branch_if(condition, from, conditions.target(index));
      } else if (condition.constant_bits() != 0) {
        co_return take_edge(from, conditions.target(index));
      }
    }
    co_return take_edge(from, conditions.default_target());
  }

  // The lanes where the condition holds go to the target, and leave the current construct from there.
  Recursive<> branch_if(Bool condition, BlockIndex from, BlockIndex target) {
    builder_.begin_if(condition);
    co_await translate_from(take_edge(from, target), kNoBlock);
    builder_.end();
  }

  Translator& translator_;
  ir::Builder& builder_;
  const Binary& binary_;
  const Function& function_;
  Calls& calls_;
  std::span<BlockState> states_;
  Phis phis_;
  bool is_entry_point_ = false;
  ir::Label function_end_;
  std::optional<ValueVariables> result_variables_;  // if there are several returns
  Operand result_;
};

}  // namespace

void translate_entry_function(Translator& translator, Id function) {
  Calls calls{.is_running = std::vector<bool>(translator.binary().functions().size()),
              .is_real = choose_real_functions(translator, function)};
  translator.set_inliner([&](Id callee, std::span<const Operand> arguments) {
    return FunctionTranslator(translator, callee, calls).translate(arguments).run();
  });
  FunctionTranslator(translator, function, calls).translate({}, true).run();
  translator.set_inliner(nullptr);
}

}  // namespace scoria::spirv
