// Variables, loads, stores and copies, whatever they point to.

#include "compiler/spirv/translate/checks/access_probes.h"
#include "compiler/spirv/translate/faults.h"
#include "compiler/spirv/translate/memory/byte_memory.h"
#include "compiler/spirv/translate/memory/pointers.h"
#include "compiler/spirv/translate/memory/private_memory.h"
#include "compiler/spirv/translate/memory/stage_io.h"
#include "compiler/spirv/translate/memory/untyped.h"
#include "compiler/spirv/translate/ops/instructions.h"
#include "compiler/spirv/translate/rays/new_ray.h"
#include "compiler/spirv/translate/rays/queries.h"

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
    case Space::RayQuery: fail_rule("it copies a ray query");
    case Space::Descriptor:
      require(pointer.type->innermost().kind == TypeKind::AccelerationStructure,
              "it loads an array of buffers, or copies an image or a sampler");
      return load_structures(translator, pointer);
    default: load_bytes(translator, pointer, result); break;
  }
  return result;
}

void translate_load(Translator& translator, Instruction instruction) {
  const Pointer pointer =
      accessed_pointer(translator, instruction[OpLoad::kPointer], instruction.word_or(OpLoad::kMemoryOperands, 0));
  const bool is_handle = pointer.space == Space::Heap
                             ? pointer.type->has_descriptors
                             : pointer.space == Space::Descriptor && pointer.type->innermost().is_handle();
  if (is_handle || pointer.space == Space::RayQuery) {
    define_pointer(translator, instruction, pointer);
  } else {
    translator.define(instruction, load(translator, pointer));
  }
}

void translate_store(Translator& translator, Instruction instruction) {
  const Id target = instruction[OpStore::kPointer];
  const Id object = instruction[OpStore::kObject];
  const Pointer pointer = accessed_pointer(translator, target, instruction.word_or(OpStore::kMemoryOperands, 0));
  if (pointer.space == Space::RayQuery) return alias_ray_query(translator, target, object);
  store(translator, pointer, translator.get(object).scalars, object);
}

void copy_memory(Translator& translator, Instruction instruction) {
  // There may be operands for each side, and all that they could ask for is covered by treating both as volatile.
  const uint32_t operands =
      instruction.has(OpCopyMemory::kMemoryOperands) ? spv::MemoryAccessVolatileMask : spv::MemoryAccessMaskNone;
  const Scalars scalars = load(translator, accessed_pointer(translator, instruction[OpCopyMemory::kSource], operands));
  store(translator, accessed_pointer(translator, instruction[OpCopyMemory::kTarget], operands), scalars);
}

// The two sides of OpCopyMemorySized. Only its translation knows the parts in which it is done, so it probes them.
struct SizedCopy {
  Translator& translator;
  Pointer target;
  Pointer source;

  void copy(const Pointer& to, const Pointer& from) const {
    store(translator, to, load(translator, from));
    if (translator.probes() == nullptr) return;
    probe_access(translator, from, {.reads = true});
    probe_access(translator, to, {.writes = true});
  }

  // Memory without a layout has no bytes to count, so its side must be copied whole.
  void copy_whole(const ir::U32& size_bytes) const {
    const Type& type = *(target.is_bytes() ? source : target).type;
    require(size_bytes.constant_bits() == type.packed_bytes, "it copies a part of memory that has no layout");
    const auto packed = [&](Pointer side) {
      side = reinterpret_pointer(translator, side, type);
      side.is_packed = true;
      return side;
    };
    copy(packed(target), packed(source));
  }

  void copy_parts(const Type& part, const ir::U32& first_byte, const ir::U32& count) const {
    constexpr uint32_t kMaxUnrolledParts = 16;
    const auto copy_part = [&](const ir::U32& index) {
      const auto at = [&](Pointer side) {
        side = reinterpret_pointer(translator, side, part);
        side.offset += first_byte + index * part.packed_bytes;
        return side;
      };
      copy(at(target), at(source));
    };
    if (const auto known = count.constant_bits(); known && *known <= kMaxUnrolledParts) {
      for (uint32_t index = 0; index < *known; ++index) copy_part(index);
      return;
    }
    translator.reflect(&Reflection::has_loops);
    translator.builder().for_range(0, count, [&](const ir::U32& index) {
      poll_at(translator, translator.site());
      copy_part(index);
    });
  }
};

void copy_memory_sized(Translator& translator, Instruction instruction) {
  const uint32_t operands =
      instruction.has(OpCopyMemorySized::kMemoryOperands) ? spv::MemoryAccessVolatileMask : spv::MemoryAccessMaskNone;
  const SizedCopy copy{translator, accessed_pointer(translator, instruction[OpCopyMemorySized::kTarget], operands),
                       accessed_pointer(translator, instruction[OpCopyMemorySized::kSource], operands)};
  require(copy.target.space != Space::Texel && copy.source.space != Space::Texel, "it copies the bytes of a texel");
  const ir::U32 size_bytes = translator.index(instruction[OpCopyMemorySized::kSize]);
  if (!copy.target.is_bytes() || !copy.source.is_bytes()) return copy.copy_whole(size_bytes);
  const TypeTable& types = translator.shader().types;
  copy.copy_parts(types.word(), 0, size_bytes >> 2);
  copy.copy_parts(types.byte(), size_bytes & ~3U, size_bytes & 3);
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
    case spv::OpStore: translate_store(translator, instruction); break;
    case spv::OpCopyMemory: copy_memory(translator, instruction); break;
    case spv::OpCopyMemorySized: copy_memory_sized(translator, instruction); break;
    default: return false;
  }
  return true;
}

}  // namespace scoria::spirv
