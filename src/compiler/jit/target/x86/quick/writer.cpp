#include "compiler/jit/target/x86/quick/writer.h"

namespace scoria::jit::quick {

Reg Writer::new_register(const VirtualRegister& value) {
  listing_.registers.push_back(value);
  return static_cast<Reg>(listing_.registers.size() - 1);
}

Reg Writer::new_register(Bank bank) {
  return new_register({.bank = bank, .home_bytes = static_cast<uint8_t>(bank == Bank::Vector ? kVectorBytes : 8)});
}

void Writer::append(const Instruction& instruction, int64_t immediate) {
  listing_.code.push_back(instruction);
  listing_.code.back().immediate = immediate;
}

Instruction& Writer::machine(Opcode opcode, Reg result, const Operand& rm, int32_t immediate) {
  append({.opcode = opcode,
          .result = result,
          .sources = {kNoReg, kNoReg, rm.reg, rm.memory.base, rm.memory.index},
          .displacement = rm.memory.displacement},
         immediate);
  return listing_.code.back();
}

Reg Writer::vector(Opcode opcode, Reg a, const Operand& b, int32_t immediate) {
  const Reg result = new_register(Bank::Vector);
  machine(opcode, result, b, immediate).sources[kVvvv] = a;
  return result;
}

Reg Writer::general(Opcode opcode, Reg a, const Operand& b, int32_t immediate) {
  const Reg result = new_register(Bank::General);
  machine(opcode, result, b, immediate).sources[opcode.has(kVex) ? kVvvv : kReg] = a;
  return result;
}

Reg Writer::extract(Bank bank, Opcode opcode, Reg from, int32_t immediate) {
  const Reg result = new_register(bank);
  machine(opcode, result, kNoReg, immediate).sources[kReg] = from;
  return result;
}

void Writer::effect(Opcode opcode, Reg reg, const Operand& rm, int32_t immediate, Reg vvvv) {
  Instruction& instruction = machine(opcode, kNoReg, rm, immediate);
  instruction.sources[kReg] = reg;
  instruction.sources[kVvvv] = vvvv;
}

Reg Writer::fused(Opcode opcode, Reg overwritten, Reg a, Reg b) {
  const Reg result = vector(opcode, a, b);
  listing_.code.back().sources[kReg] = overwritten;
  return result;
}

Reg Writer::blend(Reg mask, Reg if_true, Reg if_false) {
  const Reg result = vector(x86::kVblendvps, if_false, if_true);
  listing_.code.back().sources[kSelector] = mask;
  return result;
}

Reg Writer::select(Condition condition, Reg if_true, Reg if_false) {
  return general(x86::cmov(condition).wide(), if_false, if_true);
}

Reg Writer::number(uint64_t bits) {
  const Reg result = new_register(Bank::General);
  set_number(result, bits);
  return result;
}

Reg Writer::constant(const VectorBits& bits) {
  Reg& reg = constants_[bits];
  if (reg != kNoReg) return reg;
  reg = new_register({.bank = Bank::Vector,
                      .home_bytes = kVectorBytes,
                      .home_base = kConstants,
                      .home_offset = static_cast<int32_t>(listing_.constants.size() * kVectorBytes)});
  listing_.constants.push_back(bits);
  return reg;
}

Reg Writer::splat(uint32_t word) {
  VectorBits bits;
  bits.fill(word);
  return constant(bits);
}

Address Writer::zeros() {
  const Reg zero = splat(0);
  return {kConstants, listing_.registers[zero].home_offset};
}

Label Writer::new_label(LabelTraits traits) {
  listing_.labels.push_back(traits);
  return static_cast<Label>(listing_.labels.size() - 1);
}

void Writer::bind(Label label) {
  append({.kind = Kind::Bind}, label);
  is_cold_ = listing_.labels[label].is_cold;
}

}  // namespace scoria::jit::quick
