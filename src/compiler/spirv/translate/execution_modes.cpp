#include "compiler/spirv/translate/execution_modes.h"

#include "base/error.h"
#include "compiler/spirv/read/grammar_names.h"

namespace scoria::spirv {
namespace {

[[noreturn]] void fail_mode(uint32_t mode) {
  fail_unsupported("execution mode %s", name_of(NameKind::ExecutionMode, mode).c_str());
}

bool apply_primitive_mode(Instruction instruction, ExecutionModes& modes) {
  switch (instruction[OpExecutionMode::kMode]) {
    case spv::ExecutionModeInvocations: modes.invocations = instruction[OpExecutionMode::kCount]; break;
    case spv::ExecutionModeOutputVertices: modes.output_vertices = instruction[OpExecutionMode::kCount]; break;
    case spv::ExecutionModeOutputPrimitivesEXT: modes.output_primitives = instruction[OpExecutionMode::kCount]; break;
    case spv::ExecutionModeSpacingEqual: modes.spacing = Spacing::Equal; break;
    case spv::ExecutionModeSpacingFractionalEven: modes.spacing = Spacing::FractionalEven; break;
    case spv::ExecutionModeSpacingFractionalOdd: modes.spacing = Spacing::FractionalOdd; break;
    case spv::ExecutionModeVertexOrderCw: modes.winding = Winding::Clockwise; break;
    case spv::ExecutionModeVertexOrderCcw: modes.winding = Winding::CounterClockwise; break;
    case spv::ExecutionModePointMode: modes.point_mode = true; break;
    case spv::ExecutionModeXfb: modes.transform_feedback = true; break;
    case spv::ExecutionModeInputPoints: modes.input_primitive = Primitive::Points; break;
    case spv::ExecutionModeInputLines: modes.input_primitive = Primitive::Lines; break;
    case spv::ExecutionModeInputLinesAdjacency: modes.input_primitive = Primitive::LinesAdjacency; break;
    case spv::ExecutionModeTriangles: modes.input_primitive = Primitive::Triangles; break;
    case spv::ExecutionModeInputTrianglesAdjacency: modes.input_primitive = Primitive::TrianglesAdjacency; break;
    case spv::ExecutionModeQuads: modes.input_primitive = Primitive::Quads; break;
    case spv::ExecutionModeIsolines: modes.input_primitive = Primitive::Isolines; break;
    case spv::ExecutionModeOutputPoints: modes.output_primitive = Primitive::Points; break;
    case spv::ExecutionModeOutputLinesEXT:
    case spv::ExecutionModeOutputLineStrip: modes.output_primitive = Primitive::Lines; break;
    case spv::ExecutionModeOutputTrianglesEXT:
    case spv::ExecutionModeOutputTriangleStrip: modes.output_primitive = Primitive::Triangles; break;
    default: return false;
  }
  return true;
}

// Modes that ask for what Scoria always does, or that promise something it has no use for.
bool needs_no_action(uint32_t mode) {
  switch (mode) {
    case spv::ExecutionModeOriginUpperLeft:
    case spv::ExecutionModeDepthReplacing:
    case spv::ExecutionModeDepthGreater:
    case spv::ExecutionModeDepthLess:
    case spv::ExecutionModeDepthUnchanged:
    case spv::ExecutionModeStencilRefReplacingEXT:
    case spv::ExecutionModeDenormPreserve:
    case spv::ExecutionModeRoundingModeRTE:
    case spv::ExecutionModeSubgroupUniformControlFlowKHR:
    case kModeMaximallyReconverges:
    case kModeQuadDerivatives: return true;
    default: return false;
  }
}

}  // namespace

void apply_execution_mode(Instruction instruction, ExecutionModes& modes, FloatModes& float_modes) {
  const uint32_t mode = instruction[OpExecutionMode::kMode];
  if (needs_no_action(mode) || apply_primitive_mode(instruction, modes)) return;
  switch (mode) {
    case spv::ExecutionModeLocalSize:
      for (uint32_t axis = 0; axis < 3; ++axis)
        modes.workgroup_size[axis] = instruction[OpExecutionMode::kSizes + axis];
      break;
    case spv::ExecutionModeDerivativeGroupQuadsNV: modes.derivative_group = DerivativeGroup::Quads; break;
    case spv::ExecutionModeDerivativeGroupLinearNV: modes.derivative_group = DerivativeGroup::Linear; break;
    case spv::ExecutionModeEarlyFragmentTests: modes.early_fragment_tests = true; break;
    case spv::ExecutionModePostDepthCoverage: modes.post_depth_coverage = true; break;
    case spv::ExecutionModeSampleInterlockOrderedEXT:
    case spv::ExecutionModeSampleInterlockUnorderedEXT:
    case spv::ExecutionModePixelInterlockOrderedEXT:
    case spv::ExecutionModePixelInterlockUnorderedEXT:
    case spv::ExecutionModeShadingRateInterlockOrderedEXT:
    case spv::ExecutionModeShadingRateInterlockUnorderedEXT: modes.interlocks = true; break;
    case kModeRequireFullQuads: modes.requires_full_quads = true; break;
    case spv::ExecutionModeDenormFlushToZero:
      float_modes.of(instruction[OpExecutionMode::kTargetWidth]).flushes_denormals = true;
      break;
    case spv::ExecutionModeSignedZeroInfNanPreserve:
      float_modes.of(instruction[OpExecutionMode::kTargetWidth]).orders_zeros = true;
      break;
    case spv::ExecutionModeRoundingModeRTZ:
      if (instruction[OpExecutionMode::kTargetWidth] != 16)
        fail_unsupported("rounding towards zero for more than 16 bits");
      float_modes.of(16).rounds_to_zero = true;
      break;
    default: fail_mode(mode);
  }
}

void apply_execution_mode_id(Instruction instruction, Values& constants, ExecutionModes& modes,
                             FloatModes& float_modes) {
  switch (instruction[OpExecutionMode::kMode]) {
    case spv::ExecutionModeLocalSizeId:
      for (uint32_t axis = 0; axis < 3; ++axis) {
        modes.workgroup_size[axis] =
            static_cast<uint32_t>(constants.constant(instruction[OpExecutionMode::kSizes + axis]));
      }
      break;
    case kModeFastMathDefault: {
      FloatMode& mode = float_modes.of(constants.type(instruction[OpExecutionMode::kTargetType]).bits);
      const uint64_t fast_math = constants.constant(instruction[OpExecutionMode::kFastMathMode]);
      mode.contracts = (fast_math & kFastMathAllowContract) != 0;
      mode.orders_zeros = (fast_math & spv::FPFastMathModeNSZMask) == 0;
      break;
    }
    default: fail_mode(instruction[OpExecutionMode::kMode]);
  }
}

}  // namespace scoria::spirv
