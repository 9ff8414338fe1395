#include "compiler/spirv/read/built_ins.h"

#include "base/error.h"
#include "compiler/spirv/read/grammar.h"
#include "compiler/spirv/read/grammar_names.h"

namespace scoria::spirv {
namespace {

constexpr uint8_t kVertex = stage_bit(ShaderStage::Vertex);
constexpr uint8_t kControl = stage_bit(ShaderStage::TessControl);
constexpr uint8_t kEvaluation = stage_bit(ShaderStage::TessEvaluation);
constexpr uint8_t kGeometry = stage_bit(ShaderStage::Geometry);
constexpr uint8_t kFragment = stage_bit(ShaderStage::Fragment);
constexpr uint8_t kTask = stage_bit(ShaderStage::Task);
constexpr uint8_t kMesh = stage_bit(ShaderStage::Mesh);
constexpr uint8_t kWorkgroups = stage_bit(ShaderStage::Compute) | kTask | kMesh;
constexpr uint8_t kPrimitives = kControl | kEvaluation | kGeometry;
constexpr uint8_t kVertices = kVertex | kPrimitives;
constexpr uint16_t kHits = stage_bit(ShaderStage::AnyHit) | stage_bit(ShaderStage::ClosestHit);
constexpr uint16_t kInInstance = kHits | stage_bit(ShaderStage::Intersection);
constexpr uint16_t kWithRay = kInInstance | stage_bit(ShaderStage::Miss);
constexpr uint16_t kAll = kVertices | kFragment | kWorkgroups | kRayStageBits;

}  // namespace

BuiltInInfo describe_built_in(uint32_t built_in) {
  using enum BuiltIn;
  constexpr uint8_t kDistances = kMaxClipAndCullDistances;
  switch (built_in) {
    case spv::BuiltInPosition: return {Position, 4, kPrimitives, kVertices | kMesh, true};
    case spv::BuiltInPointSize: return {PointSize, 1, kPrimitives, kVertices | kMesh, true};
    case spv::BuiltInClipDistance: return {ClipDistance, kDistances, kPrimitives | kFragment, kVertices | kMesh, true};
    case spv::BuiltInCullDistance: return {CullDistance, kDistances, kPrimitives | kFragment, kVertices | kMesh, true};
    case spv::BuiltInLayer: return {Layer, 1, kFragment, kVertices | kMesh};
    case spv::BuiltInViewportIndex: return {ViewportIndex, 1, kFragment, kVertices | kMesh};
    case spv::BuiltInViewIndex: return {ViewIndex, 1, kVertices | kTask | kMesh | kFragment};
    case spv::BuiltInPrimitiveId: return {PrimitiveId, 1, kPrimitives | kFragment | kInInstance, kGeometry | kMesh};
    case spv::BuiltInVertexIndex: return {VertexIndex, 1, kVertex};
    case spv::BuiltInInstanceIndex: return {InstanceIndex, 1, kVertex};
    case spv::BuiltInBaseVertex: return {BaseVertex, 1, kVertex};
    case spv::BuiltInBaseInstance: return {BaseInstance, 1, kVertex};
    case spv::BuiltInDrawIndex: return {DrawIndex, 1, kVertex | kTask | kMesh};
    case spv::BuiltInInvocationId: return {InvocationId, 1, kControl | kGeometry};
    case spv::BuiltInPatchVertices: return {PatchVertices, 1, kControl | kEvaluation};
    case spv::BuiltInTessLevelOuter: return {TessLevelOuter, 4, kEvaluation, kControl};
    case spv::BuiltInTessLevelInner: return {TessLevelInner, 2, kEvaluation, kControl};
    case spv::BuiltInTessCoord: return {TessCoord, 3, kEvaluation};
    case spv::BuiltInPrimitivePointIndicesEXT:
    case spv::BuiltInPrimitiveLineIndicesEXT:
    case spv::BuiltInPrimitiveTriangleIndicesEXT: return {PrimitiveIndices, 3, 0, kMesh};
    case spv::BuiltInCullPrimitiveEXT: return {CullPrimitive, 1, 0, kMesh};
    case spv::BuiltInFragCoord: return {FragCoord, 4, kFragment};
    case spv::BuiltInPointCoord: return {PointCoord, 2, kFragment};
    case spv::BuiltInFrontFacing: return {FrontFacing, 1, kFragment};
    case spv::BuiltInHelperInvocation: return {HelperInvocation, 1, kFragment};
    case spv::BuiltInSampleId: return {SampleId, 1, kFragment};
    case spv::BuiltInSamplePosition: return {SamplePosition, 2, kFragment};
    case spv::BuiltInSampleMask: return {SampleMask, 1, kFragment, kFragment};
    case spv::BuiltInFragDepth: return {FragDepth, 1, 0, kFragment};
    case spv::BuiltInFragStencilRefEXT: return {FragStencilRef, 1, 0, kFragment};
    case spv::BuiltInBaryCoordKHR: return {BaryCoord, 3, kFragment};
    case spv::BuiltInBaryCoordNoPerspKHR: return {BaryCoordNoPersp, 3, kFragment};
    case spv::BuiltInFullyCoveredEXT: return {FullyCovered, 1, kFragment};
    case spv::BuiltInShadingRateKHR: return {ShadingRate, 1, kFragment};
    case spv::BuiltInPrimitiveShadingRateKHR: return {PrimitiveShadingRate, 1, 0, kVertex | kGeometry | kMesh};
    case spv::BuiltInNumWorkgroups: return {NumWorkgroups, 3, kWorkgroups};
    case spv::BuiltInWorkgroupId: return {WorkgroupId, 3, kWorkgroups};
    case spv::BuiltInLocalInvocationId: return {LocalInvocationId, 3, kWorkgroups};
    case spv::BuiltInLocalInvocationIndex: return {LocalInvocationIndex, 1, kWorkgroups};
    case spv::BuiltInGlobalInvocationId: return {GlobalInvocationId, 3, kWorkgroups};
    case spv::BuiltInNumSubgroups: return {NumSubgroups, 1, kWorkgroups};
    case spv::BuiltInSubgroupId: return {SubgroupId, 1, kWorkgroups};
    case spv::BuiltInLaunchIdKHR: return {LaunchId, 3, kRayStageBits};
    case spv::BuiltInLaunchSizeKHR: return {LaunchSize, 3, kRayStageBits};
    case spv::BuiltInWorldRayOriginKHR: return {WorldRayOrigin, 3, kWithRay};
    case spv::BuiltInWorldRayDirectionKHR: return {WorldRayDirection, 3, kWithRay};
    case spv::BuiltInRayTminKHR: return {RayTmin, 1, kWithRay};
    case spv::BuiltInRayTmaxKHR: return {RayTmax, 1, kWithRay};
    case spv::BuiltInIncomingRayFlagsKHR: return {RayFlags, 1, kWithRay};
    case spv::BuiltInCullMaskKHR: return {CullMask, 1, kWithRay};
    case spv::BuiltInObjectRayOriginKHR: return {ObjectRayOrigin, 3, kInInstance};
    case spv::BuiltInObjectRayDirectionKHR: return {ObjectRayDirection, 3, kInInstance};
    case spv::BuiltInInstanceId: return {InstanceId, 1, kInInstance};
    case spv::BuiltInInstanceCustomIndexKHR: return {InstanceCustomIndex, 1, kInInstance};
    case spv::BuiltInRayGeometryIndexKHR: return {GeometryIndex, 1, kInInstance};
    case spv::BuiltInObjectToWorldKHR: return {ObjectToWorld, 12, kInInstance};
    case spv::BuiltInWorldToObjectKHR: return {WorldToObject, 12, kInInstance};
    case spv::BuiltInHitKindKHR: return {HitKind, 1, kHits};
    case kBuiltInHitVertexPositions: return {HitVertexPositions, 9, kHits};
    case spv::BuiltInWorkgroupSize: return {None, 3, kWorkgroups};
    case spv::BuiltInDeviceIndex:
    case spv::BuiltInSubgroupSize:
    case spv::BuiltInSubgroupLocalInvocationId: return {None, 1, kAll};
    case spv::BuiltInSubgroupEqMask:
    case spv::BuiltInSubgroupGeMask:
    case spv::BuiltInSubgroupGtMask:
    case spv::BuiltInSubgroupLeMask:
    case spv::BuiltInSubgroupLtMask: return {None, 4, kAll};
    default: fail_unsupported("built-in %s", name_of(NameKind::BuiltIn, built_in).c_str());
  }
}

}  // namespace scoria::spirv
