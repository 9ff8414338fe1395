// Turns the branches of each function into the IR's nested constructs, and inlines calls. A block that several paths
// reach follows the end of a construct, which a branch to it breaks out of; any other block follows its one branch.

#include <algorithm>
#include <map>
#include <utility>
#include <vector>

#include "base/error.h"
#include "compiler/spirv/limits.h"
#include "compiler/spirv/read/flow_graph.h"
#include "compiler/spirv/translate/counting.h"
#include "compiler/spirv/translate/faults.h"
#include "compiler/spirv/translate/memory/private_memory.h"
#include "compiler/spirv/translate/memory/stage_io.h"
#include "compiler/spirv/translate/ops/instructions.h"

namespace scoria::spirv {
namespace {

using ir::Bool;

// As a place to go on at: the end of the function.
constexpr BlockIndex kFunctionEnd = kNoBlock - 1;

// The IR variables that take one value to where paths meet.
class Carrier {
 public:
  Carrier() = default;
  Carrier(Translator& translator, const Type& type)
      : type_(&type), variables_(translator.make_array<uint32_t>(type.scalar_count)) {
    size_t next = 0;
    for_each_scalar(type, [&](ir::Type scalar) { variables_[next++] = translator.builder().add_variable(scalar); });
  }

  void set(Translator& translator, Id value) const {
    const Scalars scalars = translator.scalars(value, variables_.size());
    for (size_t index = 0; index < scalars.size(); ++index) translator.builder().set(variables_[index], scalars[index]);
  }

  Operand get(Translator& translator) const {
    const std::span<ir::Value> scalars = translator.allocate(variables_.size());
    for (size_t index = 0; index < scalars.size(); ++index)
      scalars[index] = translator.builder().get(variables_[index]);
    return {type_, scalars};
  }

 private:
  const Type* type_ = nullptr;
  std::span<uint32_t> variables_;
};

Operand passed_on(Operand operand) {
  operand.product = nullptr;
  return operand;
}

// One inlining of one function.
class FunctionTranslator {
 public:
  FunctionTranslator(Translator& translator, Id id, FunctionTranslator* caller)
      : translator_(translator),
        builder_(translator.builder()),
        binary_(translator.binary()),
        function_(binary_.function(id)),
        caller_(caller),
        depth_(caller != nullptr ? caller->depth_ : 0),
        states_(translator.make_array<BlockState>(function_.block_count)) {
    require(function_.block_count != 0, "a function has no body");
    for (const FunctionTranslator* outer = caller; outer != nullptr; outer = outer->caller_) {
      require(&outer->function_ != &function_, "a function calls itself");
    }
  }

  Operand translate(std::span<const Id> arguments) {
    bind_parameters(arguments);
    const Type& type = translator_.result_type(binary_.at(function_.site));
    const auto returns_value = [&](const Block& each) {
      return binary_.at(each.terminator).opcode() == spv::OpReturnValue;
    };
    const auto blocks = binary_.blocks().subspan(function_.first_block, function_.block_count);
    if (std::ranges::count_if(blocks, returns_value) > 1) result_carrier_.emplace(translator_, type);
    result_ = {&type, translator_.zeros(type)};

    end_label_ = builder_.begin_block();
    follow(function_.first_block, kFunctionEnd);
    builder_.end();
    return result_carrier_ ? result_carrier_->get(translator_) : result_;
  }

 private:
  // An open construct, at whose end a block follows.
  struct Exit {
    ir::Label label;
    bool is_open = false;
    bool is_taken = false;
  };

  struct BlockState {
    Exit exit;
    bool is_translated = false;
    std::span<Carrier> phis;
  };

  const Block& block(BlockIndex index) const { return binary_.blocks()[index]; }
  BlockState& state(BlockIndex index) { return states_[index - function_.first_block]; }
  bool is_exit(BlockIndex index) { return state(index).exit.is_open; }

  void enter(BlockIndex index) {
    current_ = &block(index);
    translator_.enter(current_);
  }

  void bind_parameters(std::span<const Id> arguments) {
    size_t next = 0;
    for (const Instruction instruction : binary_.between(function_.site, block(function_.first_block).first)) {
      if (instruction.opcode() != spv::OpFunctionParameter) continue;
      require(next < arguments.size(), "a call has too few arguments");
      translator_.enter(caller_->current_);
      const Operand argument = passed_on(translator_.get(arguments[next++]));
      enter(function_.first_block);
      translator_.set(instruction.result(), argument);
    }
  }

  void deepen() {
    if (++depth_ > kMaxNesting)
      fail_unsupported("control flow and calls nest deeper than the limit of %u", kMaxNesting);
  }

  // Returns what to give to close().
  Exit open(BlockIndex target, ir::Label label) { return std::exchange(state(target).exit, {label, true, false}); }

  // Returns the target if anything goes there.
  BlockIndex close(BlockIndex target, const Exit& outer) {
    builder_.end();
    return std::exchange(state(target).exit, outer).is_taken ? target : kNoBlock;
  }

  // Translates from that block on. `next` is where control arrives by leaving the current construct at its end.
  void follow(BlockIndex index, BlockIndex next) {
    deepen();
    while (index != kNoBlock && !is_exit(index)) {
      index = block(index).continue_target != kNoBlock ? translate_loop(index) : translate_block(index, next);
    }
    --depth_;
    if (index == kNoBlock) return;
    state(index).exit.is_taken = true;
    if (index != next) builder_.break_to(state(index).exit.label);
  }

  // These return the block to go on with, if any.

  BlockIndex translate_loop(BlockIndex header) {
    translator_.note(&Reflection::has_loops);
    const BlockIndex merge = block(header).merge;
    const BlockIndex continuation = block(header).continue_target;
    const Exit outer_merge = open(merge, builder_.begin_loop());

    const Exit outer_continuation = open(continuation, builder_.begin_block());
    follow(translate_block(header, continuation), continuation);
    BlockIndex reached = close(continuation, outer_continuation);
    if (reached != kNoBlock && reached != header) {
      const Exit outer_header = open(header, builder_.begin_block());
      follow(continuation, header);
      reached = close(header, outer_header);
    }
    if (reached != kNoBlock) poll_in_loop(translator_, block(header).merge_instruction);
    return close(merge, outer_merge);
  }

  BlockIndex translate_block(BlockIndex index, BlockIndex next) {
    require(!std::exchange(state(index).is_translated, true), "its control flow is not structured");
    translate_body(index);
    const Block& current = block(index);
    translator_.begin_instruction(binary_.at(current.terminator));
    if (current.merge == kNoBlock || current.continue_target != kNoBlock) return translate_joins(index, next);
    if (is_plain_if(current)) return translate_if(index);
    const Exit outer = open(current.merge, builder_.begin_block());
    follow(translate_joins(index, current.merge), current.merge);
    return close(current.merge, outer);
  }

  bool is_plain_if(const Block& header) {
    const Instruction branch = binary_.at(header.terminator);
    return branch.opcode() == spv::OpBranchConditional && header.joins.empty() && branch[2] != branch[3] &&
           !translator_.scalar(branch[1]).is_constant();
  }

  BlockIndex translate_if(BlockIndex header) {
    const BlockIndex merge = block(header).merge;
    const Instruction branch = binary_.at(block(header).terminator);
    Bool condition(translator_.scalar(branch[1]));
    BlockIndex then = binary_.block_index(branch[2]);
    BlockIndex otherwise = binary_.block_index(branch[3]);
    if (then == merge) {
      std::swap(then, otherwise);
      condition = !condition;
    }
    const bool has_else = otherwise != merge;
    if (!has_else) take_edge(header, merge);
    const Exit outer = open(merge, builder_.begin_if(condition));
    follow(take_edge(header, then), merge);
    if (has_else) builder_.begin_else();
    follow(has_else ? take_edge(header, otherwise) : merge, merge);
    return close(merge, outer);
  }

  BlockIndex translate_joins(BlockIndex index, BlockIndex next) {
    const std::vector<BlockIndex>& joins = block(index).joins;
    if (joins.empty()) return translate_terminator(index, next);
    std::vector<Exit> outer(joins.size());
    for (size_t join = joins.size(); join-- > 0;) {
      deepen();
      outer[join] = open(joins[join], builder_.begin_block());
    }
    BlockIndex pending = translate_terminator(index, joins.front());
    for (size_t join = 0; join < joins.size(); ++join) {
      follow(pending, joins[join]);
      pending = close(joins[join], outer[join]);
      --depth_;
    }
    return pending;
  }

  BlockIndex translate_terminator(BlockIndex index, BlockIndex next) {
    const Instruction instruction = binary_.at(block(index).terminator);
    switch (instruction.opcode()) {
      case spv::OpBranch: return take_edge(index, binary_.block_index(instruction[1]));
      case spv::OpBranchConditional: return translate_conditional(index, instruction, next);
      case spv::OpSwitch: return translate_switch(index, instruction);
      case spv::OpKill:
      case spv::OpTerminateInvocation:
        translator_.discard(false);
        builder_.break_to(outermost().end_label_);
        return kNoBlock;
      case spv::OpReturnValue: set_result(instruction[1]); break;
      case spv::OpReturn: break;
      case spv::OpUnreachable:
        if (caller_ == nullptr) break;
        // The caller must not go on without a result.
        builder_.break_to(outermost().end_label_);
        return kNoBlock;
      default: fail_unsupported("opcode %u", instruction.opcode());
    }
    if (next != kFunctionEnd) builder_.break_to(end_label_);
    return kNoBlock;
  }

  BlockIndex translate_conditional(BlockIndex from, Instruction branch, BlockIndex next) {
    const Bool condition(translator_.scalar(branch[1]));
    const BlockIndex then = binary_.block_index(branch[2]);
    const BlockIndex otherwise = binary_.block_index(branch[3]);
    if (then == otherwise) return take_edge(from, then);
    const bool leaves_if_false = is_exit(otherwise) && (!is_exit(then) || then == next);
    return leaves_if_false ? branch_aside(from, !condition, otherwise, then)
                           : branch_aside(from, condition, then, otherwise);
  }

  // Lanes where the condition holds go to `aside` and do not come back. Returns `onward` if any lane can be left.
  BlockIndex branch_aside(BlockIndex from, const Bool& condition, BlockIndex aside, BlockIndex onward) {
    if (const auto known = condition.constant_bits()) return take_edge(from, *known != 0 ? aside : onward);
    divert(from, condition, aside);
    return take_edge(from, onward);
  }

  void divert(BlockIndex from, const Bool& condition, BlockIndex target) {
    builder_.begin_if(condition);
    follow(take_edge(from, target), kNoBlock);
    builder_.end();
  }

  BlockIndex translate_switch(BlockIndex from, Instruction instruction) {
    const ir::Value selector = translator_.scalar(instruction[1]);
    const Integers integers(*translator_.get(instruction[1]).type);
    const BlockIndex fallback = binary_.block_index(instruction[2]);
    std::map<BlockIndex, Bool> conditions;
    for (const SwitchCase& entry : switch_cases(binary_, instruction)) {
      if (entry.target == fallback) continue;
      conditions.try_emplace(entry.target, false).first->second |=
          Bool(ir::apply(ir::Op::Eq, selector, integers.constant(entry.literal)));
    }
    for (const auto& [target, condition] : conditions) {
      if (!condition.is_constant()) {
        divert(from, condition, target);
      } else if (condition.constant_bits() != 0) {
        return take_edge(from, target);
      }
    }
    return take_edge(from, fallback);
  }

  // Gives the target's phis their values, and returns the target.
  BlockIndex take_edge(BlockIndex from, BlockIndex to) {
    const Block& target = block(to);
    if (!target.has_phis) return to;
    const std::vector<Instruction> phis = phis_of(target);
    std::span<Carrier>& carriers = state(to).phis;
    if (target.predecessors > 1 && carriers.empty()) {
      carriers = translator_.make_array<Carrier>(phis.size());
      for (size_t phi = 0; phi < phis.size(); ++phi)
        carriers[phi] = Carrier(translator_, translator_.result_type(phis[phi]));
    }
    for (size_t phi = 0; phi < phis.size(); ++phi) {
      translator_.begin_instruction(phis[phi]);
      const Id value = incoming_value(phis[phi], block(from).label);
      enter(from);
      if (carriers.empty()) {
        const Operand operand = passed_on(translator_.get(value));
        enter(to);
        translator_.set(phis[phi].result(), operand);
      } else {
        carriers[phi].set(translator_, value);
      }
    }
    return to;
  }

  std::vector<Instruction> phis_of(const Block& target) const {
    std::vector<Instruction> phis;
    for (const Instruction instruction : binary_.body(target)) {
      if (instruction.opcode() == spv::OpPhi) {
        phis.push_back(instruction);
      } else if (!binary_.is_debug(instruction)) {
        break;
      }
    }
    return phis;
  }

  static Id incoming_value(Instruction phi, Id parent) {
    for (uint32_t word = 3; word < phi.size(); word += 2) {
      if (phi[word + 1] == parent) return phi[word];
    }
    fail_rule("OpPhi has no value for one of its block's predecessors");
  }

  void translate_body(BlockIndex index) {
    enter(index);
    const std::optional<CountedRuns>& runs = translator_.shader().counted_runs;
    uint32_t run = runs ? runs->first_of(index) : 0;
    if (runs) count_entry(translator_, run);
    std::span<const Carrier> phis = state(index).phis;
    for (const Instruction instruction : binary_.body(block(index))) {
      translator_.begin_instruction(instruction);
      const uint32_t opcode = instruction.opcode();
      if (opcode == spv::OpPhi && !phis.empty()) {
        translator_.set(instruction.result(), phis.front().get(translator_));
        phis = phis.subspan(1);
      } else if (opcode == spv::OpFunctionCall) {
        const Operand result = FunctionTranslator(translator_, instruction[3], this).translate(instruction.from(4));
        enter(index);
        translator_.set(instruction.result(), result);
      } else if (opcode != spv::OpPhi && opcode != spv::OpLoopMerge && opcode != spv::OpSelectionMerge &&
                 !binary_.is_debug(instruction)) {
        translate_instruction(translator_, instruction);
      }
      if (runs && runs->ends_run(instruction)) count_entry(translator_, ++run);
    }
  }

  void set_result(Id value) {
    if (result_carrier_) {
      result_carrier_->set(translator_, value);
    } else {
      result_ = passed_on(translator_.get(value));
    }
  }

  FunctionTranslator& outermost() { return caller_ != nullptr ? caller_->outermost() : *this; }

  Translator& translator_;
  ir::Builder& builder_;
  const Binary& binary_;
  const Function& function_;
  FunctionTranslator* caller_;
  uint32_t depth_;
  std::span<BlockState> states_;
  const Block* current_ = nullptr;
  ir::Label end_label_;
  std::optional<Carrier> result_carrier_;  // if there are several returns
  Operand result_;
};

}  // namespace

void translate_shader(Translator& translator) {
  const Specialised& shader = translator.shader();
  for (const Instruction variable : shader.private_variables) {
    translator.begin_instruction(variable);
    declare_private(translator, variable);
  }
  declare_outputs(translator);
  FunctionTranslator(translator, shader.function, nullptr).translate({});
  translator.enter(nullptr);
  if (shader.stage != ShaderStage::Geometry) hand_over_outputs(translator, std::nullopt);
  if (translator.usage().reflection.discards) translator.environment().set_discarded(translator.is_discarded());
}

}  // namespace scoria::spirv
