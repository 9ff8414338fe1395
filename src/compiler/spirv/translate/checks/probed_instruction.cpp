#include "compiler/spirv/translate/checks/probed_instruction.h"

#include <spirv/unified1/GLSL.std.450.h>

#include "base/settings.h"
#include "compiler/spirv/read/sparse_opcodes.h"
#include "compiler/spirv/translate/checks/access_probes.h"
#include "compiler/spirv/translate/checks/index_probes.h"
#include "compiler/spirv/translate/checks/probes.h"
#include "compiler/spirv/translate/memory/pointers.h"

namespace scoria::spirv {
namespace {

using runtime::Probe;
using runtime::ProbeKind;

bool has_output_pointer(const Binary& binary, Instruction extended) {
  const uint32_t number = extended[OpExtInst::kInstruction];
  return binary.instruction_set(extended[OpExtInst::kSet]) == InstructionSet::Glsl &&
         (number == GLSLstd450Modf || number == GLSLstd450Frexp);
}

Probe with_semantics(Translator& translator, Id semantics_id, Probe probe) {
  constexpr uint32_t kBoth =
      uint32_t{spv::MemorySemanticsAcquireReleaseMask} | spv::MemorySemanticsSequentiallyConsistentMask;
  const uint64_t semantics = translator.constant(semantics_id);
  probe.acquires = (semantics & (kBoth | spv::MemorySemanticsAcquireMask)) != 0;
  probe.releases = (semantics & (kBoth | spv::MemorySemanticsReleaseMask)) != 0;
  return probe;
}

void probe_pointer(Translator& translator, Id id, const Probe& access) {
  const Pointer pointer = pointer_of(translator, id);
  if (settings().check_undefined) {
    probe_indices(translator, id);
    // Loading an image is no use of its descriptor yet.
    if (pointer.space != Space::Descriptor || pointer.type->kind == TypeKind::AccelerationStructure)
      probe_descriptors(translator, id);
  }
  probe_access(translator, pointer, access);
}

void probe_atomic(Translator& translator, Instruction instruction, FunctionRef<void()> translate) {
  const uint32_t opcode = instruction.opcode();
  const bool is_store = opcode == spv::OpAtomicStore;
  const Probe probe =
      with_semantics(translator, instruction[is_store ? OpAtomicStore::kSemantics : OpAtomic::kSemantics],
                     {.reads = !is_store && opcode != spv::OpAtomicExchange,
                      .writes = opcode != spv::OpAtomicLoad,
                      .is_atomic = true});
  const Id pointer = instruction[is_store ? OpAtomicStore::kPointer : OpAtomic::kPointer];
  const auto order = [&](ProbeKind kind, bool acquires, bool releases) {
    if (!settings().check_races) return;
    translator.probes()->emit_ordering({.kind = kind, .acquires = acquires, .releases = releases},
                                       pointer_of(translator, pointer).space);
  };
  // What it acquires is ordered before its own access too.
  if (probe.acquires) order(ProbeKind::AtomicRead, true, false);
  probe_pointer(translator, pointer, probe);
  if (probe.writes) order(ProbeKind::AtomicWrite, false, probe.releases);
  translate();
  if (!is_store) order(ProbeKind::AtomicRead, probe.acquires, false);
}

void probe_control_barrier(Translator& translator, Instruction instruction) {
  Probes& probes = *translator.probes();
  if (translator.constant(instruction[OpControlBarrier::kExecutionScope]) == spv::ScopeWorkgroup) {
    if (settings().check_races || settings().check_undefined) probes.emit_barrier();
  } else if (settings().check_races) {
    probes.emit_ordering({.kind = ProbeKind::SubgroupBarrier, .acquires = true, .releases = true});
  }
}

// The operand that is an image, a sampled image or a pointer to an image.
std::optional<Word> image_operand(uint32_t opcode) {
  opcode = without_residency(opcode);
  if (opcode == spv::OpImageWrite) return OpImageWrite::kImage;
  if (opcode == kOpUntypedImageTexelPointer) return OpUntypedImageTexelPointer::kImage;
  const bool accesses = opcode >= spv::OpImageSampleImplicitLod && opcode <= spv::OpImageRead;
  const bool queries = opcode >= spv::OpImageQuerySizeLod && opcode <= spv::OpImageQuerySamples;
  return accesses || queries || opcode == spv::OpImageTexelPointer ? std::optional(OpImageAccess::kImage)
                                                                   : std::nullopt;
}

// After the instruction, whose translation has then checked its operands.
void probe_undefined(Translator& translator, Instruction instruction) {
  const auto probe_component = [&](Word vector, Word index) {
    probe_index(translator, translator.index(instruction[index]), translator.get(instruction[vector]).type->length, 0);
  };
  if (access_chain_of(instruction)) return note_indices(translator, instruction);
  switch (instruction.opcode()) {
    case spv::OpVectorExtractDynamic:
      return probe_component(OpVectorExtractDynamic::kVector, OpVectorExtractDynamic::kIndex);
    case spv::OpVectorInsertDynamic:
      return probe_component(OpVectorInsertDynamic::kVector, OpVectorInsertDynamic::kIndex);
    case spv::OpImageTexelPointer: probe_indices(translator, instruction[OpImageTexelPointer::kImage]); break;
  }
  if (const std::optional<Word> image = image_operand(instruction.opcode())) {
    probe_descriptors(translator, instruction[*image]);
  }
}

}  // namespace

void translate_with_probes(Translator& translator, Instruction instruction, FunctionRef<void()> translate) {
  if (!settings().has_findings()) return translate();
  if (is_atomic_opcode(instruction.opcode())) return probe_atomic(translator, instruction, translate);
  if (instruction.opcode() == spv::OpControlBarrier) probe_control_barrier(translator, instruction);
  // Accesses are probed afterwards: one through a bad address has then stopped the shader.
  translate();
  switch (instruction.opcode()) {
    case spv::OpLoad: return probe_pointer(translator, instruction[OpLoad::kPointer], {.reads = true});
    case spv::OpStore: return probe_pointer(translator, instruction[OpStore::kPointer], {.writes = true});
    case spv::OpCopyMemory:
      probe_pointer(translator, instruction[OpCopyMemory::kSource], {.reads = true});
      return probe_pointer(translator, instruction[OpCopyMemory::kTarget], {.writes = true});
    case spv::OpExtInst:
      if (!has_output_pointer(translator.binary(), instruction)) return;
      return probe_pointer(translator, instruction[GlslSplit::kOutputPointer], {.writes = true});
    case spv::OpMemoryBarrier:
      if (!settings().check_races) return;
      return translator.probes()->emit_ordering(
          with_semantics(translator, instruction[OpMemoryBarrier::kSemantics], {.kind = ProbeKind::Fence}));
    default:
      if (settings().check_undefined) probe_undefined(translator, instruction);
  }
}

}  // namespace scoria::spirv
