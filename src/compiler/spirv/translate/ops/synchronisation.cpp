// Atomics and barriers. One thread runs a whole workgroup, so only wider scopes need a fence.

#include "base/error.h"
#include "compiler/spirv/translate/faults.h"
#include "compiler/spirv/translate/memory/byte_memory.h"
#include "compiler/spirv/translate/memory/pointers.h"
#include "compiler/spirv/translate/memory/sparse_writes.h"
#include "compiler/spirv/translate/ops/instructions.h"
#include "compiler/texture/residency.h"

namespace scoria::spirv {
namespace {

using ir::AtomicOp;
using ir::Value;

constexpr uint32_t kAcquiresAndReleases =
    uint32_t{spv::MemorySemanticsAcquireReleaseMask} | spv::MemorySemanticsSequentiallyConsistentMask;
constexpr uint32_t kAcquires = kAcquiresAndReleases | spv::MemorySemanticsAcquireMask;
constexpr uint32_t kReleases = kAcquiresAndReleases | spv::MemorySemanticsReleaseMask;

// Emits a fence if the instruction asks for one of these orderings between threads. `Operands` is its entry in
// operands.h.
template <typename Operands>
void fence_if(Translator& translator, Instruction instruction, uint32_t ordering) {
  constexpr uint32_t kDeviceMemory =
      uint32_t{spv::MemorySemanticsUniformMemoryMask} | spv::MemorySemanticsImageMemoryMask;
  const uint64_t scope = translator.constant(instruction[Operands::kScope]);
  const uint64_t semantics = translator.constant(instruction[Operands::kSemantics]);
  const bool spans_threads =
      scope != spv::ScopeWorkgroup && scope != spv::ScopeSubgroup && scope != spv::ScopeInvocation;
  if (spans_threads && (semantics & kDeviceMemory) != 0 && (semantics & ordering) != 0) translator.builder().fence();
}

void control_barrier(Translator& translator, Instruction instruction) {
  fence_if<OpControlBarrier>(translator, instruction, kAcquires | kReleases);
  if (translator.constant(instruction[OpControlBarrier::kExecutionScope]) != spv::ScopeWorkgroup) return;
  const Specialised& shader = translator.shader();
  const std::array<uint32_t, 3>& size = shader.modes.workgroup_size;
  // A workgroup of one subgroup runs in lockstep.
  if (has_workgroups(shader.stage) && size[0] * size[1] * size[2] <= shader.subgroup_size) return;
  translator.reflect(&Reflection::has_barriers);
  translator.environment().barrier();
}

Pointer atomic_pointer(Translator& translator, Id id) {
  Pointer pointer = pointer_of(translator, id);
  require(pointer.is_device_memory() || pointer.space == Space::Workgroup || pointer.space == Space::UniformBuffer,
          "an atomic is not in a buffer, an image or workgroup memory");
  require(pointer.type->is_number(), "an atomic is not a number");
  if (pointer.type->bits < 32) fail_unsupported("%u-bit atomics", pointer.type->bits);
  make_volatile(pointer);
  return pointer;
}

void atomic_load(Translator& translator, Instruction instruction) {
  const std::span<Value> result = translator.allocate(1);
  load_bytes(translator, atomic_pointer(translator, instruction[OpAtomic::kPointer]), result);
  fence_if<OpAtomic>(translator, instruction, kAcquires);
  translator.define(instruction, result);
}

void atomic_store(Translator& translator, Instruction instruction) {
  fence_if<OpAtomicStore>(translator, instruction, kReleases);
  store_bytes(translator, atomic_pointer(translator, instruction[OpAtomicStore::kPointer]),
              translator.scalars(instruction[OpAtomicStore::kValue], 1));
}

// The IR's atomics are sequentially consistent, so this needs no fence.
void read_modify_write(Translator& translator, Instruction instruction, AtomicOp op, const Value& operand,
                       const Value& comparand = {}) {
  const Pointer pointer = atomic_pointer(translator, instruction[OpAtomic::kPointer]);
  require(pointer.space != Space::UniformBuffer, "an atomic writes a uniform buffer");
  const Type& type = *pointer.type;
  const bool needs_floats = op == AtomicOp::FAdd || op == AtomicOp::FMin || op == AtomicOp::FMax;
  require(op == AtomicOp::Exchange || needs_floats == (type.kind == TypeKind::Float), "an atomic has the wrong type");
  ir::expect_type(operand, ir_type(type));
  if (pointer.is_device_memory()) translator.reflect(&Reflection::has_side_effects);

  ir::Builder& builder = translator.builder();
  const uint32_t old = builder.add_variable(operand.type());
  builder.set(old, Value::constant(operand.type(), 0));
  translator.unless_helper([&] {
    check_address(translator, pointer, true);
    report_if_out_of_bounds(translator, pointer, type.packed_bytes, true);
    ir::Bool is_bound = true;
    if (may_be_unbound(translator, pointer)) {
      is_bound = !texture::is_write_dropped(builder, pointer.memory.base, pointer.offset);
    }
    builder.when(is_bound, [&] {
      const Value found = builder.atomic(op, pointer.memory, pointer.offset,
                                         needs_floats ? operand : to_bits(type, operand), comparand);
      builder.set(old, needs_floats ? found : from_bits(type, found));
    });
  });
  translator.define(instruction, builder.get(old));
}

std::optional<AtomicOp> plain_atomic(uint32_t opcode) {
  switch (opcode) {
    case spv::OpAtomicExchange: return AtomicOp::Exchange;
    case spv::OpAtomicIAdd: return AtomicOp::Add;
    case spv::OpAtomicSMin: return AtomicOp::MinS;
    case spv::OpAtomicUMin: return AtomicOp::MinU;
    case spv::OpAtomicSMax: return AtomicOp::MaxS;
    case spv::OpAtomicUMax: return AtomicOp::MaxU;
    case spv::OpAtomicAnd: return AtomicOp::And;
    case spv::OpAtomicOr: return AtomicOp::Or;
    case spv::OpAtomicXor: return AtomicOp::Xor;
    case spv::OpAtomicFAddEXT: return AtomicOp::FAdd;
    case spv::OpAtomicFMinEXT: return AtomicOp::FMin;
    case spv::OpAtomicFMaxEXT: return AtomicOp::FMax;
    default: return std::nullopt;
  }
}

}  // namespace

bool translate_synchronisation(Translator& translator, Instruction instruction) {
  const auto integer = [&](uint64_t value) { return Integers(translator.result_type(instruction)).constant(value); };
  switch (instruction.opcode()) {
    case spv::OpControlBarrier: control_barrier(translator, instruction); return true;
    case spv::OpMemoryBarrier: fence_if<OpMemoryBarrier>(translator, instruction, kAcquires | kReleases); return true;
    case spv::OpAtomicLoad: atomic_load(translator, instruction); return true;
    case spv::OpAtomicStore: atomic_store(translator, instruction); return true;
    case spv::OpAtomicIIncrement: read_modify_write(translator, instruction, AtomicOp::Add, integer(1)); return true;
    case spv::OpAtomicIDecrement:
      read_modify_write(translator, instruction, AtomicOp::Add, integer(~uint64_t{0}));
      return true;
    case spv::OpAtomicISub:
      read_modify_write(translator, instruction, AtomicOp::Add,
                        ir::apply(ir::Op::Sub, integer(0), translator.scalar(instruction[OpAtomic::kValue])));
      return true;
    case spv::OpAtomicCompareExchange:
    case spv::OpAtomicCompareExchangeWeak:
      read_modify_write(
          translator, instruction, AtomicOp::CompareExchange,
          translator.scalar(instruction[OpAtomicCompareExchange::kValue]),
          ir::expect_type(translator.scalar(instruction[OpAtomicCompareExchange::kComparator]), integer(0).type()));
      return true;
    default:
      const std::optional<AtomicOp> op = plain_atomic(instruction.opcode());
      if (op) read_modify_write(translator, instruction, *op, translator.scalar(instruction[OpAtomic::kValue]));
      return op.has_value();
  }
}

}  // namespace scoria::spirv
