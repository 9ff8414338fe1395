#include <optional>

#include "compiler/jit/module/access.h"
#include "compiler/jit/module/arithmetic.h"
#include "compiler/jit/module/cross_lane.h"

namespace scoria::jit {
namespace {

using ir::AtomicOp;
using ir::Op;

// An operation whose lanes can be combined in any grouping.
struct Associative {
  Op op;
  LLVMAtomicRMWBinOp locked;
  uint64_t identity;
};

std::optional<Associative> associative(AtomicOp op, uint32_t bits) {
  const uint64_t sign = uint64_t{1} << (bits - 1);
  switch (op) {
    case AtomicOp::Add: return Associative{Op::Add, LLVMAtomicRMWBinOpAdd, 0};
    case AtomicOp::And: return Associative{Op::And, LLVMAtomicRMWBinOpAnd, UINT64_MAX};
    case AtomicOp::Or: return Associative{Op::Or, LLVMAtomicRMWBinOpOr, 0};
    case AtomicOp::Xor: return Associative{Op::Xor, LLVMAtomicRMWBinOpXor, 0};
    case AtomicOp::MinU: return Associative{Op::MinU, LLVMAtomicRMWBinOpUMin, UINT64_MAX};
    case AtomicOp::MinS: return Associative{Op::MinS, LLVMAtomicRMWBinOpMin, sign - 1};
    case AtomicOp::MaxU: return Associative{Op::MaxU, LLVMAtomicRMWBinOpUMax, 0};
    case AtomicOp::MaxS: return Associative{Op::MaxS, LLVMAtomicRMWBinOpMax, sign};
    default: return std::nullopt;
  }
}

// Works on the bits of floats too.
class AtomicEmitter {
 public:
  AtomicEmitter(Values& values, ir::Id id)
      : values_(values),
        simd_(values.simd()),
        id_(id),
        access_(values, id),
        shape_(access_.shape()),
        bits_type_(ir::size_bytes(shape_.type) == 8 ? ir::Type::I64 : ir::Type::I32),
        associative_(associative(shape_.atomic, 8 * ir::size_bytes(shape_.type))) {}

  Parts emit() {
    const bool one_address = shape_.run == simd_.lanes() && shape_.stride_bytes == 0;
    Parts old;
    if (!values_.function()[id_].varying) {
      const Value value = operand(0)[0];
      old = Parts(update_checked(value, operand(1)[0]));
    } else {
      old = one_address && associative_ ? update_once() : update_lane_by_lane();
    }
    return simd_.map(old, [&](Value part) { return simd_.from_stored(part, shape_.type); });
  }

 private:
  // The value, then the comparand, for which the value stands in if there is none.
  Parts operand(uint32_t index) {
    const ir::Id source = access_.operand(ir::kFirstValue + (shape_.atomic == AtomicOp::CompareExchange ? index : 0));
    const Parts value = values_.function()[id_].varying ? values_.varying(source) : values_.get(source);
    return simd_.map(value, [&](Value part) { return simd_.as_bits(part); });
  }

  Value combine_reals(Value old_bits, Value value_bits) {
    const Type real = simd_.stored_type(shape_.type, false);
    const Value old = simd_.as(old_bits, real);
    const Value value = simd_.as(value_bits, real);
    if (shape_.atomic == AtomicOp::FAdd) return simd_.as_bits(simd_.binary(LLVMFAdd, old, value));
    const bool least = shape_.atomic == AtomicOp::FMin;
    const Value better = simd_.compare(least ? LLVMRealOLT : LLVMRealOGT, value, old);
    const Value old_is_nan = simd_.compare(LLVMRealUNO, old, old);
    const Value picked = simd_.select(simd_.bit_or(better, old_is_nan), value_bits, old_bits);
    // Equal numbers differ at most in the sign of a zero.
    const Value tied = least ? simd_.bit_or(old_bits, value_bits) : simd_.bit_and(old_bits, value_bits);
    return simd_.select(simd_.compare(LLVMRealOEQ, old, value), tied, picked);
  }

  Value combine(Value old, Value value, Value comparand) {
    if (associative_) return apply(simd_, associative_->op, old, value);
    if (shape_.atomic == AtomicOp::Exchange) return value;
    if (shape_.atomic != AtomicOp::CompareExchange) return combine_reals(old, value);
    return simd_.select(simd_.compare(LLVMIntEQ, old, comparand), value, old);
  }

  // Float atomics are compare-and-swap loops.
  Value update_by_retrying(Value pointer, Value value) {
    const Value first_guess = load_with_flags(simd_, type_of(value), pointer, ir::kVolatile);
    const Block before = simd_.current_block();
    const Block attempt = simd_.new_block();
    const Block after = simd_.new_block();
    simd_.jump(attempt);
    simd_.enter(attempt);
    const Value guess = simd_.phi(first_guess, before);
    const Value seen = simd_.compare_exchange(pointer, guess, combine_reals(guess, value));
    Simd::add_incoming(guess, seen, attempt);
    simd_.branch(simd_.compare(LLVMIntEQ, seen, guess), after, attempt, Odds::Likely);
    simd_.enter(after);
    return seen;
  }

  Value update(Value pointer, Value value, Value comparand) {
    if (shape_.has(ir::kExclusive)) {
      const Value old = simd_.load(type_of(value), pointer);
      simd_.store(combine(old, value, comparand), pointer);
      return old;
    }
    if (associative_) return simd_.atomic(associative_->locked, pointer, value);
    if (shape_.atomic == AtomicOp::Exchange) return simd_.atomic(LLVMAtomicRMWBinOpXchg, pointer, value);
    if (shape_.atomic == AtomicOp::CompareExchange) return simd_.compare_exchange(pointer, comparand, value);
    return update_by_retrying(pointer, value);
  }

  Value update_checked(Value value, Value comparand) {
    if (access_.is_checked()) simd_.store(simd_.like(value, 0), simd_.sink());
    return update(access_.checked_pointer(0, simd_.sink()), value, comparand);
  }

  // Lane i gets lane i - distance, or the identity.
  Parts shift_up(const Parts& value, uint32_t distance) {
    const Parts moved = permute(simd_, value, [&](uint32_t lane) { return lane < distance ? lane : lane - distance; });
    const Parts kept = simd_.lane_numbers(simd_.i1(), [&](uint32_t lane) { return lane >= distance ? 1 : 0; });
    return simd_.each_part([&](uint32_t part) {
      return simd_.select(kept[part], moved[part], simd_.like(moved[part], associative_->identity));
    });
  }

  Parts combine_parts(const Parts& a, const Parts& b) {
    return simd_.each_part([&](uint32_t part) { return apply(simd_, associative_->op, a[part], b[part]); });
  }

  // All lanes share an address: a scan in registers, and one access for the total.
  Parts update_once() {
    const Parts given = operand(0);
    const Parts mask = access_.mask();
    Parts totals = simd_.each_part([&](uint32_t part) {
      return simd_.choose(mask[part], given[part], simd_.like(given[part], associative_->identity));
    });
    for (uint32_t distance = 1; distance < simd_.lanes(); distance *= 2) {
      totals = combine_parts(totals, shift_up(totals, distance));
    }
    const Parts before = simd_.broadcast(Parts(update_checked(simd_.lane_of(totals, simd_.lanes() - 1), nullptr)));
    const Parts old = combine_parts(before, shift_up(totals, 1));
    if (!access_.is_checked()) return old;
    const Parts inside = access_.in_range();
    return simd_.each_part(
        [&](uint32_t part) { return simd_.choose(inside[part], old[part], simd_.like(old[part], 0)); });
  }

  // A function from the lane to its operand, which is read from the stack unless it is the same in all lanes.
  auto lane_reader(uint32_t index) {
    const bool needed = index == 0 || shape_.atomic == AtomicOp::CompareExchange;
    const ir::Id source = needed ? values_.without_splat(access_.operand(ir::kFirstValue + index)) : ir::kNoId;
    const bool varies = needed && values_.function()[source].varying && !values_.constant(source);
    const Value table = varies ? simd_.spill(operand(index)) : nullptr;
    const Value same = needed && !varies ? simd_.as_bits(values_.lane(source, 0)) : nullptr;
    return [this, table, same](Value lane) {
      const Type type = simd_.stored_type(bits_type_, false);
      return table != nullptr ? simd_.load(type, simd_.element_pointer(table, type, lane)) : same;
    };
  }

  Parts update_lane_by_lane() {
    const Parts zeros = simd_.broadcast(Parts(simd_.constant(simd_.stored_type(bits_type_, false), 0)));
    const Value results = values_.is_used(id_) ? simd_.spill(zeros) : nullptr;
    const auto value_of = lane_reader(0);
    const auto comparand_of = lane_reader(1);
    const AddressTable addresses = access_.address_table();
    const auto update_lane = [&](Value lane) {
      const Value pointer = addresses.pointer(lane);
      const Value value = value_of(lane);
      const Value old = update(pointer, value, comparand_of(lane));
      if (results != nullptr) simd_.store(old, simd_.element_pointer(results, type_of(old), lane));
    };
    const Value enabled = access_.enabled_bits();
    const auto loop = [&] {
      simd_.for_each_lane(enabled, update_lane);
      return Components{};
    };
    const auto unrolled = [&] {
      for (uint32_t lane = 0; lane < simd_.lanes(); ++lane) update_lane(simd_.u64(lane));
      return Components{};
    };
    // Without a lock, an update takes less time than going round the loop.
    if (shape_.has(ir::kExclusive) && associative_) {
      simd_.if_likely(simd_.compare(LLVMIntEQ, enabled, simd_.u32(UINT32_MAX >> (32 - simd_.lanes()))), unrolled, loop);
    } else {
      loop();
    }
    return results != nullptr ? simd_.load_lanes(bits_type_, true, results) : zeros;
  }

  Values& values_;
  Simd& simd_;
  ir::Id id_;
  MemoryAccess access_;
  const ir::Access& shape_;
  ir::Type bits_type_;
  std::optional<Associative> associative_;
};

}  // namespace

Parts emit_atomic(Values& values, ir::Id id) { return AtomicEmitter(values, id).emit(); }

}  // namespace scoria::jit
