#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "compiler/ir/program.h"

namespace scoria::interp {

// Where a value is. An even number is an offset in the routine's state. An odd one is 1 + an offset in the constants.
using Place = uint32_t;
// The state starts with the resume point, so no value has this place.
inline constexpr Place kNowhere = 0;

struct Script;
struct Step;

// The start of each function's part of the state.
struct Frame {
  uint32_t resume_point;
  const Step* return_step;  // only the interpreter's, and set anew whenever it comes back in
};

// The interpreter's registers, for one call of a routine.
struct Machine {
  // Indexed by a Place's low bit, so that adding the Place gives the address without a branch: the state, and the byte
  // before the constants.
  std::byte* bases[2];
  uint32_t lanes;
  int64_t fuel;  // the steps that may still run before the caller wants control back
  std::byte* context;
  const Script* script;
  ir::Status status = ir::Status::Done;

  template <typename T>
  const T* in(Place place) const {
    return reinterpret_cast<const T*>(bases[place & 1] + place);
  }
  template <typename T>
  T* out(Place place) const {
    return reinterpret_cast<T*>(bases[0] + place);
  }
};

// Returns the step to run next, or null to leave with Machine::status.
using Handler = const Step* (*)(const Step*, Machine&);

// One decoded instruction. One with more than four operands keeps the rest in a second Step, which is not run.
struct Step {
  Handler run = nullptr;
  Place result = kNowhere;
  int32_t jump = 0;  // in steps from this one
  Place operands[4] = {};
  uint64_t imm = 0;
};

// The handler for an instruction, by its ir::OpClass. Each is in the file of its name.
Handler arithmetic_handler(const ir::Function& function, ir::Id id);
Handler lane_handler(const ir::Function& function, ir::Id id);
Handler variable_handler(const ir::Function& function, ir::Id id);
Handler memory_handler(const ir::Function& function, ir::Id id);
Handler control_handler(const ir::Function& function, ir::Id id);
Handler copy_handler(const ir::Function& function, ir::Id value);

// An Invoke has a second step, at which it is resumed. A callee's last step returns.
const Step* enter_callee(const Step* step, Machine& machine);
const Step* return_to_caller(const Step* step, Machine& machine);

// Handlers work on a register's worth of lanes at a time, in loops that the compiler turns into one instruction.
inline constexpr uint32_t kChunkLanes = 8;

}  // namespace scoria::interp
