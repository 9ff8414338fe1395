#include "compiler/spirv/translate/ops/instructions.h"

#include <spirv/unified1/GLSL.std.450.h>

#include <cstddef>

#include "base/error.h"
#include "compiler/spirv/translate/checks/poison.h"
#include "compiler/spirv/translate/checks/printf.h"
#include "compiler/spirv/translate/checks/probed_instruction.h"
#include "compiler/spirv/translate/matrix/instructions.h"
#include "compiler/spirv/translate/matrix/tensors.h"
#include "compiler/spirv/translate/memory/pointers.h"
#include "compiler/spirv/translate/memory/stage_io.h"
#include "compiler/spirv/translate/mesh_shading.h"
#include "compiler/spirv/translate/ops/operations.h"
#include "compiler/spirv/translate/rays/queries.h"
#include "compiler/spirv/translate/rays/shader_calls.h"
#include "runtime/routine_context.h"

namespace scoria::spirv {
namespace {

bool translate_glsl(Translator& translator, Instruction instruction) {
  switch (instruction[OpExtInst::kInstruction]) {
    case GLSLstd450Modf:
    case GLSLstd450Frexp: {
      const Scalars both = split_floats(translator, instruction);
      store(translator, pointer_of(translator, instruction[GlslSplit::kOutputPointer]), both.subspan(both.size() / 2));
      translator.define(instruction, both.first(both.size() / 2));
      return true;
    }
    case GLSLstd450InterpolateAtCentroid:
    case GLSLstd450InterpolateAtSample:
    case GLSLstd450InterpolateAtOffset: translate_interpolation(translator, instruction); return true;
    default:
      return translate_glsl_scalar(translator, instruction) || translate_glsl_geometry(translator, instruction) ||
             translate_glsl_packing(translator, instruction);
  }
}

bool translate_extended(Translator& translator, Instruction instruction) {
  if (instruction.opcode() != spv::OpExtInst) return false;
  switch (translator.binary().instruction_set(instruction[OpExtInst::kSet])) {
    case InstructionSet::Glsl: return translate_glsl(translator, instruction);
    case InstructionSet::TrinaryMinMax: return translate_trinary_min_max(translator, instruction);
    case InstructionSet::DebugPrintf: translate_printf(translator, instruction); return true;
    default: return false;
  }
}

uint32_t stream_of(Translator& translator, Instruction instruction) {
  constexpr uint32_t kStreamCount = 4;
  const uint64_t stream =
      instruction.has(OpEmitStreamVertex::kStream) ? translator.constant(instruction[OpEmitStreamVertex::kStream]) : 0;
  require(stream < kStreamCount, "a vertex stream is out of range");
  return static_cast<uint32_t>(stream);
}

void read_clock(Translator& translator, Instruction instruction) {
  ir::Builder& builder = translator.builder();
  const auto clock = builder.load<ir::Address>(translator.context(), offsetof(runtime::RoutineContext, read_clock));
  const ir::U64 now = builder.call(clock, {});
  if (translator.result_type(instruction).scalar_count == 1) return translator.define(instruction, now);
  translator.define_each(instruction, [&](uint32_t index) { return index == 0 ? low_word(now) : high_word(now); });
}

bool translate_stage_instruction(Translator& translator, Instruction instruction) {
  switch (instruction.opcode()) {
    case spv::OpEmitVertex:
    case spv::OpEmitStreamVertex:
      write_outputs(translator, stream_of(translator, instruction));
      translator.environment().emit_vertex(stream_of(translator, instruction));
      poison_emitted_outputs(translator, stream_of(translator, instruction));
      break;
    case spv::OpEndPrimitive:
    case spv::OpEndStreamPrimitive: translator.environment().end_primitive(stream_of(translator, instruction)); break;
    case spv::OpSetMeshOutputsEXT: translate_set_mesh_outputs(translator, instruction); break;
    case spv::OpDemoteToHelperInvocation: translator.discard(true); break;
    case spv::OpIsHelperInvocationEXT: translator.define(instruction, translator.is_helper()); break;
    case spv::OpReadClockKHR: read_clock(translator, instruction); break;
    // One thread shades a pixel's fragments in order, and under an interlock they never share a subgroup.
    case spv::OpBeginInvocationInterlockEXT:
    case spv::OpEndInvocationInterlockEXT:
    case spv::OpNop:
    case spv::OpAssumeTrueKHR: break;
    default: return false;
  }
  return true;
}

void translate_as_it_is(Translator& translator, Instruction instruction) {
  if (translate_extended(translator, instruction) || translate_memory(translator, instruction) ||
      translate_pointer(translator, instruction) || translate_operation(translator, instruction) ||
      translate_image(translator, instruction) || translate_synchronisation(translator, instruction) ||
      translate_derivative(translator, instruction) || translate_subgroup(translator, instruction) ||
      translate_subgroup_arithmetic(translator, instruction) || translate_stage_instruction(translator, instruction) ||
      translate_ray_query(translator, instruction) || translate_shader_call(translator, instruction)) {
    return;
  }
  if (is_tensor_operation(instruction.opcode())) return translate_tensor_operation(translator, instruction);
  fail_unsupported("this instruction");  // the trial adds its name and place
}

void translate_checked(Translator& translator, Instruction instruction) {
  if (translator.probes() == nullptr) return translate_as_it_is(translator, instruction);
  translate_with_probes(translator, instruction, [&] { translate_as_it_is(translator, instruction); });
}

}  // namespace

void translate_instruction(Translator& translator, Instruction instruction) {
  if (translator.matrices() == nullptr) return translate_checked(translator, instruction);
  translate_with_matrices(translator, instruction, [&] { translate_checked(translator, instruction); });
}

}  // namespace scoria::spirv
