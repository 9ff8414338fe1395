#pragma once

#include <cstdint>

namespace scoria::ir {

// Addresses are I64. Numbers of 8 or 16 bits are held in an I32 or an F32, and have their own width only in memory.
enum class Type : uint8_t { Void, Bool, I32, I64, F32, F64 };

constexpr bool is_float(Type type) { return type == Type::F32 || type == Type::F64; }
constexpr bool is_integer(Type type) { return type == Type::I32 || type == Type::I64; }

// A Bool is stored as 32 bits, all set or all clear.
constexpr uint32_t size_bytes(Type type) { return type == Type::I64 || type == Type::F64 ? 8 : 4; }

const char* name(Type type);

// One bit for each Type.
using TypeSet = uint8_t;

constexpr TypeSet set_of(Type type) { return static_cast<TypeSet>(1U << static_cast<uint32_t>(type)); }
constexpr bool contains(TypeSet set, Type type) { return (set & set_of(type)) != 0; }

// The sets that the table of operations uses.
namespace op_table {
inline constexpr TypeSet kNone = 0;
inline constexpr TypeSet kBool = set_of(Type::Bool);
inline constexpr TypeSet kI32 = set_of(Type::I32);
inline constexpr TypeSet kI64 = set_of(Type::I64);
inline constexpr TypeSet kF32 = set_of(Type::F32);
inline constexpr TypeSet kF64 = set_of(Type::F64);
inline constexpr TypeSet kInteger = kI32 | kI64;
inline constexpr TypeSet kFloat = kF32 | kF64;
inline constexpr TypeSet kBitwise = kBool | kInteger;
inline constexpr TypeSet kNumber = kInteger | kFloat;
inline constexpr TypeSet kAnyType = kBool | kNumber;
}  // namespace op_table

// op_table.def lists and describes the operations.
enum class Op : uint8_t {
#define SCORIA_OP(enumerator, ...) enumerator,
#include "compiler/ir/op_table.def"
#undef SCORIA_OP
};

// The first four are lane-wise: each lane's result depends on that lane's operands alone. They are also typing rules.
enum class OpClass : uint8_t {
  Arithmetic,  // operands and result have one type
  Comparison,  // operands have one type, and the result is a Bool
  Selection,   // a Bool, then two operands of the result's type
  Conversion,  // one operand; the result's type is chosen by whoever emits it
  Leaf,        // no operands; a back end makes it anew wherever it is used
  CrossLane,
  Variable,
  Memory,
  Control,
  Runtime,
};

enum OpProperty : uint16_t {
  kPure = 1 << 0,              // equal instructions give equal results, so they can be merged and moved
  kSideEffect = 1 << 1,        // kept even if nothing uses its result
  kCommutative = 1 << 2,       // in its first two operands
  kSlow = 1 << 3,              // costs about five simple operations
  kVerySlow = 1 << 4,          // costs more than a branch around it
  kPacked = 1 << 5,            // treats an I32 as several narrower integers
  kKeepsWidth = 1 << 6,        // a conversion between types of one size
  kChangesWidth = 1 << 7,      // a conversion between types of different sizes
  kOptionalOperands = 1 << 8,  // may have fewer operands than its row says
  kAccess = 1 << 9,            // imm is an Access
  kOpensConstruct = 1 << 10,   // an End closes it
  kNamesConstruct = 1 << 11,   // imm is the Id of a construct
  kResumable = 1 << 12,        // the routine returns here, and its next call with the same state goes on from here
};

// A row of the table.
struct OpInfo {
  const char* name;
  OpClass op_class;
  uint8_t operand_count;
  TypeSet operand_types;
  TypeSet result_types;
  uint16_t properties;  // OpProperty
};

namespace op_table {
inline constexpr OpInfo kRows[] = {
#define SCORIA_OP(enumerator, name, op_class, ...) {name, OpClass::op_class, __VA_ARGS__},
#include "compiler/ir/op_table.def"
#undef SCORIA_OP
};
}  // namespace op_table

inline constexpr uint32_t kOpCount = sizeof op_table::kRows / sizeof(OpInfo);

constexpr const OpInfo& info(Op op) { return op_table::kRows[static_cast<uint32_t>(op)]; }
constexpr const char* name(Op op) { return info(op).name; }
constexpr OpClass class_of(Op op) { return info(op).op_class; }
constexpr uint32_t arity(Op op) { return info(op).operand_count; }
constexpr bool has(Op op, OpProperty property) { return (info(op).properties & property) != 0; }

constexpr bool is_leaf(Op op) { return class_of(op) == OpClass::Leaf; }
constexpr bool is_comparison(Op op) { return class_of(op) == OpClass::Comparison; }
constexpr bool is_conversion(Op op) { return class_of(op) == OpClass::Conversion; }
// In the wide sense: any lane-wise operation.
constexpr bool is_arithmetic(Op op) {
  return class_of(op) == OpClass::Arithmetic || is_comparison(op) || class_of(op) == OpClass::Selection ||
         is_conversion(op);
}
constexpr bool is_only_floats(TypeSet set) { return set != 0 && (set & ~op_table::kFloat) == 0; }
constexpr bool takes_floats(Op op) { return is_only_floats(info(op).operand_types); }
constexpr bool gives_floats(Op op) { return is_only_floats(info(op).result_types); }
constexpr bool is_access(Op op) { return has(op, kAccess); }
constexpr bool opens_construct(Op op) { return has(op, kOpensConstruct); }
constexpr bool names_construct(Op op) { return has(op, kNamesConstruct); }

constexpr bool uses_call_slot(Op op) {
  return op == Op::SetParameter || op == Op::GetParameter || op == Op::SetReturn || op == Op::GetReturn;
}

// Which parameter or return value an instruction means.
struct CallSlot {
  uint32_t position = 0;
  uint32_t callee = 0;  // for SetParameter
};

enum class LogUse : uint8_t {
  Usual,
  // Needed only if its word is not zero, which seldom happens. It may come after entries that follow it in the code.
  Rare,
  // Says who writes the entry after it, in whichever log. It is left out where it would repeat the last.
  Heading,
};

struct LogEntry {
  uint32_t tag = 0;
  uint8_t log = 0;  // runtime::LogName
  LogUse use = LogUse::Usual;
  uint16_t unused = 0;
};

// It only tells the driver what the code does, so other accesses can be moved across it.
constexpr bool only_observes(Op op) { return op == Op::Count || op == Op::Log; }

// A hint for an If after vectorising: its condition seldom holds.
inline constexpr uint64_t kRarely = 1;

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

constexpr bool takes_floats(AtomicOp op) {
  return op == AtomicOp::FAdd || op == AtomicOp::FMin || op == AtomicOp::FMax;
}

enum AccessFlag : uint8_t {
  // A lane whose offset plus the size of all components exceeds the limit reads zeros and writes nothing. Bytes below
  // the limit may be read on behalf of any lane; with a limit of zero the base may be null.
  kChecked = 1,
  // The memory does not change while the routine runs, so equal loads are merged.
  kConstant = 2,
  // The address is readable in every lane, active or not, and outside the conditions around the load.
  kAlwaysReadable = 4,
  // No other thread uses the memory meanwhile. Atomics need no lock, and a masked store may be done as load, blend and
  // store, if the inactive lanes' addresses are known to be readable.
  kExclusive = 8,
  // Another invocation may be watching or writing: each access happens, in order, and a loop may be waiting on it.
  kVolatile = 16,
  // The address is readable in inactive lanes too, so a load needs no mask. Unlike kAlwaysReadable, only where it
  // stands.
  kReadableInAllLanes = 32,
  // A hint for a load whose shape is unknown: each eight lanes will mostly read adjacent memory, so test for that.
  kLikelyAdjacent = 64,
  // For a varying kChecked load with a uniform base and limit: each component is checked as a load of its own would be.
  kCheckedApart = 128,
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
