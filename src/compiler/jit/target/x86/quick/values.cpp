#include "compiler/jit/target/x86/quick/values.h"

#include <algorithm>

namespace scoria::jit::quick {
namespace {

using ir::Op;

// An instruction that the interpreter runs takes as long as this many that have machine code.
constexpr int32_t kInterpretedSteps = 32;

Bank bank_of(ir::Type type, bool varying) { return varying || type == ir::Type::F32 ? Bank::Vector : Bank::General; }

}  // namespace

Values::Values(const ir::Program& program)
    : program_(program),
      upper_bounds_(find_upper_bounds(program.function)),
      parts_(program.function.size()),
      arguments_(new_register({.home_bytes = 8, .home_base = kStack, .home_offset = frame::kArguments})),
      context_(new_register({.home_bytes = 8, .home_base = kStack, .home_offset = frame::kContext})) {
  for (ir::Id id = 0; id < function().size(); ++id) {
    if (function()[id].op == Op::Loop || ir::has(function()[id].op, ir::kResumable)) resume_points_.push_back(id + 1);
  }
}

uint32_t Values::part_count(ir::Type type, bool varying) const {
  return varying ? function().lanes * ir::size_bytes(type) / kVectorBytes : 1;
}

uint64_t Values::known_bits_or(ir::Id id, uint64_t otherwise) const { return known_bits(id).value_or(otherwise); }

bool Values::is_live_at_resume_point(const ir::Slot& slot) const {
  const auto next = std::ranges::upper_bound(resume_points_, slot.first);
  return next != resume_points_.end() && slot.live_at(*next);
}

Parts Values::new_parts(ir::Type type, bool varying, const ir::Slot& slot, bool is_variable) {
  const bool in_state = is_live_at_resume_point(slot);
  Parts parts{};
  for (uint32_t i = 0; i < part_count(type, varying); ++i) {
    parts[i] = new_register(bank_of(type, varying));
    VirtualRegister& value = listing().registers[parts[i]];
    value.is_variable = is_variable;
    if (!in_state) continue;
    if (!varying) value.home_bytes = static_cast<uint8_t>(ir::size_bytes(type));
    value.home_base = kState;
    value.home_offset = static_cast<int32_t>(slot.offset + i * kVectorBytes);
    value.needed_until = slot.last;  // finish() makes a position of it
  }
  return parts;
}

void Values::finish() {
  for (VirtualRegister& value : listing().registers) {
    if (value.home_base == kState) value.needed_until = ends_[value.needed_until];
  }
}

// The registers become the value's own, unless a slot of the state is involved: that has its own lifetime.
void Values::define(ir::Id id, const Parts& parts) {
  const ir::Instruction& instruction = function()[id];
  const ir::Slot& slot = program_.state.values[id];
  parts_[id] = parts;
  if (!is_live_at_resume_point(slot) && listing().registers[parts[0]].home_base != kState) return;
  parts_[id] = new_parts(instruction.type, instruction.varying, slot, false);
  for (uint32_t i = 0; i < part_count(instruction.type, instruction.varying); ++i) copy(parts_[id][i], parts[i]);
}

void Values::define(ir::Id id, Condition condition) {
  const ir::Id user = program_.state.values[id].last;
  const auto is_leaf = [](const ir::Instruction& instruction) { return ir::is_leaf(instruction.op); };
  const auto code = function().code.begin();
  if ((function()[user].op == Op::If || function()[user].op == Op::Not) && user > id &&
      std::all_of(code + id + 1, code + user, is_leaf)) {
    in_flags_ = id;
    flags_ = condition;
    return;
  }
  const Reg yes = number(UINT32_MAX);
  define(id, Parts{select(condition, yes, number(0))});
}

Condition Values::condition(ir::Id id) {
  if (is_in_flags(id)) return flags_;
  effect(x86::kCmpImmediate, kNoReg, scalar(id), 0);
  return Condition::NotEqual;
}

Reg Values::leaf(ir::Id id, uint32_t index) {
  const ir::Instruction& instruction = function()[id];
  switch (instruction.op) {
    case Op::Const: return instruction.type == ir::Type::F32 ? splat(instruction.imm) : number(instruction.imm);
    case Op::Arguments: return arguments_;
    case Op::Context: return context_;
    case Op::Scratch:
      return general(x86::kLea.wide(), Address{kState} + program_.state.scratch_offset + instruction.imm);
    case Op::Data: return number(reinterpret_cast<uintptr_t>(function().data.data()) + instruction.imm);
    default: break;
  }
  const uint32_t words = ir::size_bytes(instruction.type) / 4;
  VectorBits bits;
  for (uint32_t i = 0; i < kVectorLanes; ++i) {
    const uint64_t lane = function().lane_constants[instruction.imm + (index * kVectorLanes + i) / words];
    bits[i] = static_cast<uint32_t>(lane >> (i % words * 32));
  }
  return constant(bits);
}

Reg Values::part(ir::Id id, uint32_t index) {
  return ir::is_leaf(function()[id].op) ? leaf(id, index) : parts_[id][index];
}

Reg Values::scalar(ir::Id id) {
  const Reg value = part(id, 0);
  return function()[id].type == ir::Type::F32 ? extract(Bank::General, x86::kVmovdStore, value) : value;
}

Reg Values::lanes(ir::Id id, uint32_t index) {
  const ir::Instruction& instruction = function()[id];
  if (instruction.varying) return part(id, index);
  if (ir::size_bytes(instruction.type) == 8) return vector(x86::kVpbroadcastq, vector(x86::kVmovd.wide(), part(id, 0)));
  if (instruction.op == Op::Const) return splat(instruction.imm);
  return instruction.type == ir::Type::F32 ? part(id, 0) : broadcast(part(id, 0));
}

Parts Values::all_lanes(ir::Id id) {
  Parts parts{};
  for (uint32_t i = 0; i < part_count(function()[id].type, true); ++i) {
    parts[i] = i == 0 || function()[id].varying ? lanes(id, i) : parts[0];
  }
  return parts;
}

void Values::write_slot(ir::Id id) {
  const ir::Instruction& instruction = function()[id];
  const Address slot{kState, static_cast<int32_t>(program_.state.values[id].offset)};
  Opcode opcode = x86::kMovStore.wide(ir::size_bytes(instruction.type) == 8);
  if (instruction.type == ir::Type::F32) opcode = x86::kVmovdStore;
  if (instruction.varying) opcode = x86::kVmovupsStore;
  for (uint32_t i = 0; i < part_count(instruction.type, instruction.varying); ++i) {
    effect(opcode, part(id, i), slot + i * kVectorBytes);
  }
}

Parts Values::read_slot(ir::Id id) {
  const ir::Instruction& instruction = function()[id];
  const Address slot{kState, static_cast<int32_t>(program_.state.values[id].offset)};
  if (bank_of(instruction.type, instruction.varying) == Bank::General) {
    return {general(x86::kMov.wide(ir::size_bytes(instruction.type) == 8), slot)};
  }
  Parts parts{};
  for (uint32_t i = 0; i < part_count(instruction.type, instruction.varying); ++i) {
    parts[i] = vector(instruction.varying ? x86::kVmovups : x86::kVbroadcastss, slot + i * kVectorBytes);
  }
  return parts;
}

void Values::interpret(ir::Id id, bool is_rare) {
  for (const ir::Id operand : function().operands(id)) {
    const Op op = function()[operand].op;
    const bool interpreter_has_it = op == Op::Const || op == Op::LaneConst || op == Op::Data;
    const bool will_be_saved = !is_rare && is_live_at_resume_point(program_.state.values[operand]);
    if (!interpreter_has_it && !will_be_saved) write_slot(operand);
  }
  if (!is_rare) mark(Kind::Clobber);
  effect(x86::kSubImmediate.wide(), kNoReg, kFuel, is_rare ? 4 * kInterpretedSteps : kInterpretedSteps);
  set_number(kScratch, id);
  call(is_rare ? kInterpretKeepingRegisters : kInterpret);
}

}  // namespace scoria::jit::quick
