#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "compiler/ir/program.h"

namespace scoria::interp {

// An offset in the state or, with its lowest bit set, among the program's constants.
using Place = uint32_t;
inline constexpr Place kNowhere = 0;  // the resume point is there, so no value is

struct Step;

// One run in progress.
struct Machine {
  std::byte* areas[2];  // the state, and the constants less one
  uint32_t lanes;
  int64_t fuel;
  std::byte* context;
  ir::Status status = ir::Status::Done;
  uint32_t resume_point = 0;

  template <typename T>
  const T* in(Place place) const {
    return reinterpret_cast<const T*>(areas[place & 1] + place);
  }
  template <typename T>
  T* out(Place place) const {
    return reinterpret_cast<T*>(areas[0] + place);
  }
};

// Returns the step to run next, or null to leave with Machine::status.
using Handler = const Step* (*)(const Step*, Machine&);

// A step that needs more places than it has room for keeps them in the operands of the step after it, which is
// skipped.
struct Step {
  Handler run = nullptr;
  Place result = kNowhere;
  int32_t jump = 0;  // in steps from this one
  Place operands[4] = {};
  uint64_t imm = 0;
};

// What runs an instruction, for each family of operations. See the files of the same names.
Handler arithmetic_handler(const ir::Function& function, ir::Id id);
Handler lane_handler(const ir::Function& function, ir::Id id);
Handler variable_handler(const ir::Function& function, ir::Id id);
Handler memory_handler(const ir::Function& function, ir::Id id);
Handler control_handler(const ir::Function& function, ir::Id id);
Handler copy_handler(const ir::Function& function, ir::Id value);

// Handlers work on a register's worth of lanes at a time, in loops that the compiler turns into one instruction.
inline constexpr uint32_t kChunkLanes = 8;

}  // namespace scoria::interp
