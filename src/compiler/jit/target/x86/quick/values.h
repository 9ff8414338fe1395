#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "compiler/ir/program.h"
#include "compiler/jit/bounds.h"
#include "compiler/jit/target/x86/quick/writer.h"

namespace scoria::jit::quick {

// The registers of one value. A varying one has as many vectors as it fills. A uniform F32 is in all lanes of one
// vector, and any other uniform value in a general register. A Bool has 32 bits, all set or all clear.
using Parts = std::array<Reg, ir::kMaxLanes * 8 / kVectorBytes>;

// A Writer that knows the registers of a program's values. One that is live at a resume point has its slot in the state
// for its home. So quick code can leave wherever the interpreter does, by saving its registers, and come in with none.
class Values : public Writer {
 public:
  explicit Values(const ir::Program& program);

  const ir::Program& program() const { return program_; }
  const ir::Function& function() const { return program_.function; }
  // Of a varying value of 32 bits.
  uint32_t part_count() const { return function().lanes / kVectorLanes; }
  uint32_t part_count(ir::Type type, bool varying) const;

  // For the value or variable with this slot.
  Parts new_parts(ir::Type type, bool varying, const ir::Slot& slot, bool is_variable);
  void define(ir::Id id, const Parts& parts);
  // For a uniform Bool that the flags hold. It stays there if the next instruction is all that needs it.
  void define(ir::Id id, Condition condition);
  // Call it after each instruction, and finish() after the last.
  void end_instruction() { ends_.push_back(position() - 1); }
  void finish();

  // In the value's own form.
  Reg part(ir::Id id, uint32_t index);
  // In a general register, and in all lanes of a vector, whatever the type.
  Reg scalar(ir::Id id);
  Reg lanes(ir::Id id, uint32_t index);
  Parts all_lanes(ir::Id id);
  Condition condition(ir::Id id);
  Reg context() const { return context_; }

  bool is_in_flags(ir::Id id) const { return id == in_flags_; }
  std::optional<uint64_t> known_bits(ir::Id id) const { return constant_bits(function(), id); }
  // Out of line: inlined, GCC compares an empty optional's value before its flag, and Valgrind reports that.
  uint64_t known_bits_or(ir::Id id, uint64_t otherwise) const;
  uint32_t upper_bound(ir::Id id) const { return upper_bounds_[id]; }
  bool is_last_use(ir::Id id, ir::Id user) const { return program_.state.values[id].last == user; }

  // Has the interpreter run the instruction. A rare one keeps the registers, which is slower but takes less code.
  void interpret(ir::Id id, bool is_rare = false);
  // What the interpreter gave.
  Parts read_slot(ir::Id id);

 private:
  bool is_live_at_resume_point(const ir::Slot& slot) const;
  Reg leaf(ir::Id id, uint32_t index);
  void write_slot(ir::Id id);

  const ir::Program& program_;
  std::vector<ir::Id> resume_points_;
  std::vector<uint32_t> upper_bounds_;
  std::vector<Parts> parts_;
  std::vector<uint32_t> ends_;  // the position of each instruction's last
  Reg arguments_;
  Reg context_;
  ir::Id in_flags_ = ir::kNoId;
  Condition flags_ = Condition::Equal;
};

}  // namespace scoria::jit::quick
