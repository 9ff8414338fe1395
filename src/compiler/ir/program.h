#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "base/hash.h"
#include "compiler/ir/function.h"

namespace scoria::ir {

enum class Status : uint32_t { Done, Suspended, Stopped, Yielded };

// How both back ends are called. `context` starts with the 32-bit interrupt flag that Poll reads. `state` is
// StateLayout::size_bytes long, aligned to kStateAlignment, and starts with a 32-bit resume point: 0 to start afresh
// (the rest may then hold anything), or 1 + the Id of the Suspend, Yield, Loop or Invoke to go on at.
// Done and Stopped leave it 0.
using EntryPoint = Status (*)(const void* arguments, void* context, std::byte* state);

inline constexpr uint32_t kStateAlignment = 64;

// Where a value or variable lives in the state. A varying one has its lanes side by side; an array has its elements
// one after the other, each with all its lanes. Slots whose lifetimes do not overlap may share bytes.
struct Slot {
  uint32_t offset = 0;
  Id first = kNoId;  // the instruction that first writes it
  Id last = 0;       // the last instruction that needs it, loops taken into account

  bool live_at(Id resume_point) const { return first < resume_point && resume_point <= last; }
};

// The interpreter keeps everything in these slots. Machine code needs to keep only what is live at a Suspend or a
// Yield, and can take over from the interpreter there or at the start of a Loop by reading the slots that are live.
// Leaves (Const, Arguments, Context, Scratch, Data, LaneConst) are never live: each back end makes them anew.
struct StateLayout {
  uint32_t size_bytes = 0;
  // Where a callee's part of the state starts, with a resume point of its own. Its caller sets that to 0 for a new
  // call, and leaves it as it is when it goes on at the Invoke.
  uint32_t frame_offset = 0;
  uint32_t scratch_offset = 0;
  std::vector<Slot> values;  // by Id
  std::vector<Slot> variables;
};

// A vectorised function, ready for either back end. It holds no host address, so its machine code can be cached.
// Every value is used only inside the construct that defines it, and every variable is set before it is read.
struct Program {
  Function function;
  StateLayout state;
  bool yields = false;              // has a Yield, or calls a function that yields
  bool runs_all_subgroups = false;  // of those given to lower(), in one call
  // Only in the routine's own program: the functions that Invokes name. They are called with the routine's arguments,
  // context and state.
  std::vector<Program> callees;
  std::string scalar_text;  // only with SCORIA_DUMP: the optimised code of one lane, before vectorising

  // With those of the callees.
  uint64_t instruction_count() const;
};

// The subgroups that wait for each other at a routine's Suspends.
struct Subgroups {
  uint32_t count = 1;
  uint32_t index_offset_bytes = 0;  // in the arguments, of the I32 that tells which one is running
  // A Count takes each this many lanes for a subgroup: fewer than all, if the code runs two of the shader's as one.
  uint32_t counted_lanes = kMaxLanes;
};

// Simplifies and vectorises what a Builder made. Throws Error past the limits on size.
Program prepare(Function scalar);

// The two halves of prepare(), for a caller that works on the simplified code of one lane in between.
Function optimize(Function scalar);
Program lower(const Function& optimized, const Subgroups& subgroups = {});

// Equal for programs that give the same machine code.
Hash128 fingerprint(const Program& program);

}  // namespace scoria::ir
