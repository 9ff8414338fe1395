#pragma once

#include <cstdint>
#include <optional>

#include "compiler/spirv/read/operands.h"

// SPV_KHR_cooperative_matrix, SPV_NV_cooperative_matrix2 and SPV_NV_tensor_addressing, which are all newer than the
// oldest supported SPIRV-Headers.
namespace scoria::spirv {

inline constexpr uint32_t kOpTypeCooperativeMatrix = 4456;
inline constexpr uint32_t kOpMatrixLoad = 4457;
inline constexpr uint32_t kOpMatrixStore = 4458;
inline constexpr uint32_t kOpMatrixMulAdd = 4459;
inline constexpr uint32_t kOpMatrixLength = 4460;
inline constexpr uint32_t kOpMatrixConvertUse = 5293;
inline constexpr uint32_t kOpMatrixReduce = 5366;
inline constexpr uint32_t kOpMatrixLoadTensor = 5367;
inline constexpr uint32_t kOpMatrixStoreTensor = 5368;
inline constexpr uint32_t kOpMatrixPerElement = 5369;
inline constexpr uint32_t kOpTypeTensorLayout = 5370;
inline constexpr uint32_t kOpTypeTensorView = 5371;
inline constexpr uint32_t kOpCreateTensorLayout = 5372;
inline constexpr uint32_t kOpTensorLayoutSetDimension = 5373;
inline constexpr uint32_t kOpTensorLayoutSetStride = 5374;
inline constexpr uint32_t kOpTensorLayoutSlice = 5375;
inline constexpr uint32_t kOpTensorLayoutSetClampValue = 5376;
inline constexpr uint32_t kOpCreateTensorView = 5377;
inline constexpr uint32_t kOpTensorViewSetDimension = 5378;
inline constexpr uint32_t kOpTensorViewSetStride = 5379;
inline constexpr uint32_t kOpTensorViewSetClip = 5382;
inline constexpr uint32_t kOpTensorLayoutSetBlockSize = 5384;
inline constexpr uint32_t kOpMatrixTranspose = 5390;

inline constexpr uint32_t kMaxTensorDimensions = 5;
enum class TensorClamp : uint8_t { Undefined, Constant, ToEdge, Repeat, RepeatMirrored };

struct OpTypeCooperativeMatrix {
  static constexpr Word kComponentType{2}, kScope{3}, kRows{4}, kColumns{5};
};
struct OpTypeTensor {  // a layout or a view
  static constexpr Word kDimensions{2};
  static constexpr Word kClampMode{3};
  static constexpr Word kHasDimensions{3}, kPermutation{4};
};
struct OpMatrixLoad {
  static constexpr Word kPointer{3}, kLayout{4}, kStride{5};
};
struct OpMatrixStore {
  static constexpr Word kPointer{1}, kObject{2}, kLayout{3}, kStride{4};
};
struct OpMatrixMulAdd {
  static constexpr Word kA{3}, kB{4}, kC{5}, kOperands{6};
  enum Operand : uint32_t { kSignedA = 1, kSignedB = 2, kSignedResult = 8, kSaturates = 16 };
};
struct OpMatrixLength {
  static constexpr Word kType{3};
};
struct OpMatrixReduce {
  static constexpr Word kMatrix{3}, kMode{4}, kFunction{5};
  enum Mode : uint32_t { kRows = 1, kColumns = 2, kSquares = 4 };
};
struct OpMatrixPerElement {
  static constexpr Word kMatrix{3}, kFunction{4}, kOperands{5};
};
// A store has the same operands, from word 1 on. The tensor's operands follow those of the memory.
struct OpMatrixLoadTensor {
  static constexpr Word kPointer{3}, kObject{4}, kLayout{5}, kMemoryOperands{6};
  enum Operand : uint32_t { kView = 1, kDecodeFunction = 2 };
};
struct OpMatrixStoreTensor {
  static constexpr Word kPointer{1}, kObject{2}, kLayout{3}, kMemoryOperands{4};
};
struct OpTensorSet {  // any instruction that changes a layout or a view
  static constexpr Word kOriginal{3}, kValues{4};
};

// The operand that points to the memory of a matrix's load or store.
constexpr std::optional<Word> matrix_load_pointer(uint32_t opcode) {
  return opcode == kOpMatrixLoad || opcode == kOpMatrixLoadTensor ? std::optional(OpMatrixLoad::kPointer)
                                                                  : std::nullopt;
}
constexpr std::optional<Word> matrix_store_pointer(uint32_t opcode) {
  return opcode == kOpMatrixStore || opcode == kOpMatrixStoreTensor ? std::optional(OpMatrixStore::kPointer)
                                                                    : std::nullopt;
}

constexpr bool is_tensor_operation(uint32_t opcode) {
  return (opcode >= kOpCreateTensorLayout && opcode <= kOpTensorViewSetStride) || opcode == kOpTensorViewSetClip ||
         opcode == kOpTensorLayoutSetBlockSize;
}

// As result_word, for these instructions.
constexpr std::optional<Word> matrix_result_word(uint32_t opcode) {
  switch (opcode) {
    case kOpTypeCooperativeMatrix:
    case kOpTypeTensorLayout:
    case kOpTypeTensorView: return OpType::kResult;
    case kOpMatrixLoad:
    case kOpMatrixMulAdd:
    case kOpMatrixLength:
    case kOpMatrixConvertUse:
    case kOpMatrixReduce:
    case kOpMatrixLoadTensor:
    case kOpMatrixPerElement:
    case kOpMatrixTranspose: return ValueOp::kResult;
    default: return is_tensor_operation(opcode) ? std::optional(ValueOp::kResult) : std::nullopt;
  }
}

}  // namespace scoria::spirv
