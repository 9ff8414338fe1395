#include "compiler/jit/module/access.h"

#include <algorithm>

namespace scoria::jit {

Value load_with_flags(Simd& simd, Type type, Value from, uint8_t flags) {
  const Value loaded = simd.load(type, from);
  if ((flags & ir::kVolatile) != 0) {
    LLVMSetVolatile(loaded, 1);
  } else if ((flags & ir::kConstant) != 0) {
    simd.mark(loaded, "invariant.load");
  }
  return loaded;
}

void store_with_flags(Simd& simd, Value value, Value to, uint8_t flags) {
  LLVMSetVolatile(simd.store(value, to), (flags & ir::kVolatile) != 0 ? 1 : 0);
}

Value AddressTable::pointer(Value lane) const {
  const Type type = base_ != nullptr ? simd_.i32() : simd_.i64();
  const Value entry = simd_.load(type, simd_.element_pointer(table_, type, lane), 4);
  return base_ != nullptr ? simd_.offset_by(base_, simd_.zero_extend(entry, simd_.i64())) : simd_.to_pointer(entry);
}

LanePointers AddressTable::pointers(uint8_t flags) const {
  LanePointers all{.flags = flags};
  for (uint32_t lane = 0; lane < simd_.lanes(); ++lane) all.run_starts[lane] = pointer(simd_.u64(lane));
  return all;
}

MemoryAccess::MemoryAccess(Values& values, ir::Id id)
    : values_(values),
      simd_(values.simd()),
      id_(id),
      shape_(effective_access(values.function(), id, values.upper_bound(operand(ir::kOffset)))),
      varying_(values.function()[id].varying),
      masked_(varying_ && values.constant(operand(ir::kMask)).value_or(0) == 0) {}

uint32_t MemoryAccess::highest_offset() const {
  return jit::highest_offset(values_.function(), id_, values_.upper_bound(operand(ir::kOffset)));
}

Type MemoryAccess::component_type() const {
  return shape_.component_bytes < 4 ? simd_.integer(8 * shape_.component_bytes) : simd_.stored_type(shape_.type, false);
}

Parts MemoryAccess::end_of_range(uint32_t size_bytes) const {
  return simd_.map(values_.get(operand(ir::kLimit)), [&](Value limit) {
    const Value spare = simd_.like(limit, size_bytes - 1);
    if (LLVMIsAConstantInt(limit) == nullptr || is_vector(limit)) return simd_.generic("llvm.usub.sat", {limit, spare});
    return simd_.select(simd_.compare(LLVMIntUGT, limit, spare), simd_.sub(limit, spare), simd_.u32(0));
  });
}

Value MemoryAccess::run_pointer(uint32_t run) const {
  // A constant that is added without wrapping becomes part of the instruction.
  const ir::Function& function = values_.function();
  ir::Id offset = operand(ir::kOffset);
  int64_t displacement = 0;
  while (function[offset].op == ir::Op::Add && values_.upper_bound(offset) < UINT32_MAX) {
    const ir::Id rest = function.operand(offset, 0);
    const std::optional<uint64_t> added = values_.constant(function.operand(offset, 1));
    if (!added || !values_.is_in_registers(rest)) break;
    displacement += static_cast<int64_t>(*added);
    offset = rest;
  }
  const Value bytes = simd_.zero_extend(values_.lane(offset, run * shape_.run), simd_.i64());
  return simd_.offset_by(is_zero(bytes) ? base() : simd_.offset_by(base(), bytes), displacement);
}

Value MemoryAccess::checked_pointer(uint32_t run, Value otherwise) const {
  const Value pointer = run_pointer(run);
  if (!is_checked()) return pointer;
  const Value offset = run_offset(run);
  return simd_.select(simd_.compare(LLVMIntULT, offset, end_of_range(shape_.size_bytes())[0]), pointer, otherwise);
}

Value MemoryAccess::runs_in_range() const {
  if (!is_checked()) return simd_.constant(simd_.i1(), 1);
  Value highest = run_offset(0);
  for (uint32_t run = 1; run < run_count(); ++run) highest = simd_.generic("llvm.umax", {highest, run_offset(run)});
  return simd_.compare(LLVMIntULT, highest, end_of_range(last_lane_bytes() + shape_.size_bytes())[0]);
}

LanePointers MemoryAccess::run_pointers() const {
  LanePointers all{
      .run = shape_.run, .stride_bytes = static_cast<uint32_t>(shape_.stride_bytes), .flags = shape_.flags};
  for (uint32_t run = 0; run < run_count(); ++run) all.run_starts[run] = run_pointer(run);
  return all;
}

LanePointers MemoryAccess::partial_run_pointers() const {
  LanePointers all{
      .run = shape_.run, .stride_bytes = static_cast<uint32_t>(shape_.stride_bytes), .flags = shape_.flags};
  for (uint32_t run = 0; run < run_count(); ++run) {
    const Value last = simd_.zero_extend(simd_.add(run_offset(run), simd_.u32(last_lane_bytes())), simd_.i64());
    all.run_starts[run] = simd_.offset_by(simd_.offset_by(base(), last), -int64_t{last_lane_bytes()});
  }
  return all;
}

Parts MemoryAccess::offsets() const {
  const Parts given = values_.get(operand(ir::kOffset));
  if (given.is_varying()) return given;
  const ir::Access original = values_.function()[id_].access();
  const int64_t stride = original.run > 1 ? original.stride_bytes : 0;
  const Parts first = simd_.broadcast(given);
  const Parts steps = simd_.lane_numbers(simd_.i32(), [&](uint32_t lane) { return lane * stride; });
  return simd_.each_part([&](uint32_t part) { return simd_.add(first[part], steps[part]); });
}

Parts MemoryAccess::addresses() const {
  const Parts bases = values_.varying(operand(ir::kBase));
  const Parts lanes = offsets();
  return simd_.each_part(
      [&](uint32_t part) { return simd_.add(bases[part], simd_.zero_extend(lanes[part], simd_.i64())); });
}

Parts MemoryAccess::in_range() const {
  const Parts ends = simd_.broadcast(end_of_range(shape_.size_bytes()));
  const Parts lanes = offsets();
  return simd_.each_part(
      [&](uint32_t part) { return simd_.to_bool(simd_.compare(LLVMIntULT, lanes[part], ends[part])); });
}

Parts MemoryAccess::enabled() const {
  if (!is_checked()) return mask();
  const Parts inside = in_range();
  if (!masked_) return inside;
  const Parts active = mask();
  return simd_.each_part([&](uint32_t part) { return simd_.bit_and(inside[part], active[part]); });
}

Value MemoryAccess::enabled_bits() const {
  return is_checked() || masked_ ? simd_.ballot(enabled()) : simd_.u32(UINT32_MAX >> (32 - simd_.lanes()));
}

// The last byte wraps round, or has just passed the limit.
Value MemoryAccess::any_straddles() const {
  const Parts limits = values_.varying(operand(ir::kLimit));
  const Parts lanes = offsets();
  return simd_.any(simd_.each_part([&](uint32_t part) {
    const Value spare = simd_.like(lanes[part], shape_.size_bytes() - 1);
    const Value last_byte = simd_.add(lanes[part], spare);
    const Value past = simd_.generic("llvm.umin", {last_byte, simd_.sub(last_byte, limits[part])});
    return simd_.to_bool(simd_.compare(LLVMIntULT, past, spare));
  }));
}

Value MemoryAccess::component_pointer(Value offset) const {
  const Value is_inside = simd_.compare(LLVMIntULT, offset, end_of_range(shape_.component_bytes)[0]);
  return simd_.select(is_inside, simd_.offset_by(base(), simd_.zero_extend(offset, simd_.i64())), simd_.zeros());
}

AddressTable MemoryAccess::address_table() const {
  if (!has_uniform_base()) return {simd_, nullptr, addresses()};
  const Value from = base();
  return {simd_, from, offsets()};
}

}  // namespace scoria::jit
