// Variables, loads, stores and copies, whatever they point to.

#include "compiler/spirv/translate/memory/byte_memory.h"
#include "compiler/spirv/translate/memory/pointers.h"
#include "compiler/spirv/translate/memory/private_memory.h"
#include "compiler/spirv/translate/memory/stage_io.h"
#include "compiler/spirv/translate/ops/instructions.h"

namespace scoria::spirv {
namespace {

Pointer accessed_pointer(Translator& translator, Id id, uint32_t memory_operands) {
  constexpr uint32_t kSeenByOthers = uint32_t{spv::MemoryAccessVolatileMask} | spv::MemoryAccessNonPrivatePointerMask;
  Pointer pointer = pointer_of(translator, id);
  // With the Vulkan memory model, every access to workgroup memory is NonPrivate, so that says nothing there.
  const uint32_t telling = pointer.space == Space::Workgroup ? uint32_t{spv::MemoryAccessVolatileMask} : kSeenByOthers;
  if ((memory_operands & telling) != 0) make_volatile(pointer);
  return pointer;
}

Scalars load(Translator& translator, const Pointer& pointer) {
  const std::span<ir::Value> result = translator.allocate(pointer.type->scalar_count);
  translator.count_walk(pointer.whole_type != nullptr && !pointer.offset.is_constant() ? *pointer.whole_type
                                                                                       : *pointer.type);
  switch (pointer.space) {
    case Space::Private: load_private(translator, pointer, result); break;
    case Space::Table: load_table(pointer, result); break;
    case Space::Interface: load_interface(translator, pointer, result); break;
    case Space::Descriptor: fail_rule("it loads an array of buffers, or copies an image or a sampler");
    default: load_bytes(translator, pointer, result); break;
  }
  return result;
}

void translate_load(Translator& translator, Instruction instruction) {
  const Pointer pointer =
      accessed_pointer(translator, instruction[OpLoad::kPointer], instruction.word_or(OpLoad::kMemoryOperands, 0));
  if (pointer.space == Space::Descriptor && pointer.type->innermost().is_handle()) {
    define_pointer(translator, instruction, pointer);
  } else {
    translator.define(instruction, load(translator, pointer));
  }
}

void copy_memory(Translator& translator, Instruction instruction) {
  // There may be operands for each side, and all that they could ask for is covered by treating both as volatile.
  const uint32_t operands =
      instruction.has(OpCopyMemory::kMemoryOperands) ? spv::MemoryAccessVolatileMask : spv::MemoryAccessMaskNone;
  const Scalars scalars = load(translator, accessed_pointer(translator, instruction[OpCopyMemory::kSource], operands));
  store(translator, accessed_pointer(translator, instruction[OpCopyMemory::kTarget], operands), scalars);
}

}  // namespace

void store(Translator& translator, const Pointer& pointer, Scalars scalars, Id source) {
  require(scalars.size() == pointer.type->scalar_count, "a stored value does not have the type that is pointed to");
  // The only store to a table is that of its constant.
  if (!pointer.table.empty()) return;
  translator.count_walk(*pointer.type);
  switch (pointer.space) {
    case Space::Private: store_private(translator, pointer, scalars, source); break;
    case Space::Interface: store_interface(translator, pointer, scalars); break;
    default: store_bytes(translator, pointer, scalars); break;
  }
}

bool translate_memory(Translator& translator, Instruction instruction) {
  switch (instruction.opcode()) {
    case spv::OpVariable:
      require(instruction[OpVariable::kStorageClass] == spv::StorageClassFunction,
              "a function declares a global variable");
      declare_private(translator, instruction);
      break;
    case spv::OpLoad: translate_load(translator, instruction); break;
    case spv::OpStore:
      store(translator,
            accessed_pointer(translator, instruction[OpStore::kPointer],
                             instruction.word_or(OpStore::kMemoryOperands, 0)),
            translator.get(instruction[OpStore::kObject]).scalars, instruction[OpStore::kObject]);
      break;
    case spv::OpCopyMemory: copy_memory(translator, instruction); break;
    default: return false;
  }
  return true;
}

}  // namespace scoria::spirv
