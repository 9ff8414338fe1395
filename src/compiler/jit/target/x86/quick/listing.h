// A routine as x86 instructions on any number of virtual registers: what the instruction selectors write and the
// register allocator reads.

#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "compiler/jit/target/x86/quick/opcodes.h"

namespace scoria::jit::quick {

inline constexpr uint32_t kVectorLanes = 8;
inline constexpr uint32_t kVectorBytes = 32;

// An index in Listing::registers. The first few are fixed to registers of the machine.
using Reg = uint32_t;
inline constexpr Reg kNoReg = 0;
inline constexpr Reg kStack = 1;
inline constexpr Reg kState = 2;
inline constexpr Reg kFuel = 3;
inline constexpr Reg kScratch = 4;    // carries the id to the interpreter and the status to the epilogue
inline constexpr Reg kConstants = 5;  // only as a base: Listing::constants, relative to the instruction pointer
inline constexpr Reg kFirstVirtual = 6;

// Offsets from kStack.
namespace frame {
inline constexpr int32_t kCallersStack = 0;
inline constexpr int32_t kCall = 8;
inline constexpr int32_t kArguments = 16;
inline constexpr int32_t kContext = 24;
inline constexpr int32_t kSwap = 32;       // for exchanging two registers
inline constexpr int32_t kSink = 64;       // where stores that are out of range go
inline constexpr int32_t kLaneTable = 96;  // a word for each lane, on its way to a general register
inline constexpr int32_t kSpills = 224;
}  // namespace frame

struct Address {
  Reg base = kNoReg;
  int32_t displacement = 0;
  Reg index = kNoReg;

  Address operator+(int64_t bytes) const { return {base, static_cast<int32_t>(displacement + bytes), index}; }
};

enum class Bank : uint8_t { General, Vector };

// While it is live, its value is in a register of the machine or at its home, or both.
struct VirtualRegister {
  Bank bank = Bank::General;
  uint8_t home_bytes = 0;    // a vector with 4 has the same word in all lanes
  bool is_variable = false;  // it may be set in a loop that it lives across
  Reg home_base = kNoReg;    // with none, it gets a slot on the stack and must not live across the start of a loop
  int32_t home_offset = 0;
  uint32_t needed_until = 0;  // a position in the code, if it must outlive its last use
};

using Label = uint32_t;
// Code that is written by hand, in frame.cpp.
inline constexpr Label kEpilogue = 0;
inline constexpr Label kInterpret = 1;
inline constexpr Label kInterpretKeepingRegisters = 2;
inline constexpr Label kFirstFreeLabel = 3;

struct LabelTraits {
  bool is_cold = false;   // the code up to the next label goes out of line
  bool is_entry = false;  // the prologue jumps here, with all values at their homes
};

enum class Kind : uint8_t {
  Machine,
  Constant,  // a general register gets the immediate
  Copy,
  Take,  // a Copy after which the source is not read until it is set again
  Bind,  // the immediate is a Label, as it is for the next three
  Jump,
  Branch,  // on the flags; it must be the first way to its label
  Call,
  Exit,     // jumps to the epilogue
  SaveAll,  // puts every live value at its home
  Clobber,  // the same, and then no register of the machine holds any
};

// The places of an encoding that name registers. A source in the result's place is overwritten by it.
enum Field : uint8_t { kReg, kVvvv, kRm, kBase, kIndex, kSelector, kFieldCount };

struct Instruction {
  Kind kind = Kind::Machine;
  Condition condition = Condition::Equal;
  Opcode opcode;
  Reg result = kNoReg;
  std::array<Reg, kFieldCount> sources{};
  int32_t displacement = 0;
  int64_t immediate = 0;
};

constexpr Field result_field(Opcode opcode) {
  if (opcode.has(kResultInVvvv)) return kVvvv;
  return opcode.has(kResultInRm) ? kRm : kReg;
}

using VectorBits = std::array<uint32_t, kVectorLanes>;

// Jumps go forwards, except to the start of a loop.
struct Listing {
  std::vector<Instruction> code;
  std::vector<VirtualRegister> registers = std::vector<VirtualRegister>(kFirstVirtual);
  std::vector<LabelTraits> labels = std::vector<LabelTraits>(kFirstFreeLabel);
  std::vector<VectorBits> constants;
};

}  // namespace scoria::jit::quick
