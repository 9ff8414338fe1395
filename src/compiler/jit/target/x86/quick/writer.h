#pragma once

#include <cstdint>
#include <map>

#include "compiler/jit/target/x86/quick/listing.h"

namespace scoria::jit::quick {

// What ModRM.rm names.
struct Operand {
  Operand(Reg value) : reg(value) {}
  Operand(const Address& address) : memory(address) {}

  Reg reg = kNoReg;
  Address memory;
};

// Appends to a Listing. Each result is a new virtual register, and a 32-bit one has zeros above.
class Writer {
 public:
  Listing& listing() { return listing_; }
  uint32_t position() const { return static_cast<uint32_t>(listing_.code.size()); }

  Reg new_register(const VirtualRegister& value);
  Reg new_register(Bank bank);

  // With VEX, `a` is in VEX.vvvv. Without, the result overwrites a copy of it.
  Reg vector(Opcode opcode, Reg a, const Operand& b, int32_t immediate = 0);
  Reg vector(Opcode opcode, const Operand& a) { return vector(opcode, kNoReg, a); }
  Reg general(Opcode opcode, Reg a, const Operand& b, int32_t immediate = 0);
  Reg general(Opcode opcode, const Operand& a) { return general(opcode, kNoReg, a); }
  // For an instruction of one operand and an immediate.
  Reg vector_immediate(Opcode opcode, Reg a, int32_t immediate) { return vector(opcode, kNoReg, a, immediate); }
  Reg general_immediate(Opcode opcode, Reg a, int32_t immediate) { return general(opcode, kNoReg, a, immediate); }
  // For one that goes from a vector in ModRM.reg to ModRM.rm.
  Reg extract(Bank bank, Opcode opcode, Reg from, int32_t immediate = 0);
  // For one with no result, such as a store or a comparison.
  void effect(Opcode opcode, Reg reg, const Operand& rm, int32_t immediate = 0, Reg vvvv = kNoReg);

  Reg fused(Opcode opcode, Reg overwritten, Reg a, Reg b);
  Reg blend(Reg mask, Reg if_true, Reg if_false);
  Reg select(Condition condition, Reg if_true, Reg if_false);
  Reg invert(Reg mask) { return vector(x86::kVpxor, mask, splat(UINT32_MAX)); }
  Reg high_half(Reg whole) { return extract(Bank::Vector, x86::kVextractf128, whole, 1); }
  Reg broadcast(Reg word) { return vector(x86::kVbroadcastss, vector(x86::kVmovd, word)); }

  // None of these changes the flags.
  Reg number(uint64_t bits);
  void set_number(Reg to, uint64_t bits) { append({.kind = Kind::Constant, .result = to}, bits); }
  Reg constant(const VectorBits& bits);
  Reg splat(uint32_t word);
  // Of kVectorBytes bytes.
  Address zeros();
  void copy(Reg to, Reg from, Kind kind = Kind::Copy) {
    append({.kind = kind, .result = to, .sources = {kNoReg, kNoReg, from}}, 0);
  }

  Label new_label(LabelTraits traits);
  // One that is as cold as the code being written.
  Label new_label() { return new_label({.is_cold = is_cold_}); }
  bool is_cold() const { return is_cold_; }
  void bind(Label label);
  void jump(Label to) { append({.kind = Kind::Jump}, to); }
  void branch(Condition condition, Label to) { append({.kind = Kind::Branch, .condition = condition}, to); }
  void call(Label to) { append({.kind = Kind::Call}, to); }
  // For the kinds without operands.
  void mark(Kind kind) { append({.kind = kind}, 0); }

 private:
  void append(const Instruction& instruction, int64_t immediate);
  Instruction& machine(Opcode opcode, Reg result, const Operand& rm, int32_t immediate);

  Listing listing_;
  std::map<VectorBits, Reg> constants_;
  bool is_cold_ = false;
};

}  // namespace scoria::jit::quick
