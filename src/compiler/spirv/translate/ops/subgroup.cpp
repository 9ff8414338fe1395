// Votes, ballots, and values taken from other lanes.

#include "compiler/spirv/translate/ops/instructions.h"

namespace scoria::spirv {
namespace {

using ir::Bool;
using ir::U32;
using ir::Value;

class SubgroupInstruction {
 public:
  SubgroupInstruction(Translator& translator, Instruction instruction)
      : translator_(translator), builder_(translator.builder()), instruction_(instruction) {
    // Those of the older extensions, and the quad votes, have no scope.
    const uint32_t opcode = instruction.opcode();
    const bool has_scope = opcode <= spv::OpGroupNonUniformQuadSwap || opcode == spv::OpGroupNonUniformRotateKHR;
    first_word_ = has_scope ? 4 : 3;
  }

  bool translate() { return vote() || ballot() || exchange() || quad(); }

 private:
  Id operand(uint32_t index) const { return instruction_[first_word_ + index]; }
  Bool predicate() const { return Bool(translator_.scalar(operand(0))); }
  U32 number() const { return translator_.index(operand(1)); }
  U32 lane() const { return builder_.lane_index(); }
  U32 lane_bits(Id ballot) const { return U32(translator_.scalars(ballot, 4)[0]) & ~0U >> (32 - builder_.lanes()); }

  void define(const Value& value) { translator_.define(instruction_, value); }
  void define_number(const U32& value) { define(Integers(translator_.result_type(instruction_)).from_unsigned(value)); }
  void take_from(const U32& source) {
    translator_.map(instruction_, first_word_, [&](const Value& x) { return builder_.shuffle(x, source); });
  }

  Bool all_equal() const {
    Bool is_equal = true;
    for (const Value& x : translator_.get(operand(0)).scalars) {
      is_equal &= Bool(ir::apply(ir::is_float(x.type()) ? ir::Op::FEq : ir::Op::Eq, x, builder_.read_first_lane(x)));
    }
    return builder_.all(is_equal);
  }

  bool vote() {
    switch (instruction_.opcode()) {
      case spv::OpGroupNonUniformElect: define(lane() == trailing_zeros(builder_.ballot(true))); break;
      case spv::OpGroupNonUniformAll:
      case spv::OpSubgroupAllKHR: define(builder_.all(predicate())); break;
      case spv::OpGroupNonUniformAny:
      case spv::OpSubgroupAnyKHR: define(builder_.any(predicate())); break;
      case spv::OpGroupNonUniformAllEqual:
      case spv::OpSubgroupAllEqualKHR: define(all_equal()); break;
      default: return false;
    }
    return true;
  }

  U32 count_bits() const {
    const U32 bits = lane_bits(operand(1));
    if (operand(0) == spv::GroupOperationReduce) return pop_count(bits);
    const U32 first_left_out = U32(operand(0) == spv::GroupOperationInclusiveScan ? 2 : 1) << lane();
    return pop_count(bits & (first_left_out - 1));
  }

  bool ballot() {
    switch (instruction_.opcode()) {
      case spv::OpGroupNonUniformBallot:
      case spv::OpSubgroupBallotKHR:
        translator_.define_each(instruction_,
                                [&](uint32_t index) { return index == 0 ? builder_.ballot(predicate()) : U32(0); });
        break;
      case spv::OpGroupNonUniformInverseBallot: define((lane_bits(operand(0)) >> lane() & 1) != 0); break;
      case spv::OpGroupNonUniformBallotBitExtract: define((lane_bits(operand(0)) >> number() & 1) != 0); break;
      case spv::OpGroupNonUniformBallotBitCount: define_number(count_bits()); break;
      case spv::OpGroupNonUniformBallotFindLSB: define_number(trailing_zeros(lane_bits(operand(0)))); break;
      case spv::OpGroupNonUniformBallotFindMSB: define_number(31 - leading_zeros(lane_bits(operand(0)))); break;
      default: return false;
    }
    return true;
  }

  U32 rotated_lane() const {
    const bool has_clusters = instruction_.size() > first_word_ + 2;
    const U32 within = (has_clusters ? translator_.index(operand(2)) : U32(builder_.lanes())) - 1;
    return (lane() & ~within) | ((lane() + number()) & within);
  }

  bool exchange() {
    switch (instruction_.opcode()) {
      case spv::OpGroupNonUniformBroadcast:
        translator_.map(instruction_, first_word_, [&](const Value& x) { return builder_.read_lane(x, number()); });
        break;
      case spv::OpGroupNonUniformBroadcastFirst:
      case spv::OpSubgroupFirstInvocationKHR:
        translator_.map(instruction_, first_word_, [&](const Value& x) { return builder_.read_first_lane(x); });
        break;
      case spv::OpGroupNonUniformShuffle:
      case spv::OpSubgroupReadInvocationKHR: take_from(number()); break;
      case spv::OpGroupNonUniformShuffleXor: take_from(lane() ^ number()); break;
      case spv::OpGroupNonUniformShuffleUp: take_from(lane() - number()); break;
      case spv::OpGroupNonUniformShuffleDown: take_from(lane() + number()); break;
      case spv::OpGroupNonUniformRotateKHR: take_from(rotated_lane()); break;
      default: return false;
    }
    return true;
  }

  Bool any_in_quad(const Bool& condition) const { return (builder_.ballot(condition) >> (lane() & ~3U) & 0xF) != 0; }

  bool quad() {
    switch (instruction_.opcode()) {
      case spv::OpGroupNonUniformQuadBroadcast: take_from((lane() & ~3U) | (number() & 3)); break;
      case spv::OpGroupNonUniformQuadSwap: take_from(lane() ^ ((number() + 1) & 3)); break;
      case kOpGroupNonUniformQuadAny: define(any_in_quad(predicate())); break;
      case kOpGroupNonUniformQuadAll: define(!any_in_quad(!predicate())); break;
      default: return false;
    }
    translator_.note(&Reflection::needs_helper_lanes);
    return true;
  }

  Translator& translator_;
  ir::Builder& builder_;
  Instruction instruction_;
  uint32_t first_word_;
};

}  // namespace

bool translate_subgroup(Translator& translator, Instruction instruction) {
  if (!SubgroupInstruction(translator, instruction).translate()) return false;
  translator.note(&Reflection::uses_subgroup_operations);
  return true;
}

}  // namespace scoria::spirv
