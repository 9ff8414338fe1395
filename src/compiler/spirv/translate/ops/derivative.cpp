// Differences between the lanes of a quad. Where the shader leaves the choice, they are the fine ones.

#include "compiler/spirv/translate/ops/instructions.h"

namespace scoria::spirv {
namespace {

// The bits of a lane's index that give its column and its row in the quad.
constexpr uint32_t kAcross = 1;
constexpr uint32_t kDown = 2;

// `axes` has kAcross, kDown, or both for the sum of their magnitudes.
void differentiate(Translator& translator, Instruction instruction, uint32_t axes, bool is_coarse) {
  translator.reflect(&Reflection::needs_helper_lanes);
  ir::Builder& builder = translator.builder();
  const Floats floats = translator.floats(instruction, translator.result_type(instruction));
  const auto along = [&](const ir::Value& x, uint32_t axis) {
    const ir::U32 first = builder.lane_index() & ~(is_coarse ? kAcross | kDown : axis);
    return floats.subtract(builder.shuffle(x, first | axis), builder.shuffle(x, first));
  };
  translator.map(instruction, UnaryOp::kOperand, [&](const ir::Value& x) {
    if (axes != (kAcross | kDown)) return along(x, axes);
    return floats.add(ir::apply(ir::Op::FAbs, along(x, kAcross)), ir::apply(ir::Op::FAbs, along(x, kDown)));
  });
}

}  // namespace

bool translate_derivative(Translator& translator, Instruction instruction) {
  switch (instruction.opcode()) {
    case spv::OpDPdx:
    case spv::OpDPdxFine: differentiate(translator, instruction, kAcross, false); break;
    case spv::OpDPdy:
    case spv::OpDPdyFine: differentiate(translator, instruction, kDown, false); break;
    case spv::OpFwidth:
    case spv::OpFwidthFine: differentiate(translator, instruction, kAcross | kDown, false); break;
    case spv::OpDPdxCoarse: differentiate(translator, instruction, kAcross, true); break;
    case spv::OpDPdyCoarse: differentiate(translator, instruction, kDown, true); break;
    case spv::OpFwidthCoarse: differentiate(translator, instruction, kAcross | kDown, true); break;
    default: return false;
  }
  return true;
}

}  // namespace scoria::spirv
