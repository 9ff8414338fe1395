#pragma once

#include <cstdint>

// Where each instruction has its operands: instruction[OpLoad::kPointer]. The names follow the SPIR-V specification.
// A plural names the first of a list, which runs to the end of the instruction.
namespace scoria::spirv {

// The position of a word in an instruction. Word 0 holds the opcode and the length.
enum class Word : uint32_t {};

constexpr Word operator+(Word word, uint32_t count) { return Word{static_cast<uint32_t>(word) + count}; }

// Any instruction that computes a value.
struct ValueOp {
  static constexpr Word kResultType{1}, kResult{2};
};
struct UnaryOp {
  static constexpr Word kOperand{3};
};
struct BinaryOp {
  static constexpr Word kLeft{3}, kRight{4};
};

// Debug information, modes and decorations.

struct OpSource {
  static constexpr Word kFile{3}, kText{4};
};
struct OpSourceContinued {
  static constexpr Word kText{1};
};
struct OpName {
  static constexpr Word kTarget{1}, kName{2};
};
struct OpString {
  static constexpr Word kString{2};
};
struct OpLine {
  static constexpr Word kFile{1}, kLine{2};
};
struct OpCapability {
  static constexpr Word kCapability{1};
};
struct OpEntryPoint {  // the interface variables follow the name
  static constexpr Word kExecutionModel{1}, kFunction{2}, kName{3};
};
struct OpExecutionMode {  // and OpExecutionModeId; the operands depend on the mode
  static constexpr Word kFunction{1}, kMode{2};
  static constexpr Word kCount{3};
  static constexpr Word kSizes{3};
  static constexpr Word kTargetWidth{3};
  static constexpr Word kTargetType{3}, kFastMathMode{4};
};
struct OpDecorate {  // and OpDecorateId
  static constexpr Word kTarget{1}, kDecoration{2}, kValue{3};
};
struct OpMemberDecorate {  // and OpMemberDecorateIdEXT
  static constexpr Word kStructure{1}, kMember{2}, kDecoration{3}, kValue{4};
};
struct OpGroupDecorate {  // and OpGroupMemberDecorate, where a member follows each target
  static constexpr Word kGroup{1}, kTargets{2};
};

// Extended instructions.

struct OpExtInstImport {
  static constexpr Word kName{2};
};
struct OpExtInst {
  static constexpr Word kSet{3}, kInstruction{4}, kOperands{5};
};
struct GlslLdexp {
  static constexpr Word kX{5}, kExponent{6};
};
struct GlslSplit {  // Modf and Frexp; their Struct forms have no pointer
  static constexpr Word kX{5}, kOutputPointer{6};
};
struct GlslGeometry {  // Length, Distance, Cross, Normalize, Determinant and MatrixInverse
  static constexpr Word kX{5}, kY{6};
};
struct GlslFaceForward {
  static constexpr Word kNormal{5}, kIncident{6}, kReferenceNormal{7};
};
struct GlslRefract {  // and Reflect, which has no eta
  static constexpr Word kIncident{5}, kNormal{6}, kEta{7};
};
struct GlslInterpolate {
  static constexpr Word kInterpolant{5}, kSample{6}, kOffset{6};
};
struct DebugSource {
  static constexpr Word kFile{5}, kText{6};
};
struct DebugSourceContinued {
  static constexpr Word kText{5};
};
struct DebugLine {
  static constexpr Word kSource{5}, kLineStart{6};
};
struct DebugFunction {
  static constexpr Word kName{5}, kSource{7}, kLine{8};
};
struct DebugFunctionDefinition {
  static constexpr Word kFunction{5};
};
struct DebugPrintf {
  static constexpr Word kFormat{5}, kArguments{6};
};

// Types and constants.

struct OpType {  // any type
  static constexpr Word kResult{1};
};
struct OpTypeInt {
  static constexpr Word kWidth{2}, kSignedness{3};
};
struct OpTypeFloat {
  static constexpr Word kWidth{2}, kEncoding{3};
};
struct OpTypeArray {  // and vectors and matrices, whose length is a literal; a runtime array has none
  static constexpr Word kElementType{2}, kLength{3};
};
struct OpTypeStruct {
  static constexpr Word kMemberTypes{2};
};
struct OpTypeImage {
  static constexpr Word kSampledType{2}, kDim{3}, kArrayed{5}, kMultisampled{6}, kSampled{7};
};
struct OpTypeSampledImage {
  static constexpr Word kImageType{2};
};
struct OpTypePointer {  // and OpTypeUntypedPointerKHR, which has no pointee
  static constexpr Word kStorageClass{2}, kPointeeType{3};
};
struct OpTypeForwardPointer {
  static constexpr Word kPointerType{1}, kStorageClass{2};
};
struct OpConstant {  // and OpSpecConstant
  static constexpr Word kValue{3}, kHighWord{4};
};
struct OpConstantSizeOf {
  static constexpr Word kType{3};
};
struct OpSpecConstantOp {
  static constexpr Word kOpcode{3}, kOperands{4};
};

// Memory.

struct OpVariable {
  static constexpr Word kStorageClass{3}, kInitializer{4};
};
struct OpUntypedVariable {  // its storage class is where OpVariable has it
  static constexpr Word kDataType{4}, kInitializer{5};
};
struct OpLoad {
  static constexpr Word kPointer{3}, kMemoryOperands{4};
};
struct OpStore {
  static constexpr Word kPointer{1}, kObject{2}, kMemoryOperands{3};
};
struct OpCopyMemory {
  static constexpr Word kTarget{1}, kSource{2}, kMemoryOperands{3};
};
struct OpCopyMemorySized {
  static constexpr Word kTarget{1}, kSource{2}, kSize{3}, kMemoryOperands{4};
};
struct OpAccessChain {
  static constexpr Word kBase{3}, kIndexes{4};
};
struct OpPtrAccessChain {
  static constexpr Word kBase{3}, kElement{4}, kIndexes{5};
};
struct OpArrayLength {
  static constexpr Word kStructure{3}, kMember{4};
};
struct OpUntypedAccessChain {
  static constexpr Word kBaseType{3}, kBase{4}, kIndexes{5};
};
struct OpUntypedPtrAccessChain {
  static constexpr Word kBaseType{3}, kBase{4}, kElement{5}, kIndexes{6};
};
struct OpUntypedArrayLength {
  static constexpr Word kStructureType{3}, kPointer{4}, kMember{5};
};
struct OpBufferPointer {
  static constexpr Word kBuffer{3};
};

// Atomics and barriers.

struct OpAtomic {  // OpAtomicLoad, and those that read, modify and write
  static constexpr Word kPointer{3}, kScope{4}, kSemantics{5}, kValue{6};
};
struct OpAtomicStore {
  static constexpr Word kPointer{1}, kScope{2}, kSemantics{3}, kValue{4};
};
struct OpAtomicCompareExchange {
  static constexpr Word kValue{7}, kComparator{8};
};
struct OpControlBarrier {
  static constexpr Word kExecutionScope{1}, kScope{2}, kSemantics{3};
};
struct OpMemoryBarrier {
  static constexpr Word kScope{1}, kSemantics{2};
};

// Composites and arithmetic.

struct OpCompositeConstruct {  // and the composite constants; the Replicate forms have one constituent
  static constexpr Word kConstituents{3};
};
struct OpCompositeExtract {
  static constexpr Word kComposite{3}, kIndexes{4};
};
struct OpCompositeInsert {
  static constexpr Word kObject{3}, kComposite{4}, kIndexes{5};
};
struct OpVectorShuffle {
  static constexpr Word kFirstVector{3}, kSecondVector{4}, kComponents{5};
};
struct OpVectorExtractDynamic {
  static constexpr Word kVector{3}, kIndex{4};
};
struct OpVectorInsertDynamic {
  static constexpr Word kVector{3}, kComponent{4}, kIndex{5};
};
struct OpSelect {
  static constexpr Word kCondition{3}, kIfTrue{4}, kIfFalse{5};
};
struct OpBitFieldInsert {
  static constexpr Word kBase{3}, kInsert{4}, kOffset{5}, kCount{6};
};
struct OpBitFieldExtract {
  static constexpr Word kBase{3}, kOffset{4}, kCount{5};
};
struct OpDotAccSat {
  static constexpr Word kAccumulator{5};
};

// Images.

struct OpSampledImage {
  static constexpr Word kImage{3}, kSampler{4};
};
struct OpImageAccess {  // samples, fetches, reads and OpImageQueryLod
  static constexpr Word kImage{3}, kCoordinate{4}, kImageOperands{5};
};
struct OpImageDref {  // samples and gathers that compare with a depth reference
  static constexpr Word kDref{5}, kImageOperands{6};
};
struct OpImageGather {
  static constexpr Word kComponent{5}, kImageOperands{6};
};
struct OpImageWrite {
  static constexpr Word kImage{1}, kCoordinate{2}, kTexel{3}, kImageOperands{4};
};
struct OpImageQuery {  // of sizes, levels and samples
  static constexpr Word kImage{3}, kLevelOfDetail{4};
};
struct OpImageTexelPointer {
  static constexpr Word kImage{3}, kCoordinate{4}, kSample{5};
};
struct OpUntypedImageTexelPointer {  // the operands of OpImageTexelPointer follow
  static constexpr Word kImageType{3}, kImage{4};
};

// Subgroups and stages.

struct OpGroupNonUniform {  // kLane is an invocation's id, or the mask, delta, index or direction that leads to one
  static constexpr Word kValue{4}, kLane{5}, kClusterSize{6};
};
struct OpSubgroup {  // those with no scope: the quad votes, and those of SPV_KHR_shader_ballot and
                     // SPV_KHR_subgroup_vote
  static constexpr Word kValue{3}, kLane{4};
};
struct OpGroupNonUniformArithmetic {  // and OpGroupNonUniformBallotBitCount
  static constexpr Word kOperation{4}, kValue{5}, kClusterSize{6};
};
struct OpEmitStreamVertex {  // and OpEndStreamPrimitive
  static constexpr Word kStream{1};
};
struct OpEmitMeshTasks {
  static constexpr Word kCounts{1};
};
struct OpSetMeshOutputs {
  static constexpr Word kVertexCount{1}, kPrimitiveCount{2};
};

// Rays.
struct OpTraceRay {  // the flags and the cull mask follow the structure; the least t, the direction and the greatest t
                     // follow the origin
  static constexpr Word kStructure{1}, kTableOffset{4}, kTableStride{5}, kMissIndex{6}, kOrigin{7}, kPayload{11};
};
struct OpExecuteCallable {
  static constexpr Word kIndex{1}, kData{2};
};
struct OpReportIntersection {
  static constexpr Word kHit{3}, kHitKind{4};
};
struct OpRayQuery {  // those with no result
  static constexpr Word kQuery{1}, kHitT{2};
};
struct OpRayQueryInitialize {  // each is followed as in OpTraceRay
  static constexpr Word kStructure{2}, kOrigin{5};
};
struct OpRayQueryGet {  // and OpRayQueryProceedKHR
  static constexpr Word kQuery{3}, kIntersection{4};
};

// Control flow.

struct OpLabel {
  static constexpr Word kResult{1};
};
struct OpPhi {
  static constexpr Word kValuesAndParents{3};
};
struct OpLoopMerge {  // and OpSelectionMerge, which has no continue target
  static constexpr Word kMergeBlock{1}, kContinueTarget{2};
};
struct OpBranch {
  static constexpr Word kTarget{1};
};
struct OpBranchConditional {
  static constexpr Word kCondition{1}, kTrueLabel{2}, kFalseLabel{3};
};
struct OpSwitch {
  static constexpr Word kSelector{1}, kDefault{2}, kLiteralsAndLabels{3};
};
struct OpReturnValue {
  static constexpr Word kValue{1};
};
struct OpFunction {
  static constexpr Word kControl{3};
};
struct OpFunctionCall {
  static constexpr Word kFunction{3}, kArguments{4};
};

}  // namespace scoria::spirv
