// Register allocation by linear scan, into the bytes of a routine's state. With 16 lanes:
//
//   Code                      Slot
//   %1 = fmul <f32> ...       64: it outlives the suspension, and such slots come first
//   suspend
//   %2 = fadd <f32> %1, %1    128
//   %3 = sqrt <f32> %2        192
//   %4 = fneg <f32> %3        128 again, as %2 is dead

#include "compiler/ir/passes/state_layout.h"

#include <algorithm>
#include <map>
#include <queue>

#include "base/bits.h"
#include "base/error.h"
#include "compiler/ir/structure.h"
#include "compiler/ir/traits.h"

namespace scoria::ir {
namespace {

constexpr uint64_t kMaxStateBytes = 256U << 20;
constexpr uint32_t kUniformSlotBytes = 8;

void find_lifetimes(const Function& function, StateLayout& layout) {
  const Structure structure(function);
  std::vector<Id> loops;
  const auto use = [&](Slot& slot, Id at) {
    // What a loop reads from outside must last until the loop is over.
    const auto outermost = std::ranges::upper_bound(loops, slot.first);
    slot.last = std::max(slot.last, outermost != loops.end() ? structure.end(*outermost) : at);
  };
  for (Id id = 0; id < function.size(); ++id) {
    const Instruction& instruction = function[id];
    if (is_leaf(instruction.op)) continue;
    if (instruction.type != Type::Void) layout.values[id] = {.first = id, .last = id};
    // A Load writes all its Results at once, so they and its operands must not share bytes.
    const Id user = instruction.op == Op::Result ? function.operand(id, 0) : id;
    for (Id sibling = user + 1; sibling < id; ++sibling) use(layout.values[sibling], id);
    for (const Id operand : function.operands(user)) {
      if (!is_leaf(function[operand].op)) use(layout.values[operand], id);
    }
    if (instruction.op == Op::Get || instruction.op == Op::Set) {
      Slot& slot = layout.variables[instruction.imm];
      // An array is cleared in a loop, and what one iteration writes must survive the later ones.
      if (slot.first == kNoId) slot.first = function.variables[instruction.imm].is_array ? 0 : id;
      use(slot, id);
    }
    if (instruction.op == Op::Loop) loops.push_back(id);
    if (instruction.op == Op::End && function.code[instruction.imm].op == Op::Loop) loops.pop_back();
  }
}

struct Request {
  Slot* slot;
  uint64_t size_bytes;
};

// Linear scan, with a list of free slots for each size.
void place(std::vector<Request>& requests, uint64_t& used_bytes) {
  std::ranges::sort(requests, {}, [](const Request& request) { return request.slot->first; });
  const auto ends_later = [](const Request& a, const Request& b) { return a.slot->last > b.slot->last; };
  std::priority_queue<Request, std::vector<Request>, decltype(ends_later)> held(ends_later);
  std::map<uint64_t, std::vector<uint32_t>> free_offsets;
  for (const Request& request : requests) {
    for (; !held.empty() && held.top().slot->last < request.slot->first; held.pop()) {
      free_offsets[held.top().size_bytes].push_back(held.top().slot->offset);
    }
    std::vector<uint32_t>& free = free_offsets[request.size_bytes];
    if (free.empty()) {
      // Small slots come a cache line at a time, which keeps the large ones aligned.
      const uint64_t grown_bytes = align_up(request.size_bytes, kStateAlignment);
      check_state_size(used_bytes + grown_bytes);
      for (uint64_t index = grown_bytes / request.size_bytes; index-- > 0;) {
        free.push_back(static_cast<uint32_t>(used_bytes + index * request.size_bytes));
      }
      used_bytes += grown_bytes;
    }
    request.slot->offset = free.back();
    free.pop_back();
    held.push(request);
  }
}

}  // namespace

StateLayout lay_out_state(const Function& function) {
  StateLayout layout;
  layout.values.resize(function.size());
  layout.variables.resize(function.variables.size());
  find_lifetimes(function, layout);

  std::vector<Id> suspensions;
  for (Id id = 0; id < function.size(); ++id) {
    if (has(function[id].op, kResumable)) suspensions.push_back(id);
  }
  // Machine code touches only what outlives a suspension, so that is kept together.
  std::vector<Request> saved;
  std::vector<Request> transient;
  const auto request = [&](Slot& slot, Type type, bool varying, uint64_t length) {
    if (slot.first == kNoId) return;
    const auto next = std::ranges::upper_bound(suspensions, slot.first);
    (next != suspensions.end() && slot.live_at(*next) ? saved : transient)
        .push_back({&slot, varying ? length * function.lanes * size_bytes(type) : kUniformSlotBytes});
  };
  for (Id id = 0; id < function.size(); ++id) request(layout.values[id], function[id].type, function[id].varying, 1);
  for (size_t index = 0; index < function.variables.size(); ++index) {
    const Variable& variable = function.variables[index];
    request(layout.variables[index], variable.type, variable.varying, variable.length);
  }

  uint64_t used_bytes = kStateAlignment;  // the resume point
  place(saved, used_bytes);
  place(transient, used_bytes);
  for (Id id = 0; id < function.size(); ++id) {
    const Op op = function[id].op;
    if (op != Op::Arguments && op != Op::Context && op != Op::Scratch) continue;
    layout.values[id].offset = static_cast<uint32_t>(used_bytes);
    used_bytes += kUniformSlotBytes;
  }
  layout.scratch_offset = static_cast<uint32_t>(align_up(used_bytes, kStateAlignment));
  layout.size_bytes = layout.scratch_offset + function.scratch_bytes;
  return layout;
}

void append_frame(StateLayout& routine, StateLayout& callee) {
  check_state_size(uint64_t{routine.size_bytes} + callee.size_bytes);
  callee.frame_offset = routine.size_bytes;
  callee.scratch_offset = routine.scratch_offset;
  for (Slot& slot : callee.values) slot.offset += callee.frame_offset;
  for (Slot& slot : callee.variables) slot.offset += callee.frame_offset;
  routine.size_bytes += callee.size_bytes;
}

void check_state_size(uint64_t size_bytes) {
  if (size_bytes <= kMaxStateBytes) return;
  fail_unsupported("more than %lu MiB of private memory for a subgroup", kMaxStateBytes >> 20);
}

}  // namespace scoria::ir
