#pragma once

#include <array>
#include <optional>

#include "compiler/spirv/translate/values.h"

// SPV_NV_tensor_addressing. The names are those of its specification.
namespace scoria::spirv {

// The outermost dimension comes first.
using TensorExtents = std::array<ir::U32, kMaxTensorDimensions>;

struct TensorLayout {
  // Throws Error if the id is no layout.
  TensorLayout(Values& values, Id id);
  explicit TensorLayout(const Type& type);

  TensorTraits traits;
  TensorExtents block_size;
  TensorExtents dimension;
  TensorExtents stride;
  TensorExtents offset;  // signed
  TensorExtents span;
  ir::U32 clamp_value = 0;
};

struct TensorView {
  // Throws Error if the id is no view.
  TensorView(Values& values, Id id);
  explicit TensorView(const Type& type);

  TensorTraits traits;
  TensorExtents dimension;
  TensorExtents stride;
  ir::U32 clip_row_offset = 0;
  ir::U32 clip_row_span = UINT32_MAX;
  ir::U32 clip_column_offset = 0;
  ir::U32 clip_column_span = UINT32_MAX;
};

// Where an element of a matrix is in a tensor.
struct TensorElement {
  ir::Bool is_clipped = false;  // by the view
  ir::Bool is_outside = false;  // a load gives the clamp value, and a store is dropped
  ir::U32 index = 0;            // of its block in memory
  TensorExtents block;
  TensorExtents in_block;
};

// For coordinates that need no clamping.
TensorElement element_at_coordinates(const TensorLayout& layout, const TensorExtents& coordinates);
// `index` counts the elements of a matrix with that many columns, row by row.
TensorElement locate_element(const TensorLayout& layout, const std::optional<TensorView>& view, const ir::U32& index,
                             uint32_t columns, bool stores);

// For the instructions that make a layout or a view: see is_tensor_operation.
void translate_tensor_operation(Values& values, Instruction instruction);

}  // namespace scoria::spirv
