#pragma once

#include <cstdint>

namespace scoria::ir {

// Addresses are I64. Narrower numbers travel in I32 or F32 and exist at their own width only in memory.
enum class Type : uint8_t { Void, Bool, I32, I64, F32, F64 };

constexpr bool is_float(Type type) { return type == Type::F32 || type == Type::F64; }
constexpr bool is_integer(Type type) { return type == Type::I32 || type == Type::I64; }

// A Bool is stored as 32 bits, all set or all clear.
constexpr uint32_t size_bytes(Type type) { return type == Type::I64 || type == Type::F64 ? 8 : 4; }

// Every operation has one result for every input, and none traps; compiler/ir/semantics.h is the definition.
enum class Op : uint8_t {
  // Leaves.
  Const,      // imm: the bits. Uniform, and visible everywhere after it, whatever construct it stands in
  Arguments,  // the address the routine was called with
  Context,    // the address of the running thread's context
  Scratch,    // the address of the state's scratch area plus imm
  Data,       // the address of Function::data plus imm
  LaneIndex,  // before vectorising only
  LaneConst,  // after vectorising only: Function::lane_constants from index imm on

  // Arithmetic: from here to UnpackHalf, each lane's result depends on that lane's operands alone.
  Add,
  Sub,
  Mul,
  MulHiU,  // I32 only
  MulHiS,  // I32 only
  DivU,    // dividing by zero, or the least signed number by -1, divides by 1 instead
  DivS,
  RemU,
  RemS,
  And,  // And, Or, Xor and Not take Bool too
  Or,
  Xor,
  Not,
  Shl,  // the count has the value's type and is taken modulo its width
  ShrU,
  ShrS,
  MinU,
  MinS,
  MaxU,
  MaxS,
  PopCount,
  LeadingZeros,   // the width, for zero
  TrailingZeros,  // the width, for zero
  Add16x2,        // the x2 operations treat an I32 as two independent halves
  Sub16x2,
  Mul16x2,
  MulHiU16x2,
  MulRound16x2,  // signed (a * b + 0x4000) >> 15
  Dot16x2,       // signed a.low * b.low + a.high * b.high

  FAdd,
  FSub,
  FMul,
  FDiv,
  Fma,  // never formed or split by a pass or a back end
  FNeg,
  FAbs,
  FMin,  // a < b ? a : b
  FMax,  // a > b ? a : b
  Sqrt,
  Floor,
  Ceil,
  Trunc,
  RoundEven,

  Eq,  // Eq and Ne take Bool too
  Ne,
  LtU,
  LtS,
  LeU,
  LeS,
  FEq,
  FNe,  // true for NaN, unlike the other three
  FLt,
  FLe,
  Select,  // condition, if true, if false

  Bitcast,
  ZeroExtend,  // I32 to I64
  SignExtend,  // I32 to I64
  Narrow,      // I64 to I32
  SToF,
  UToF,
  FToS,        // towards zero, saturating; NaN gives 0
  FToU,        // likewise
  TruncToInt,  // F32 to I32 towards zero; NaN and out of range give INT32_MIN. One instruction, unlike FToS
  RoundToInt,  // likewise, to nearest even
  FConvert,
  PackHalf,    // F32 to binary16 in the low half of an I32, to nearest even
  UnpackHalf,  // ignores the high half

  // Across lanes. Arithmetic runs in inactive lanes too, so FillInactive, then Shuffle and arithmetic, make a scan.
  Ballot,        // Bool to a uniform I32 with a bit for each active lane where it holds; when vectorised, for any lane
  Any,           // Ballot != 0
  ReadLane,      // value, uniform lane (modulo the lane count): uniform
  Shuffle,       // value, lane (modulo the lane count)
  FillInactive,  // value, fill: before vectorising only
  Splat,         // after vectorising only: the one way a uniform value becomes an operand of varying arithmetic

  // Variables; imm is the index in Function::variables. They start as zero. An array takes an element index, which is
  // clamped to its length.
  Get,  // [element]
  Set,  // value, [element, [mask: after vectorising, unless all lanes are active]]

  // Memory; imm is an Access, and the operands are those of AccessOperand.
  Load,    // has no value itself: a Result follows it for each component that is used
  Result,  // load; imm: the component
  Store,
  Atomic,  // value, [comparand]; gives the old value. Lanes act in ascending order
  Fence,   // orders memory accesses between threads, sequentially consistent

  // Control. Constructs nest, and each is closed by an End. When vectorised, every condition is uniform.
  Block,
  Loop,     // its End jumps back to its start
  If,       // condition
  Else,     // imm: the If
  End,      // imm: the construct
  Break,    // imm: an enclosing construct; goes on after its End
  Poll,     // returns Status::Stopped if the context's interrupt flag is set, and notes any imm as its loop
  Suspend,  // returns Status::Suspended; the next call with the same state goes on from here
  Stop,     // returns Status::Stopped, for the whole subgroup
  Call,     // address of a HostFunction and its four arguments, all uniform I64: called once for the subgroup
  // Address, ballot. The address plus imm holds three 64-bit counters, which nothing else touches meanwhile. Either the
  // first gains the ballot's lanes and the second 1 if there are any, or the third gains 1 for a ballot of
  // runtime::RunCount::kFullLanes lanes, which saves a store. No back end sees it.
  Count,
};

inline constexpr uint32_t kOpCount = static_cast<uint32_t>(Op::Count) + 1;

constexpr bool is_arithmetic(Op op) { return op >= Op::Add && op <= Op::UnpackHalf; }
constexpr bool is_comparison(Op op) { return op >= Op::Eq && op <= Op::FLe; }
constexpr bool opens_construct(Op op) { return op == Op::Block || op == Op::Loop || op == Op::If; }

const char* name(Op op);
const char* name(Type type);

enum class AtomicOp : uint8_t {
  Add,
  And,
  Or,
  Xor,
  MinU,
  MinS,
  MaxU,
  MaxS,
  Exchange,
  CompareExchange,
  FAdd,
  FMin,  // FMin and FMax prefer a number to NaN, and order -0 below +0
  FMax,
};

enum AccessFlag : uint8_t {
  // A lane whose offset plus the size of all components exceeds the limit reads zeros and writes nothing. Bytes below
  // the limit may be read on behalf of any lane; with a limit of zero the base may be null.
  kChecked = 1,
  // The memory does not change while the routine runs, so equal loads are merged.
  kConstant = 2,
  // The address is readable in every lane, active or not, and outside the conditions around the load.
  kAlwaysReadable = 4,
  // No other thread uses the memory meanwhile: atomics need no lock, and a store may rewrite the bytes of inactive
  // lanes of the same run with what they hold, where they are known to be in range or always readable.
  kExclusive = 8,
  // Another thread may be watching or writing: each access happens, in order.
  kVolatile = 16,
};

// How a Load, Store or Atomic touches memory: `count` adjacent components at base + offset, in each active lane.
// The offset is unsigned, and nothing needs alignment except atomics.
struct Access {
  Type type = Type::I32;
  uint8_t component_bytes = 4;  // 1 or 2 with I32: zero-extended on loading, cut on storing
  uint8_t count = 1;            // 1 to 4
  uint8_t flags = 0;
  AtomicOp atomic = AtomicOp::Add;
  // Set by the vectoriser. In each aligned group of `run` lanes, active or not, the offset grows by `stride_bytes` from
  // lane to lane, modulo 2^32. When run is the lane count, the offset operand is uniform and gives lane 0's. A run of
  // 1 is a gather or scatter, and only then may base and limit be varying. Where lanes overlap, the highest wins.
  uint8_t run = 1;
  int16_t stride_bytes = 0;

  constexpr uint32_t size_bytes() const { return uint32_t{component_bytes} * count; }
  constexpr bool has(AccessFlag flag) const { return (flags & flag) != 0; }
};

// An instruction that is not varying makes one scalar access, with uniform operands only. A varying one has varying
// values, and a mask that is varying and never empty, or the constant true.
enum AccessOperand : uint8_t { kBase, kOffset, kLimit, kMask, kFirstValue };

}  // namespace scoria::ir
