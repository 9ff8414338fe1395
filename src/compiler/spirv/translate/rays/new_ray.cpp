#include "compiler/spirv/translate/rays/new_ray.h"

#include "compiler/spirv/translate/checks/access_probes.h"
#include "compiler/spirv/translate/memory/descriptors.h"
#include "compiler/spirv/translate/memory/heap_access.h"

namespace scoria::spirv {

using runtime::HitType;
using runtime::RayBlock;

void start_rays(Translator& translator, const RayRows& block, Instruction instruction, Word first_of_target,
                Word first_of_line) {
  const auto store_floats = [&](size_t first_row, Word operand, uint32_t count) {
    const Scalars values = translator.scalars(instruction[operand], count);
    for (uint32_t index = 0; index < count; ++index) {
      block.store(first_row + index * runtime::kRayRowBytes, ir::F32(values[index]));
    }
  };
  const ir::Address structure(translator.scalar(instruction[first_of_target]));
  block.store(offsetof(RayBlock, structure), structure);
  block.store(offsetof(RayBlock, flags), translator.index(instruction[first_of_target + 1]));
  block.store(offsetof(RayBlock, cull_mask), translator.index(instruction[first_of_target + 2]) & 0xFF);
  store_floats(offsetof(RayBlock, origin), first_of_line, 3);
  store_floats(offsetof(RayBlock, t_min), first_of_line + 1, 1);
  store_floats(offsetof(RayBlock, direction), first_of_line + 2, 3);
  store_floats(offsetof(RayBlock, committed.t), first_of_line + 3, 1);
  block.store_enum(offsetof(RayBlock, state), runtime::RayState::New);
  block.store_enum(offsetof(RayBlock, committed.type), HitType::None);
  block.store_enum(offsetof(RayBlock, candidate.type), HitType::None);
  if (translator.probes() != nullptr) probe_structure(translator, structure);
}

Scalars load_structures(Translator& translator, const Pointer& descriptors) {
  const std::span<ir::Value> addresses = translator.allocate(descriptors.type->scalar_count);
  const Binding& binding = *descriptors.binding;
  for (uint32_t element = 0; element < addresses.size(); ++element) {
    const ir::U32 index = descriptors.offset * addresses.size() + element;
    addresses[element] = binding.heap ? heap_structure(translator, *binding.heap, index)
                                      : translator.builder().load<ir::Address>(
                                            ir::Memory::constant(descriptor_address(translator, binding, index)), 0);
  }
  return addresses;
}

void translate_structure_from_address(Translator& translator, Instruction instruction) {
  const Scalars address = translator.get(instruction[UnaryOp::kOperand]).scalars;
  require(address.size() == 1 || address.size() == 2, "an address is not one or two integers");
  translator.define(instruction, address.size() == 1 ? ir::U64(address[0]) : join_words(address[0], address[1]));
}

}  // namespace scoria::spirv
