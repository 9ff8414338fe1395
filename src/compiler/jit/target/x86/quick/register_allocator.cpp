// Register allocation in one pass. When no register is free, the value whose next use is furthest away goes to its home
// (Belady's rule), from where instructions mostly read it as a memory operand. The first jump to a label decides what
// the registers hold there, and later jumps move their values to match.

#include "compiler/jit/target/x86/quick/register_allocator.h"

#include <algorithm>
#include <utility>

#include "base/assert.h"
#include "base/bits.h"
#include "compiler/jit/target/x86/quick/lifetimes.h"

namespace scoria::jit::quick {
namespace {

// A bit for each Physical.
using RegisterSet = uint32_t;

constexpr RegisterSet bit(Physical reg) { return RegisterSet{1} << reg; }

constexpr RegisterSet kGeneral = 0xFFFF & ~(bit(kRax) | bit(kRbx) | bit(kRsp) | bit(kRbp));
constexpr RegisterSet kVectors = 0xFFFF0000;

struct Assignment {
  std::array<Reg, kPhysicalCount> holds{};
  RegisterSet used = 0;
  RegisterSet dirty = 0;  // newer than the value's home
  bool is_reached = false;
};

class RegisterAllocator {
 public:
  RegisterAllocator(Listing& listing, Assembler& assembler)
      : listing_(listing),
        assembler_(assembler),
        lifetimes_(listing),
        places_(listing.registers.size(), kNoPhysical),
        at_labels_(listing.labels.size()) {
    std::ranges::copy(kFixed, places_.begin());
  }

  uint32_t run() {
    for (position_ = 0; position_ < listing_.code.size(); ++position_) {
      const Instruction& instruction = listing_.code[position_];
      locked_ = 0;
      if (instruction.kind == Kind::Bind) {
        bind(static_cast<Label>(instruction.immediate));
      } else if (now_.is_reached) {
        emit(instruction);
      }
      for (const Reg source : instruction.sources) release_if_dead(source);
      release_if_dead(instruction.result);
    }
    return frame_bytes_;
  }

 private:
  void emit(const Instruction& instruction) {
    const auto label = static_cast<Label>(instruction.immediate);
    switch (instruction.kind) {
      case Kind::Machine: return emit_machine(instruction);
      case Kind::Constant: return assembler_.constant(define(instruction.result), instruction.immediate);
      case Kind::Copy:
      case Kind::Take: return emit_copy(instruction.result, instruction.sources[kRm], instruction.kind == Kind::Take);
      case Kind::Jump: return jump(label);
      case Kind::Branch:
        SCORIA_ASSERT(!at_labels_[label].is_reached);
        at_labels_[label] = live_part(lifetimes_.position(label));
        return assembler_.branch(instruction.condition, label);
      case Kind::Call: return assembler_.call(label);
      case Kind::Exit: now_.is_reached = false; return assembler_.jump(kEpilogue);
      case Kind::SaveAll: return for_each_bit(now_.dirty, [&](Physical reg) { save(reg); });
      case Kind::Clobber: return for_each_bit(now_.used, [&](Physical reg) { evict(reg); });
      case Kind::Bind: return;
    }
  }

  bool is_in_register(Reg reg) const { return places_[reg] != kNoPhysical; }
  bool dies_here(Reg reg) const { return reg >= kFirstVirtual && lifetimes_.end(reg) <= position_; }

  void hold(Physical place, Reg reg, bool is_dirty) {
    places_[reg] = place;
    now_.holds[place] = reg;
    now_.used |= bit(place);
    if (is_dirty) now_.dirty |= bit(place);
    locked_ |= bit(place);
  }

  void forget(Reg reg) {
    if (!is_in_register(reg)) return;
    const Physical place = std::exchange(places_[reg], kNoPhysical);
    now_.holds[place] = kNoReg;
    now_.used &= ~bit(place);
    now_.dirty &= ~bit(place);
    locked_ &= ~bit(place);
  }

  const VirtualRegister& with_home(Reg reg) {
    VirtualRegister& value = listing_.registers[reg];
    if (value.home_base != kNoReg) return value;
    if (free_slots_.empty())
      free_slots_.push_back(static_cast<int32_t>(std::exchange(frame_bytes_, frame_bytes_ + kVectorBytes)));
    value.home_base = kStack;
    value.home_offset = free_slots_.back();
    free_slots_.pop_back();
    return value;
  }

  void release_if_dead(Reg reg) {
    if (!dies_here(reg)) return;
    forget(reg);
    VirtualRegister& value = listing_.registers[reg];
    if (value.home_base != kStack || value.home_offset < frame::kSpills) return;
    free_slots_.push_back(value.home_offset);
    value.home_base = kNoReg;
  }

  void load(Physical to, Reg reg) {
    const VirtualRegister& value = with_home(reg);
    assembler_.load(to, kFixed[value.home_base], value.home_offset, value.home_bytes);
  }

  // The home of a dead value may be another's by now.
  void save(Physical place) {
    const Reg reg = now_.holds[place];
    if ((now_.dirty & bit(place)) != 0 && lifetimes_.end(reg) >= position_) {
      const VirtualRegister& value = with_home(reg);
      assembler_.store(place, kFixed[value.home_base], value.home_offset, value.home_bytes);
    }
    now_.dirty &= ~bit(place);
  }

  void evict(Physical place) {
    save(place);
    forget(now_.holds[place]);
  }

  Physical free_register(Reg reg) {
    const RegisterSet bank = listing_.registers[reg].bank == Bank::General ? kGeneral : kVectors;
    if (const RegisterSet free = bank & ~now_.used; free != 0) return static_cast<Physical>(std::countr_zero(free));
    Physical victim = kNoPhysical;
    uint64_t furthest = 0;
    for_each_bit(bank & ~locked_, [&](Physical place) {
      const Reg held = now_.holds[place];
      const uint32_t next = lifetimes_.next_use(held, position_);
      // One that needs no store is the cheaper to lose.
      const uint64_t weight = (now_.dirty & bit(place)) != 0 ? 1 : 4;
      const uint64_t distance = next < position_ ? UINT64_MAX : (next - position_ + 1) * weight;
      if (distance <= furthest) return;
      furthest = distance;
      victim = place;
    });
    evict(victim);
    return victim;
  }

  void fetch(Reg reg) {
    const Physical place = free_register(reg);
    load(place, reg);
    hold(place, reg, false);
  }

  Physical define(Reg reg) {
    if (reg < kFirstVirtual) return places_[reg];
    forget(reg);
    const Physical place = free_register(reg);
    hold(place, reg, true);
    return place;
  }

  void lock(Reg reg) {
    if (reg >= kFirstVirtual && is_in_register(reg)) locked_ |= bit(places_[reg]);
  }

  void hand_over(Reg from, Reg to) {
    const Physical place = places_[from];
    forget(from);
    forget(to);
    hold(place, to, true);
  }

  void emit_copy(Reg to, Reg from, bool is_last_read) {
    if (!is_in_register(from)) return load(define(to), from);
    if (is_last_read || dies_here(from)) return hand_over(from, to);
    lock(from);
    assembler_.move(define(to), places_[from]);
  }

  bool can_be_memory_operand(const Instruction& instruction) const {
    const Reg reg = instruction.sources[kRm];
    const Opcode opcode = instruction.opcode;
    if (reg < kFirstVirtual || is_in_register(reg) || opcode.has(kRegisterOnly)) return false;
    if (instruction.result != kNoReg && result_field(opcode) == kRm) return false;
    const VirtualRegister& value = listing_.registers[reg];
    const uint32_t read_bytes = value.bank == Bank::Vector ? kVectorBytes : opcode.has(kWide) ? 8 : 4;
    return value.home_bytes >= read_bytes && std::ranges::count(instruction.sources, reg) == 1;
  }

  void emit_machine(Instruction instruction) {
    std::array<Reg, kFieldCount>& sources = instruction.sources;
    if (instruction.opcode.has(kCommutative) && sources[kRm] != kNoReg && !is_in_register(sources[kVvvv])) {
      if (is_in_register(sources[kRm])) std::swap(sources[kVvvv], sources[kRm]);
    }
    if (can_be_memory_operand(instruction)) {
      const VirtualRegister& value = with_home(std::exchange(sources[kRm], kNoReg));
      sources[kBase] = value.home_base;
      instruction.displacement = value.home_offset;
    }
    const Field field = result_field(instruction.opcode);
    const Reg overwritten = sources[field];
    const bool was_at_home = !is_in_register(overwritten);

    for (const Reg source : sources) lock(source);
    Fields fields{};
    for (uint32_t i = 0; i < kFieldCount; ++i) {
      if (sources[i] >= kFirstVirtual && !is_in_register(sources[i])) fetch(sources[i]);
      fields[i] = places_[sources[i]];
    }
    if (instruction.result != kNoReg) {
      if (overwritten != kNoReg) {
        emit_copy(instruction.result, overwritten, was_at_home);
      } else {
        for (const Reg source : sources) {
          if (dies_here(source)) forget(source);
        }
        define(instruction.result);
      }
      fields[field] = places_[instruction.result];
    }
    assembler_.encode(instruction.opcode, fields, instruction.displacement, instruction.immediate);
  }

  // What the loop does not use leaves the registers, and what it does not change is saved once, before it.
  void prepare_loop(uint32_t loop_end) {
    for_each_bit(now_.used, [&](Physical place) {
      const Reg reg = now_.holds[place];
      if (lifetimes_.next_use(reg, position_) > loop_end) return evict(place);
      if (!listing_.registers[reg].is_variable) return save(place);
      now_.dirty |= bit(place);
    });
  }

  Assignment live_part(uint32_t position) const {
    Assignment live = now_;
    for_each_bit(now_.used, [&](Physical place) {
      if (lifetimes_.end(now_.holds[place]) < position) live.used &= ~bit(place);
    });
    live.dirty &= live.used;
    return live;
  }

  void jump(Label label) {
    const uint32_t target = lifetimes_.position(label);
    for_each_bit(now_.used & ~live_part(target).used, [&](Physical place) { forget(now_.holds[place]); });
    if (at_labels_[label].is_reached) {
      match(at_labels_[label]);
    } else {
      if (lifetimes_.last_jump(label) > target) prepare_loop(lifetimes_.last_jump(label));
      at_labels_[label] = now_;
    }
    assembler_.jump(label);
    now_.is_reached = false;
  }

  void match(const Assignment& wanted) {
    std::array<Physical, kPhysicalCount> from{};
    RegisterSet moves = 0;
    RegisterSet loads = 0;
    RegisterSet may_stay_dirty = 0;
    for_each_bit(wanted.used, [&](Physical to) {
      from[to] = places_[wanted.holds[to]];
      if (from[to] == kNoPhysical) {
        loads |= bit(to);
        return;
      }
      if (from[to] != to) moves |= bit(to);
      if ((wanted.dirty & bit(to)) != 0) may_stay_dirty |= bit(from[to]);
    });
    for_each_bit(now_.dirty & ~may_stay_dirty, [&](Physical place) { save(place); });
    move_all(moves, from);
    for_each_bit(loads, [&](Physical to) { load(to, wanted.holds[to]); });
  }

  // Each register is the source of one move at most, so the moves form chains and cycles.
  void move_all(RegisterSet moves, const std::array<Physical, kPhysicalCount>& from) {
    RegisterSet sources = 0;
    for_each_bit(moves, [&](Physical to) { sources |= bit(from[to]); });
    for_each_bit(moves & ~sources, [&](Physical to) {
      for (; (moves & bit(to)) != 0; to = from[to]) {
        assembler_.move(to, from[to]);
        moves &= ~bit(to);
      }
    });
    while (moves != 0) {
      const auto first = static_cast<Physical>(std::countr_zero(moves));
      const uint32_t size_bytes = first < kFirstYmm ? 8 : kVectorBytes;
      assembler_.store(first, kRsp, frame::kSwap, size_bytes);
      Physical to = first;
      for (; from[to] != first; to = from[to]) {
        assembler_.move(to, from[to]);
        moves &= ~bit(to);
      }
      assembler_.load(to, kRsp, frame::kSwap, size_bytes);
      moves &= ~bit(to);
    }
  }

  void bind(Label label) {
    if (now_.is_reached) jump(label);
    for_each_bit(now_.used, [&](Physical place) { forget(now_.holds[place]); });
    now_ = at_labels_[label];
    now_.is_reached |= listing_.labels[label].is_entry;
    for_each_bit(now_.used, [&](Physical place) { places_[now_.holds[place]] = place; });
    assembler_.bind(label, listing_.labels[label].is_cold);
  }

  Listing& listing_;
  Assembler& assembler_;
  Lifetimes lifetimes_;
  std::vector<Physical> places_;  // by Reg
  std::vector<Assignment> at_labels_;
  Assignment now_;
  RegisterSet locked_ = 0;  // what the current instruction needs
  uint32_t position_ = 0;
  uint32_t frame_bytes_ = frame::kSpills;
  std::vector<int32_t> free_slots_;
};

}  // namespace

uint32_t allocate_registers(Listing& listing, Assembler& assembler) {
  return RegisterAllocator(listing, assembler).run();
}

}  // namespace scoria::jit::quick
