#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "base/function_ref.h"
#include "compiler/jit/target/x86/quick/values.h"

namespace scoria::jit::quick {

// Four vectors, in each half of which four words are transposed.
using Rows = std::array<Reg, 4>;
Rows transpose(Writer& writer, const Rows& rows);

Reg ballot(Values& values, const Parts& mask);
void fill_lane_table(Values& values, const Parts& words);
Address lane_table_entry(Values& values, Reg lane);

// The addresses and bounds checks of a Load or Store. For runs, see ir::Access.
class MemoryAccess {
 public:
  MemoryAccess(Values& values, ir::Id id);

  // See effective_access.
  const ir::Access& shape() const { return shape_; }
  bool is_checked() const { return shape_.has(ir::kChecked); }
  bool is_masked() const { return is_masked_; }
  ir::Id operand(uint32_t index) const { return values_.function().operand(id_, index); }

  // For a uniform access: its address, or `otherwise` if it is out of range.
  Address checked_address(const Address& otherwise);

  // A varying access moves fields: words, or one of 1 or 2 bytes. The interpreter does those that have other sizes,
  // and those with a base or limit for each lane.
  bool has_fields() const;
  uint32_t field_bytes() const { return std::min(shape_.size_bytes(), 4U); }
  uint32_t field_count() const { return shape_.size_bytes() / field_bytes(); }
  // Whether each group of that many lanes has this stride.
  bool steps_by(uint32_t bytes, uint32_t lanes) const {
    return shape_.run >= lanes && shape_.stride_bytes == static_cast<int32_t>(bytes);
  }
  // Whether each part is one vector in memory.
  bool is_vectors() const { return shape_.size_bytes() == 4 && steps_by(4, kVectorLanes); }

  // Writes `usual` for when all lanes are in range, and active too if asked, and `rare` out of line for when not.
  void if_all_lanes(bool must_be_active, FunctionRef<void()> usual, FunctionRef<void()> rare);

  Parts offsets();
  Parts outside();
  // Active and in range.
  Parts enabled();

  // Call one of these before at(). The second is for a gather in which lanes have been led elsewhere.
  void use_given_addresses();
  void use_addresses(Reg base, const Parts& offsets);
  Address at(uint32_t lane);
  // With is_vectors(): right for each lane that is in range, even if the part's first lanes lie before the base.
  Address partial_vector(uint32_t part);
  // The base, or zeros if no offset at all is in range.
  Reg readable_base();

 private:
  bool has_scalar_offset() const { return !is_varying_ || shape_.run == values_.function().lanes; }
  uint32_t run_bytes() const { return (shape_.run - 1U) * shape_.stride_bytes + shape_.size_bytes(); }
  Address scalar_address();
  Condition test_scalar_range();
  Condition test_all_lanes(bool must_be_active);
  Parts lane_steps(uint32_t run, int32_t stride);
  Parts past_limit(const Parts& offsets, uint32_t size_bytes);

  Values& values_;
  ir::Id id_;
  ir::Access shape_;
  bool is_varying_;
  bool is_masked_;
  Reg base_ = kNoReg;
  std::array<Address, ir::kMaxLanes> run_starts_{};
};

}  // namespace scoria::jit::quick
