// Reductions and scans. The order of combining is fixed, so float results are the same on every host.

#include <algorithm>
#include <limits>

#include "compiler/spirv/translate/ops/instructions.h"

namespace scoria::spirv {
namespace {

using ir::Op;
using ir::U32;
using ir::Value;

// An associative operation on one type.
class Combiner {
 public:
  Combiner(Translator& translator, Instruction instruction, Op op)
      : type_(translator.result_type(instruction)), op_(op) {
    if (ir::takes_floats(op)) floats_ = translator.floats(instruction, type_);
  }

  Value identity() const {
    constexpr double kInfinity = std::numeric_limits<double>::infinity();
    if (type_.component().kind == TypeKind::Bool) return ir::Bool(op_ == Op::And);
    switch (op_) {
      case Op::FAdd: return floats_->constant(0);
      case Op::FMul: return floats_->constant(1);
      case Op::FMin: return floats_->constant(kInfinity);
      case Op::FMax: return floats_->constant(-kInfinity);
      default: return integer_identity(Integers(type_));
    }
  }

  Value combine(const Value& a, const Value& b) const {
    if (type_.component().kind == TypeKind::Bool) return ir::apply(op_, a, b);
    switch (op_) {
      case Op::FAdd: return floats_->add(a, b);
      case Op::FMul: return floats_->multiply(a, b);
      case Op::FMin:
      case Op::FMax: return floats_->flush(min_or_max_number(op_, a, b));
      case Op::MinS:
      case Op::MaxS: return Integers(type_).apply_signed(op_, a, b);
      default: return Integers(type_).apply_unsigned(op_, a, b);
    }
  }

 private:
  Value integer_identity(const Integers& integers) const {
    switch (op_) {
      case Op::Mul: return integers.constant(1);
      case Op::And:
      case Op::MinU: return integers.constant(integers.all_ones());
      case Op::MinS: return integers.constant(integers.all_ones() >> 1);
      case Op::MaxS: return integers.constant(~(integers.all_ones() >> 1));
      default: return integers.constant(0);
    }
  }

  const Type& type_;
  Op op_;
  std::optional<Floats> floats_;
};

// A butterfly: every lane of a cluster ends up with the result.
Value reduce(ir::Builder& builder, const Combiner& combiner, Value x, uint32_t cluster) {
  for (uint32_t distance = cluster / 2; distance != 0; distance /= 2) {
    x = combiner.combine(x, builder.shuffle(x, builder.lane_index() ^ distance));
  }
  return cluster == builder.lanes() ? builder.read_lane(x, 0) : x;
}

// The value of the lane `distance` below, or the identity where there is none.
Value from_below(ir::Builder& builder, const Combiner& combiner, const Value& x, uint32_t distance) {
  const U32 lane = builder.lane_index();
  return choose(lane >= distance, builder.shuffle(x, lane - distance), combiner.identity());
}

// An inclusive Hillis-Steele scan.
Value scan(ir::Builder& builder, const Combiner& combiner, Value x) {
  for (uint32_t distance = 1; distance < builder.lanes(); distance *= 2) {
    x = combiner.combine(from_below(builder, combiner, x, distance), x);
  }
  return x;
}

std::optional<Op> operation_of(uint32_t opcode) {
  switch (opcode) {
    case spv::OpGroupNonUniformIAdd: return Op::Add;
    case spv::OpGroupNonUniformFAdd: return Op::FAdd;
    case spv::OpGroupNonUniformIMul: return Op::Mul;
    case spv::OpGroupNonUniformFMul: return Op::FMul;
    case spv::OpGroupNonUniformSMin: return Op::MinS;
    case spv::OpGroupNonUniformUMin: return Op::MinU;
    case spv::OpGroupNonUniformFMin: return Op::FMin;
    case spv::OpGroupNonUniformSMax: return Op::MaxS;
    case spv::OpGroupNonUniformUMax: return Op::MaxU;
    case spv::OpGroupNonUniformFMax: return Op::FMax;
    case spv::OpGroupNonUniformBitwiseAnd:
    case spv::OpGroupNonUniformLogicalAnd: return Op::And;
    case spv::OpGroupNonUniformBitwiseOr:
    case spv::OpGroupNonUniformLogicalOr: return Op::Or;
    case spv::OpGroupNonUniformBitwiseXor:
    case spv::OpGroupNonUniformLogicalXor: return Op::Xor;
    default: return std::nullopt;
  }
}

}  // namespace

bool translate_subgroup_arithmetic(Translator& translator, Instruction instruction) {
  const std::optional<Op> op = operation_of(instruction.opcode());
  if (!op) return false;
  translator.reflect(&Reflection::uses_subgroup_operations);
  ir::Builder& builder = translator.builder();
  const Combiner combiner(translator, instruction, *op);
  translator.map(instruction, OpGroupNonUniformArithmetic::kValue, [&](const Value& own) {
    const Value x = builder.fill_inactive(own, combiner.identity());
    switch (instruction[OpGroupNonUniformArithmetic::kOperation]) {
      case spv::GroupOperationReduce: return reduce(builder, combiner, x, builder.lanes());
      case spv::GroupOperationInclusiveScan: return scan(builder, combiner, x);
      case spv::GroupOperationExclusiveScan: return from_below(builder, combiner, scan(builder, combiner, x), 1);
      case spv::GroupOperationClusteredReduce: {
        const uint64_t cluster = std::min<uint64_t>(
            translator.constant(instruction[OpGroupNonUniformArithmetic::kClusterSize]), builder.lanes());
        return reduce(builder, combiner, x, static_cast<uint32_t>(cluster));
      }
      default: fail_rule("a group operation is not a reduction or a scan");
    }
  });
  return true;
}

}  // namespace scoria::spirv
