#pragma once

#include <array>
#include <cstdint>

#include "compiler/jit/module/values.h"

namespace scoria::jit {

// The address of every lane: a pointer for each run of lanes, within which it grows by a constant.
struct LanePointers {
  std::array<Value, ir::kMaxLanes> run_starts{};
  uint32_t run = 1;
  uint32_t stride_bytes = 0;
  uint8_t flags = 0;  // ir::AccessFlag

  Value at(Simd& simd, uint32_t lane, uint32_t byte = 0) const {
    return simd.offset_by(run_starts[lane / run], int64_t{lane % run} * stride_bytes + byte);
  }
  // Whether each lane of a run starts that many bytes after the one before.
  bool steps_by(uint32_t bytes) const { return run > 1 && stride_bytes == bytes; }
};

// Loads and stores that tell LLVM what ir::AccessFlag says.
Value load_with_flags(Simd& simd, Type type, Value from, uint8_t flags);
void store_with_flags(Simd& simd, Value value, Value to, uint8_t flags);

// The lanes' addresses on the stack, from where scalar registers get them faster than out of vectors.
class AddressTable {
 public:
  // `lanes` has 32-bit offsets from `base`, or whole addresses if that is null.
  AddressTable(Simd& simd, Value base, const Parts& lanes) : simd_(simd), base_(base), table_(simd.spill(lanes)) {}

  // `lane` is 64 bits wide.
  Value pointer(Value lane) const;
  LanePointers pointers(uint8_t flags) const;

 private:
  Simd& simd_;
  Value base_;
  Value table_;
};

// The addresses, masks and bounds checks of a Load, Store or Atomic. For runs, see ir::Access.
class MemoryAccess {
 public:
  MemoryAccess(Values& values, ir::Id id);

  Simd& simd() const { return simd_; }
  // See effective_access.
  const ir::Access& shape() const { return shape_; }
  bool is_checked() const { return shape_.has(ir::kChecked); }
  bool is_masked() const { return masked_; }
  bool has_uniform_base() const { return !values_.function()[operand(ir::kBase)].varying; }
  ir::Id operand(uint32_t index) const { return values_.function().operand(id_, index); }
  // The type of a component in memory.
  Type component_type() const;

  Value base() const { return simd_.to_pointer(values_.uniform(operand(ir::kBase))); }
  Parts mask() const { return values_.varying(operand(ir::kMask)); }
  Value all_active() const { return masked_ ? simd_.all(mask()) : simd_.constant(simd_.i1(), 1); }

  // For one lane, or a run of them with a stride of 0: the pointer, or `otherwise` if it is out of range.
  Value checked_pointer(uint32_t run, Value otherwise) const;

  // For runs of more than one lane: whether all lanes, active or not, are in range, and their pointers if so.
  Value runs_in_range() const;
  LanePointers run_pointers() const;
  // Right for each lane that is in range, even if the first lanes of its run lie before the base.
  LanePointers partial_run_pointers() const;

  // For any varying access.
  Parts offsets() const;
  Parts addresses() const;
  Parts in_range() const;
  // Active and in range.
  Parts enabled() const;
  Value enabled_bits() const;
  AddressTable address_table() const;
  // Whether some lane has bytes both in range and out of it.
  Value any_straddles() const;
  // For one component at that offset: the pointer, or zeros if it is out of range. The limit must be uniform.
  Value component_pointer(Value offset) const;
  // Whether any offset at all is in range. The limit must be uniform.
  Value limit_has_room() const { return simd_.nonzero(end_of_range(shape_.size_bytes())[0]); }
  bool has_uniform_limit() const { return !values_.function()[operand(ir::kLimit)].varying; }
  uint32_t highest_offset() const;

 private:
  uint32_t run_count() const { return varying_ ? simd_.lanes() / shape_.run : 1; }
  uint32_t last_lane_bytes() const { return (shape_.run - 1U) * static_cast<uint32_t>(shape_.stride_bytes); }
  Value run_offset(uint32_t run) const { return values_.lane(operand(ir::kOffset), run * shape_.run); }
  Value run_pointer(uint32_t run) const;
  // The first offset at which that many bytes no longer fit.
  Parts end_of_range(uint32_t size_bytes) const;

  Values& values_;
  Simd& simd_;
  ir::Id id_;
  ir::Access shape_;
  bool varying_;
  bool masked_;
};

// Gives every component, used or not.
Components emit_load(Values& values, ir::Id id);
void emit_store(Values& values, ir::Id id);
Parts emit_atomic(Values& values, ir::Id id);

}  // namespace scoria::jit
