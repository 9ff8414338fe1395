#include "compiler/jit/target/x86/quick/access.h"

#include <bit>

namespace scoria::jit::quick {

using namespace x86;

Rows transpose(Writer& writer, const Rows& rows) {
  const Reg low01 = writer.vector(kVunpcklps, rows[0], rows[1]);
  const Reg high01 = writer.vector(kVunpckhps, rows[0], rows[1]);
  const Reg low23 = writer.vector(kVunpcklps, rows[2], rows[3]);
  const Reg high23 = writer.vector(kVunpckhps, rows[2], rows[3]);
  return {writer.vector(kVunpcklpd, low01, low23), writer.vector(kVunpckhpd, low01, low23),
          writer.vector(kVunpcklpd, high01, high23), writer.vector(kVunpckhpd, high01, high23)};
}

Reg ballot(Values& values, const Parts& mask) {
  Reg bits = values.general(kVmovmskps, mask[0]);
  for (uint32_t part = 1; part < values.part_count(); ++part) {
    const Reg more = values.general(kVmovmskps, mask[part]);
    bits = values.general(kOr, bits, values.general_immediate(kShlImmediate, more, part * kVectorLanes));
  }
  return bits;
}

void fill_lane_table(Values& values, const Parts& words) {
  for (uint32_t part = 0; part < values.part_count(); ++part) {
    values.effect(kVmovupsStore, words[part], Address{kStack, frame::kLaneTable} + part * kVectorBytes);
  }
}

Address lane_table_entry(Values& values, Reg lane) {
  return {kStack, frame::kLaneTable, values.general_immediate(kShlImmediate, lane, 2)};
}

MemoryAccess::MemoryAccess(Values& values, ir::Id id)
    : values_(values),
      id_(id),
      shape_(effective_access(values.function(), id, values.upper_bound(operand(ir::kOffset)))),
      is_varying_(values.function()[id].varying),
      is_masked_(is_varying_ && values.known_bits_or(operand(ir::kMask), 0) == 0) {}

Address MemoryAccess::scalar_address() {
  const Reg base = values_.scalar(operand(ir::kBase));
  const uint64_t offset = values_.known_bits_or(operand(ir::kOffset), UINT32_MAX);
  // It leaves room for the lanes' and components' own displacements.
  constexpr uint64_t kMaxDisplacement = 1U << 30;
  if (offset <= kMaxDisplacement) return {base, static_cast<int32_t>(offset)};
  return {base, 0, values_.scalar(operand(ir::kOffset))};
}

// In 64 bits, where the sum cannot wrap.
Condition MemoryAccess::test_scalar_range() {
  const Reg end = values_.general(kLea.wide(), Address{values_.scalar(operand(ir::kOffset))} + run_bytes());
  values_.effect(kCmp.wide(), end, values_.scalar(operand(ir::kLimit)));
  return Condition::BelowOrEqual;
}

Address MemoryAccess::checked_address(const Address& otherwise) {
  if (!is_checked()) return scalar_address();
  const Reg inside = values_.general(kLea.wide(), scalar_address());
  const Reg outside = values_.general(kLea.wide(), otherwise);
  return {values_.select(test_scalar_range(), inside, outside)};
}

bool MemoryAccess::has_fields() const {
  const ir::Function& function = values_.function();
  if (function[operand(ir::kBase)].varying || (is_checked() && function[operand(ir::kLimit)].varying)) return false;
  return shape_.component_bytes == 4 || (shape_.component_bytes < 4 && std::has_single_bit(shape_.size_bytes()));
}

Parts MemoryAccess::lane_steps(uint32_t run, int32_t stride) {
  Parts steps{};
  for (uint32_t part = 0; part < values_.part_count(); ++part) {
    VectorBits bits;
    for (uint32_t i = 0; i < kVectorLanes; ++i) bits[i] = (part * kVectorLanes + i) % run * stride;
    steps[part] = values_.constant(bits);
  }
  return steps;
}

Parts MemoryAccess::offsets() {
  Parts offsets = values_.all_lanes(operand(ir::kOffset));
  const ir::Access original = values_.function()[id_].access();
  if (values_.function()[operand(ir::kOffset)].varying || original.run == 1) return offsets;
  const Parts steps = lane_steps(original.run, original.stride_bytes);
  for (uint32_t part = 0; part < values_.part_count(); ++part) {
    offsets[part] = values_.vector(kVpaddd, offsets[part], steps[part]);
  }
  return offsets;
}

Parts MemoryAccess::past_limit(const Parts& offsets, uint32_t size_bytes) {
  const Reg spare = values_.splat(size_bytes - 1);
  const Reg limit = values_.vector(kVpmaxud, values_.lanes(operand(ir::kLimit), 0), spare);
  const Reg end = values_.vector(kVpsubd, limit, spare);
  Parts past{};
  for (uint32_t part = 0; part < values_.part_count(); ++part) {
    past[part] = values_.vector(kVpcmpeqd, values_.vector(kVpmaxud, offsets[part], end), offsets[part]);
  }
  return past;
}

Parts MemoryAccess::outside() { return past_limit(offsets(), shape_.size_bytes()); }

Parts MemoryAccess::enabled() {
  Parts enabled = values_.all_lanes(operand(ir::kMask));
  if (!is_checked()) return enabled;
  const Parts past = outside();
  for (uint32_t part = 0; part < values_.part_count(); ++part) {
    enabled[part] = values_.vector(kVpandn, past[part], enabled[part]);
  }
  return enabled;
}

Condition MemoryAccess::test_all_lanes(bool must_be_active) {
  if (!must_be_active && has_scalar_offset()) return test_scalar_range();
  Reg good = must_be_active ? values_.lanes(operand(ir::kMask), 0) : values_.splat(UINT32_MAX);
  for (uint32_t part = 1; must_be_active && part < values_.part_count(); ++part) {
    good = values_.vector(kVpand, good, values_.lanes(operand(ir::kMask), part));
  }
  if (is_checked() && !has_scalar_offset()) {
    // Each lane checks its whole run, so that one whose offsets wrap round is not taken for adjacent.
    Parts starts = offsets();
    const Parts steps = lane_steps(shape_.run, shape_.stride_bytes);
    for (uint32_t part = 0; shape_.stride_bytes != 0 && part < values_.part_count(); ++part) {
      starts[part] = values_.vector(kVpsubd, starts[part], steps[part]);
    }
    const Parts past = past_limit(starts, run_bytes());
    for (uint32_t part = 0; part < values_.part_count(); ++part) good = values_.vector(kVpandn, past[part], good);
  }
  Reg bits = values_.general(kVmovmskps, good);
  if (is_checked() && has_scalar_offset()) {
    const Reg none = values_.number(0);
    bits = values_.select(test_scalar_range(), bits, none);
  }
  values_.effect(kCmpImmediate, kNoReg, bits, (1 << kVectorLanes) - 1);
  return Condition::Equal;
}

void MemoryAccess::if_all_lanes(bool must_be_active, FunctionRef<void()> usual, FunctionRef<void()> rare) {
  must_be_active = must_be_active && is_masked_;
  if (!must_be_active && !is_checked()) return usual();
  const Label otherwise = values_.new_label({.is_cold = true});
  const Label after = values_.new_label();
  values_.branch(negate(test_all_lanes(must_be_active)), otherwise);
  usual();
  values_.jump(after);
  values_.bind(otherwise);
  rare();
  values_.bind(after);
}

void MemoryAccess::use_given_addresses() {
  if (has_scalar_offset()) {
    run_starts_[0] = scalar_address();
    return;
  }
  base_ = values_.scalar(operand(ir::kBase));
  fill_lane_table(values_, offsets());
}

void MemoryAccess::use_addresses(Reg base, const Parts& offsets) {
  shape_.run = 1;
  shape_.stride_bytes = 0;
  base_ = base;
  fill_lane_table(values_, offsets);
}

Address MemoryAccess::at(uint32_t lane) {
  Address& start = run_starts_[lane / shape_.run];
  if (start.base == kNoReg) {
    const uint32_t first = lane - lane % shape_.run;
    start = {base_, 0, values_.general(kMov, Address{kStack, frame::kLaneTable} + 4 * first)};
  }
  return start + lane % shape_.run * shape_.stride_bytes;
}

Address MemoryAccess::partial_vector(uint32_t part) {
  constexpr int32_t kLastLaneBytes = kVectorBytes - 4;
  const ir::Id offset = operand(ir::kOffset);
  const Address first = has_scalar_offset()
                            ? Address{values_.scalar(offset)} + part * kVectorBytes
                            : Address{values_.extract(Bank::General, kVmovdStore, values_.lanes(offset, part))};
  const Reg last = values_.general(kLea, first + kLastLaneBytes);
  return {values_.scalar(operand(ir::kBase)), -kLastLaneBytes, last};
}

Reg MemoryAccess::readable_base() {
  const Reg base = values_.scalar(operand(ir::kBase));
  const Reg zeros = values_.general(kLea.wide(), values_.zeros());
  values_.effect(kCmpImmediate, kNoReg, values_.scalar(operand(ir::kLimit)), static_cast<int32_t>(shape_.size_bytes()));
  return values_.select(Condition::Below, zeros, base);
}

}  // namespace scoria::jit::quick
