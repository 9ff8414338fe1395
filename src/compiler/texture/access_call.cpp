#include "compiler/texture/access_call.h"

#include <algorithm>
#include <bit>
#include <vector>

#include "base/bits.h"
#include "compiler/texture/image_access.h"

namespace scoria::texture {
namespace {

using ir::Type;
using ir::U32;
using ir::Value;

struct Signature {
  uint64_t operands : 32 = 0;  // a bit for each that is set, in the order of operand_slots()
  uint64_t lanes : 6 = 0;
  uint64_t op : 3 = 0;
  uint64_t dim : 3 = 0;
  uint64_t is_arrayed : 1 = 0;
  uint64_t is_multisampled : 1 = 0;
  uint64_t texel_type : 3 = 0;
  uint64_t gather_component : 2 = 0;
  uint64_t access_flags : 8 = 0;
  uint64_t queries_residency : 1 = 0;
  uint64_t unused : 4 = 0;
};

ImageInstruction instruction_of(Signature signature) {
  return {
      .op = static_cast<ImageOp>(signature.op),
      .type = {static_cast<Dim>(signature.dim), signature.is_arrayed != 0, signature.is_multisampled != 0,
               static_cast<Type>(signature.texel_type)},
      .gather_component = static_cast<uint8_t>(signature.gather_component),
      .access_flags = static_cast<uint8_t>(signature.access_flags),
      .queries_residency = signature.queries_residency != 0,
  };
}

struct Slot {
  Value* value;
  Type type;
};

std::vector<Slot> operand_slots(const ImageInstruction& instruction, ImageOperands& operands) {
  const Type coordinate_type = uses_sampler(instruction.op) ? Type::F32 : Type::I32;
  std::vector<Slot> slots = {{&operands.lod, coordinate_type},
                             {&operands.bias, Type::F32},
                             {&operands.min_lod, Type::F32},
                             {&operands.reference, Type::F32},
                             {&operands.sample, Type::I32}};
  const auto add_all = [&](auto& values, Type type) {
    for (Value& value : values) slots.push_back({&value, type});
  };
  add_all(operands.coordinates, coordinate_type);
  add_all(operands.ddx, Type::F32);
  add_all(operands.ddy, Type::F32);
  add_all(operands.offset, Type::I32);
  for (auto& offset : operands.gather_offsets) add_all(offset, Type::I32);
  add_all(operands.texel, instruction.type.texel_type);
  return slots;
}

// Steps through the values of a frame.
class FrameCursor {
 public:
  FrameCursor(ir::Builder& builder, const ir::Address& frame, uint8_t flags = 0)
      : builder_(builder), memory_{frame, flags} {}

  void write(const Value& value) { builder_.store(memory_, advance(value.type()), value); }
  Value read(Type type) { return builder_.load(memory_, advance(type), type, 1)[0]; }

 private:
  U32 advance(Type type) {
    const U32 offset = builder_.lane_index() * ir::size_bytes(type) + next_bytes_;
    next_bytes_ += builder_.lanes() * ir::size_bytes(type);
    return offset;
  }

  ir::Builder& builder_;
  ir::Memory memory_;
  uint32_t next_bytes_ = sizeof(CallHeader);
};

}  // namespace

Texel emit_image_access_call(ir::Builder& builder, const ImageInstruction& instruction, const Descriptors& descriptors,
                             const ir::Address& host_function, const ImageOperands& operands) {
  Signature signature{
      .lanes = builder.lanes(),
      .op = static_cast<uint64_t>(instruction.op),
      .dim = static_cast<uint64_t>(instruction.type.dim),
      .is_arrayed = instruction.type.is_arrayed,
      .is_multisampled = instruction.type.is_multisampled,
      .texel_type = static_cast<uint64_t>(instruction.type.texel_type),
      .gather_component = instruction.gather_component,
      .access_flags = instruction.access_flags,
      .queries_residency = instruction.queries_residency,
  };
  ImageOperands passed = operands;
  const std::vector<Slot> slots = operand_slots(instruction, passed);
  uint32_t operand_bytes = 0;
  for (uint32_t i = 0; i < slots.size(); ++i) {
    if (!slots[i].value->is_set()) continue;
    signature.operands |= 1U << i;
    operand_bytes += ir::size_bytes(slots[i].type);
  }

  Texel texel;
  const uint32_t result_bytes = texel.size() * ir::size_bytes(result_type(instruction));
  const ir::Address frame =
      builder.scratch(sizeof(CallHeader) + builder.lanes() * std::max(operand_bytes, result_bytes));
  builder.store({frame}, offsetof(CallHeader, context), builder.context());
  builder.store({frame}, offsetof(CallHeader, active_lanes), builder.ballot(true));
  FrameCursor inputs(builder, frame);
  for (const Slot& slot : slots) {
    if (slot.value->is_set()) inputs.write(ir::expect_type(*slot.value, slot.type));
  }
  const ir::Address sampler = uses_sampler(instruction.op) ? descriptors.sampler : ir::Address(0);
  const ir::U64 failed =
      builder.call(host_function, {ir::U64(std::bit_cast<uint64_t>(signature)), descriptors.image, sampler, frame});
  builder.when(failed != 0, [&] { builder.stop(); });

  if (instruction.op == ImageOp::Write) return texel;
  // Volatile if the texel is, so that a loop that waits for it to change is recognised.
  FrameCursor outputs(builder, frame, instruction.access_flags);
  for (Value& value : texel) value = outputs.read(result_type(instruction));
  return texel;
}

bool call_uses_sampler(uint64_t signature) {
  return uses_sampler(instruction_of(std::bit_cast<Signature>(signature)).op);
}

ir::Function build_called_access(uint64_t signature_bits, ImageKey image_key, SamplerKey sampler_key) {
  const auto signature = std::bit_cast<Signature>(signature_bits);
  const ImageInstruction instruction = instruction_of(signature);
  ir::Builder builder(signature.lanes);
  const ir::Address frame = builder.arguments();
  const Descriptors descriptors = {builder.load<ir::Address>({frame}, offsetof(CallHeader, image)),
                                   builder.load<ir::Address>({frame}, offsetof(CallHeader, sampler))};
  const U32 active_lanes = builder.load<U32>({frame}, offsetof(CallHeader, active_lanes));

  builder.when(((active_lanes >> builder.lane_index()) & 1) != 0, [&] {
    ImageOperands operands;
    const std::vector<Slot> slots = operand_slots(instruction, operands);
    FrameCursor inputs(builder, frame);
    for_each_bit(static_cast<uint32_t>(signature.operands),
                 [&](uint32_t i) { *slots[i].value = inputs.read(slots[i].type); });
    FrameCursor outputs(builder, frame);
    for (const Value& value : emit_image_access(builder, instruction, descriptors, image_key, sampler_key, operands)) {
      if (value.is_set()) outputs.write(value);
    }
  });
  return builder.finish();
}

}  // namespace scoria::texture
