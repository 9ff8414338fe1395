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
    value_word_ = has_scope ? OpGroupNonUniform::kValue : OpSubgroup::kValue;
    lane_word_ = has_scope ? OpGroupNonUniform::kLane : OpSubgroup::kLane;
  }

  bool translate() { return vote() || ballot() || exchange() || quad(); }

 private:
  Id value() const { return instruction_[value_word_]; }
  Bool predicate() const { return Bool(translator_.scalar(value())); }
  U32 lane_operand() const { return translator_.index(instruction_[lane_word_]); }
  U32 lane() const { return builder_.lane_index(); }
  // The bits of a ballot that stand for this subgroup's lanes, which are at most 32.
  U32 lane_bits(Id ballot) const { return U32(translator_.scalars(ballot, 4)[0]) & ~0U >> (32 - builder_.lanes()); }

  void define(const Value& result) { translator_.define(instruction_, result); }
  void define_number(const U32& result) {
    define(Integers(translator_.result_type(instruction_)).from_unsigned(result));
  }
  void take_from(const U32& source) {
    translator_.map(instruction_, value_word_, [&](const Value& x) { return builder_.shuffle(x, source); });
  }

  Bool all_equal() const {
    Bool is_equal = true;
    for (const Value& x : translator_.get(value()).scalars) {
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
    const U32 bits = lane_bits(instruction_[OpGroupNonUniformArithmetic::kValue]);
    const uint32_t operation = instruction_[OpGroupNonUniformArithmetic::kOperation];
    if (operation == spv::GroupOperationReduce) return pop_count(bits);
    const U32 first_left_out = U32(operation == spv::GroupOperationInclusiveScan ? 2 : 1) << lane();
    return pop_count(bits & (first_left_out - 1));
  }

  bool ballot() {
    switch (instruction_.opcode()) {
      case spv::OpGroupNonUniformBallot:
      case spv::OpSubgroupBallotKHR:
        translator_.define_each(instruction_,
                                [&](uint32_t index) { return index == 0 ? builder_.ballot(predicate()) : U32(0); });
        break;
      case spv::OpGroupNonUniformInverseBallot: define((lane_bits(value()) >> lane() & 1) != 0); break;
      case spv::OpGroupNonUniformBallotBitExtract: define((lane_bits(value()) >> lane_operand() & 1) != 0); break;
      case spv::OpGroupNonUniformBallotBitCount: define_number(count_bits()); break;
      case spv::OpGroupNonUniformBallotFindLSB: define_number(trailing_zeros(lane_bits(value()))); break;
      case spv::OpGroupNonUniformBallotFindMSB: define_number(31 - leading_zeros(lane_bits(value()))); break;
      default: return false;
    }
    return true;
  }

  U32 rotated_lane() const {
    const bool has_clusters = instruction_.has(OpGroupNonUniform::kClusterSize);
    const U32 within =
        (has_clusters ? translator_.index(instruction_[OpGroupNonUniform::kClusterSize]) : U32(builder_.lanes())) - 1;
    return (lane() & ~within) | ((lane() + lane_operand()) & within);
  }

  bool exchange() {
    switch (instruction_.opcode()) {
      case spv::OpGroupNonUniformBroadcast:
        translator_.map(instruction_, value_word_,
                        [&](const Value& x) { return builder_.read_lane(x, lane_operand()); });
        break;
      case spv::OpGroupNonUniformBroadcastFirst:
      case spv::OpSubgroupFirstInvocationKHR:
        translator_.map(instruction_, value_word_, [&](const Value& x) { return builder_.read_first_lane(x); });
        break;
      case spv::OpGroupNonUniformShuffle:
      case spv::OpSubgroupReadInvocationKHR: take_from(lane_operand()); break;
      case spv::OpGroupNonUniformShuffleXor: take_from(lane() ^ lane_operand()); break;
      case spv::OpGroupNonUniformShuffleUp: take_from(lane() - lane_operand()); break;
      case spv::OpGroupNonUniformShuffleDown: take_from(lane() + lane_operand()); break;
      case spv::OpGroupNonUniformRotateKHR: take_from(rotated_lane()); break;
      default: return false;
    }
    return true;
  }

  Bool any_in_quad(const Bool& condition) const { return (builder_.ballot(condition) >> (lane() & ~3U) & 0xF) != 0; }

  bool quad() {
    switch (instruction_.opcode()) {
      case spv::OpGroupNonUniformQuadBroadcast: take_from((lane() & ~3U) | (lane_operand() & 3)); break;
      // Directions 0, 1 and 2 are horizontal, vertical and diagonal.
      case spv::OpGroupNonUniformQuadSwap: take_from(lane() ^ ((lane_operand() + 1) & 3)); break;
      case kOpGroupNonUniformQuadAny: define(any_in_quad(predicate())); break;
      case kOpGroupNonUniformQuadAll: define(!any_in_quad(!predicate())); break;
      default: return false;
    }
    translator_.reflect(&Reflection::needs_helper_lanes);
    return true;
  }

  Translator& translator_;
  ir::Builder& builder_;
  Instruction instruction_;
  Word value_word_;
  Word lane_word_;
};

}  // namespace

bool translate_subgroup(Translator& translator, Instruction instruction) {
  if (!SubgroupInstruction(translator, instruction).translate()) return false;
  translator.reflect(&Reflection::uses_subgroup_operations);
  return true;
}

}  // namespace scoria::spirv
