#include "compiler/jit/module/simd.h"

#include <algorithm>

#include "compiler/jit/target/instructions.h"

namespace scoria::jit {
namespace {

constexpr uint32_t kLargestAccessBytes = 32;

}  // namespace

Simd::Simd(LLVMModuleRef module, Target target, uint32_t lanes)
    : Writer(module), target_(target), lanes_(lanes), part_lanes_(std::min(lanes, target::register_lanes(target))) {}

Type Simd::stored_type(ir::Type type, bool varying) const {
  Type element = i32();
  if (type == ir::Type::I64) element = i64();
  if (type == ir::Type::F32) element = f32();
  if (type == ir::Type::F64) element = f64();
  return varying ? vector_of(element, part_lanes_) : element;
}

Type Simd::type_for(ir::Type type, bool varying) const {
  if (type == ir::Type::Bool && !varying) return i1();
  if (type == ir::Type::Bool && target_.mask_registers) return vector_of(i1(), part_lanes_);
  return stored_type(type, varying);
}

Value Simd::to_stored(Value value) { return element_bits(value) == 1 ? sign_extend(value, i32()) : value; }

Value Simd::from_stored(Value stored, ir::Type type) {
  const Type wanted = element_of(type_for(type, is_vector(stored)));
  return element_bits(wanted) == 1 ? compare(LLVMIntSLT, as_bits(stored), constant(shaped_like(stored, i32()), 0))
                                   : as(stored, wanted);
}

Parts Simd::each_part(FunctionRef<Value(uint32_t)> make) const {
  Parts made;
  made.count = part_count();
  for (uint32_t part = 0; part < made.count; ++part) made.items[part] = make(part);
  return made;
}

Parts Simd::map(const Parts& value, FunctionRef<Value(Value)> change) const {
  Parts changed = value;
  for (uint32_t part = 0; part < value.count; ++part) changed.items[part] = change(value[part]);
  return changed;
}

Parts Simd::lane_numbers(Type element, FunctionRef<uint64_t(uint32_t)> bits) {
  return each_part([&](uint32_t part) {
    return constants(element, part_lanes_, [&](uint32_t i) { return bits(part * part_lanes_ + i); });
  });
}

Parts Simd::broadcast(const Parts& value) {
  if (value.is_varying()) return value;
  const Value vector = splat(target_.mask_registers ? value[0] : to_stored(value[0]), part_lanes_);
  return each_part([&](uint32_t) { return vector; });
}

Value Simd::to_bool(Value condition) {
  return is_vector(condition) && !target_.mask_registers ? sign_extend(condition, i32()) : condition;
}

Value Simd::to_condition(Value boolean) {
  return element_bits(boolean) == 1 ? boolean : compare(LLVMIntSLT, boolean, like(boolean, 0));
}

// Without mask registers, LLVM packs and unpacks a vector of i1 that lives past the end of a basic block. So the mask
// keeps its 32 bits a lane, and is not turned back into a condition.
Value Simd::choose(Value boolean, Value if_true, Value if_false) {
  if (element_bits(boolean) == 1 || element_bits(if_true) != 32 || LLVMIsConstant(boolean) != 0) {
    return select(to_condition(boolean), if_true, if_false);
  }
  const Type element = element_of(if_true);
  if (is_zero(if_false)) return as(bit_and(boolean, as_bits(if_true)), element);
  if (is_zero(if_true)) return as(bit_and(invert(boolean), as_bits(if_false)), element);
  return target::blend(*this, boolean, if_true, if_false);
}

Value Simd::sign_bits(Value mask) {
  if (target_.mask_registers) return zero_extend(reinterpret(mask, integer(part_lanes_)), i32());
  return target::mask_bits(*this, mask);
}

Value Simd::ballot(const Parts& mask) {
  Value bits = sign_bits(mask[0]);
  for (uint32_t part = 1; part < mask.count; ++part) {
    bits = bit_or(bits, shift_left(sign_bits(mask[part]), part * part_lanes_));
  }
  return bits;
}

Value Simd::any(const Parts& mask) {
  Value merged = mask[0];
  for (uint32_t part = 1; part < mask.count; ++part) merged = bit_or(merged, mask[part]);
  return nonzero(sign_bits(merged));
}

Value Simd::all(const Parts& mask) {
  Value merged = mask[0];
  for (uint32_t part = 1; part < mask.count; ++part) merged = bit_and(merged, mask[part]);
  return compare(LLVMIntEQ, sign_bits(merged), u32((1U << part_lanes_) - 1));
}

void Simd::store_lanes(const Parts& value, Value to) {
  for (uint32_t part = 0; part < value.count; ++part) {
    const Value stored = to_stored(value[part]);
    store(stored, offset_by(to, int64_t{part} * part_lanes_ * element_bits(stored) / 8), 4);
  }
}

Parts Simd::load_lanes(ir::Type type, bool varying, Value from) {
  const auto load_part = [&](uint32_t part) {
    const Value at = offset_by(from, int64_t{part} * part_lanes_ * ir::size_bytes(type));
    return from_stored(load(stored_type(type, varying), at, 4), type);
  };
  return varying ? each_part(load_part) : Parts(load_part(0));
}

Value Simd::buffer() {
  if (buffers_in_use_ == buffers_.size()) {
    buffers_.push_back(allocate(LLVMArrayType2(i64(), lanes_), part_lanes_ * 4));
  }
  return buffers_[buffers_in_use_++];
}

Value Simd::spill(const Parts& value) {
  const Value place = buffer();
  store_lanes(value, place);
  return place;
}

Value Simd::zeros() {
  if (zeros_ == nullptr) zeros_ = constant_bytes(std::array<uint8_t, kLargestAccessBytes>{});
  return zeros_;
}

Value Simd::sink() {
  if (sink_ == nullptr) sink_ = allocate(LLVMArrayType2(integer(8), kLargestAccessBytes), 8);
  return sink_;
}

void Simd::for_each_lane(Value bits, FunctionRef<void(Value)> body) {
  const Block before = current_block();
  const Block loop = new_block();
  const Block after = new_block();
  branch(nonzero(bits), loop, after);
  enter(loop);
  const Value remaining = phi(bits, before);
  body(zero_extend(count_trailing_zeros(remaining), i64()));
  const Value next = bit_and(remaining, sub(remaining, u32(1)));
  add_incoming(remaining, next, current_block());
  branch(nonzero(next), loop, after);
  enter(after);
}

Components Simd::if_likely(Value condition, FunctionRef<Components()> usual, FunctionRef<Components()> rare) {
  if (LLVMIsAConstantInt(condition) != nullptr) return is_zero(condition) ? rare() : usual();
  const Block usual_start = new_block();
  const Block rare_start = new_block();
  const Block after = new_block();
  branch(condition, usual_start, rare_start, Odds::Likely);

  enter(usual_start);
  Components merged = usual();
  const Block usual_end = current_block();
  jump(after);
  enter(rare_start);
  const Components others = rare();
  const Block rare_end = current_block();
  jump(after);

  enter(after);
  for (size_t component = 0; component < merged.size(); ++component) {
    for (uint32_t part = 0; part < merged[component].count; ++part) {
      Value& value = merged[component].items[part];
      value = phi(value, usual_end);
      add_incoming(value, others[component][part], rare_end);
    }
  }
  return merged;
}

}  // namespace scoria::jit
