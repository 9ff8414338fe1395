#include "compiler/spirv/translate/execution_modes.h"

#include "base/error.h"

namespace scoria::spirv {
namespace {

constexpr uint32_t kModeWord = 2;
constexpr uint32_t kFirstOperand = 3;

bool apply_primitive_mode(Instruction instruction, ExecutionModes& modes) {
  switch (instruction[kModeWord]) {
    case spv::ExecutionModeInvocations: modes.invocations = instruction[kFirstOperand]; break;
    case spv::ExecutionModeOutputVertices: modes.output_vertices = instruction[kFirstOperand]; break;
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
    case spv::ExecutionModeOutputLineStrip: modes.output_primitive = Primitive::Lines; break;
    case spv::ExecutionModeOutputTriangleStrip: modes.output_primitive = Primitive::Triangles; break;
    default: return false;
  }
  return true;
}

bool always_holds(uint32_t mode) {
  switch (mode) {
    case spv::ExecutionModeOriginUpperLeft:
    case spv::ExecutionModeDepthReplacing:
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
  const uint32_t mode = instruction[kModeWord];
  if (always_holds(mode) || apply_primitive_mode(instruction, modes)) return;
  switch (mode) {
    case spv::ExecutionModeLocalSize:
      for (uint32_t axis = 0; axis < 3; ++axis) modes.workgroup_size[axis] = instruction[kFirstOperand + axis];
      break;
    case spv::ExecutionModeDerivativeGroupQuadsNV: modes.derivative_group = DerivativeGroup::Quads; break;
    case spv::ExecutionModeDerivativeGroupLinearNV: modes.derivative_group = DerivativeGroup::Linear; break;
    case spv::ExecutionModeEarlyFragmentTests: modes.early_fragment_tests = true; break;
    case spv::ExecutionModePostDepthCoverage: modes.post_depth_coverage = true; break;
    case spv::ExecutionModeDepthGreater: modes.depth_change = DepthChange::Greater; break;
    case spv::ExecutionModeDepthLess: modes.depth_change = DepthChange::Less; break;
    case spv::ExecutionModeDepthUnchanged: modes.depth_change = DepthChange::Unchanged; break;
    case kModeRequireFullQuads: modes.requires_full_quads = true; break;
    case spv::ExecutionModeDenormFlushToZero:
      float_modes.of(instruction[kFirstOperand]).flushes_denormals = true;
      break;
    case spv::ExecutionModeSignedZeroInfNanPreserve:
      float_modes.of(instruction[kFirstOperand]).orders_zeros = true;
      break;
    case spv::ExecutionModeRoundingModeRTZ:
      if (instruction[kFirstOperand] != 16) fail_unsupported("rounding towards zero for more than 16 bits");
      float_modes.of(16).rounds_to_zero = true;
      break;
    default: fail_unsupported("execution mode %u", mode);
  }
}

void apply_execution_mode_id(Instruction instruction, Values& constants, ExecutionModes& modes,
                             FloatModes& float_modes) {
  switch (instruction[kModeWord]) {
    case spv::ExecutionModeLocalSizeId:
      for (uint32_t axis = 0; axis < 3; ++axis) {
        modes.workgroup_size[axis] = static_cast<uint32_t>(constants.constant(instruction[kFirstOperand + axis]));
      }
      break;
    case kModeFastMathDefault: {
      FloatMode& mode = float_modes.of(constants.type(instruction[kFirstOperand]).bits);
      const uint64_t freedoms = constants.constant(instruction[kFirstOperand + 1]);
      mode.contracts = (freedoms & kFastMathAllowContract) != 0;
      mode.orders_zeros = (freedoms & spv::FPFastMathModeNSZMask) == 0;
      break;
    }
    default: fail_unsupported("execution mode %u", instruction[kModeWord]);
  }
}

}  // namespace scoria::spirv
