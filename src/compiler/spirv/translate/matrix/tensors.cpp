#include "compiler/spirv/translate/matrix/tensors.h"

namespace scoria::spirv {
namespace {

using ir::Bool;
using ir::I32;
using ir::U32;

// The members in the order of a value's scalars.
std::vector<U32*> words_of(TensorLayout& layout) {
  std::vector<U32*> words{&layout.clamp_value};
  for (uint32_t axis = 0; axis < layout.traits.dimensions; ++axis) {
    words.insert(words.end(), {&layout.block_size[axis], &layout.dimension[axis], &layout.stride[axis],
                               &layout.offset[axis], &layout.span[axis]});
  }
  return words;
}

std::vector<U32*> words_of(TensorView& view) {
  std::vector<U32*> words{&view.clip_row_offset, &view.clip_row_span, &view.clip_column_offset, &view.clip_column_span};
  for (uint32_t axis = 0; axis < view.traits.dimensions; ++axis) {
    words.insert(words.end(), {&view.dimension[axis], &view.stride[axis]});
  }
  return words;
}

void read_words(Values& values, Id id, const std::vector<U32*>& words) {
  const Scalars scalars = values.scalars(id, words.size());
  for (size_t index = 0; index < words.size(); ++index) *words[index] = U32(scalars[index]);
}

void define_words(Values& values, Instruction instruction, const std::vector<U32*>& words) {
  require(values.result_type(instruction).scalar_count == words.size(), "a tensor layout or view changes its type");
  values.define_each(instruction, [&](uint32_t index) { return *words[index]; });
}

// The strides of extents that leave no gaps.
TensorExtents dense_strides(const TensorExtents& extents, uint32_t dimensions) {
  TensorExtents strides;
  strides.fill(1);
  for (uint32_t axis = dimensions - 1; axis-- > 0;) strides[axis] = strides[axis + 1] * extents[axis + 1];
  return strides;
}

void change_layout(Values& values, Instruction instruction) {
  TensorLayout layout(values, instruction[OpTensorSet::kOriginal]);
  const auto given = [&](uint32_t index) { return values.index(instruction[OpTensorSet::kValues + index]); };
  const uint32_t opcode = instruction.opcode();
  TensorExtents blocks;
  for (uint32_t axis = 0; axis < layout.traits.dimensions; ++axis) {
    if (opcode == kOpTensorLayoutSetBlockSize) layout.block_size[axis] = given(axis);
    if (opcode == kOpTensorLayoutSetStride) layout.stride[axis] = given(axis);
    if (opcode == kOpTensorLayoutSlice) {
      layout.offset[axis] += given(2 * axis);
      layout.span[axis] = given(2 * axis + 1);
    } else if (opcode == kOpTensorLayoutSetDimension) {
      layout.dimension[axis] = layout.span[axis] = given(axis);
      layout.offset[axis] = 0;
      blocks[axis] = (given(axis) + (layout.block_size[axis] - 1)) / layout.block_size[axis];
    }
  }
  if (opcode == kOpTensorLayoutSetDimension) layout.stride = dense_strides(blocks, layout.traits.dimensions);
  if (opcode == kOpTensorLayoutSetClampValue) layout.clamp_value = given(0);
  define_words(values, instruction, words_of(layout));
}

void change_view(Values& values, Instruction instruction) {
  TensorView view(values, instruction[OpTensorSet::kOriginal]);
  const auto given = [&](uint32_t index) { return values.index(instruction[OpTensorSet::kValues + index]); };
  const uint32_t opcode = instruction.opcode();
  if (opcode == kOpTensorViewSetClip) {
    view.clip_row_offset = given(0);
    view.clip_row_span = given(1);
    view.clip_column_offset = given(2);
    view.clip_column_span = given(3);
  } else {
    TensorExtents& changed = opcode == kOpTensorViewSetDimension ? view.dimension : view.stride;
    for (uint32_t axis = 0; axis < view.traits.dimensions; ++axis) changed[axis] = given(axis);
    if (opcode == kOpTensorViewSetDimension) view.stride = dense_strides(view.dimension, view.traits.dimensions);
  }
  define_words(values, instruction, words_of(view));
}

// Gives the index in the layout's span.
U32 apply_view(const TensorLayout& layout, const TensorView& view, const U32& index, uint32_t columns,
               Bool& is_clipped) {
  const uint32_t dimensions = view.traits.dimensions;
  require(view.traits.has_dimensions || dimensions == layout.traits.dimensions,
          "a tensor view has neither dimensions of its own nor as many as its layout");
  const U32 row = index / columns;
  const U32 column = index % columns;
  is_clipped = (row < view.clip_row_offset) | (row - view.clip_row_offset >= view.clip_row_span) |
               (column < view.clip_column_offset) | (column - view.clip_column_offset >= view.clip_column_span);

  const TensorExtents& extents = view.traits.has_dimensions ? view.dimension : layout.span;
  const TensorExtents strides = view.traits.has_dimensions ? view.stride : dense_strides(layout.span, dimensions);
  U32 rest =
      (row - view.clip_row_offset) * min(U32(columns), view.clip_column_span) + (column - view.clip_column_offset);
  U32 viewed = 0;
  for (uint32_t position = dimensions; position-- > 0;) {
    const uint32_t axis = view.traits.permutation[position];
    viewed += rest % extents[axis] * strides[axis];
    rest = rest / extents[axis];
  }
  return viewed;
}

// As OpSMod.
I32 wrap(const I32& coordinate, const I32& period) {
  const I32 remainder = coordinate % period;
  return select(remainder < 0, remainder + period, remainder);
}

I32 clamp_coordinate(TensorClamp mode, const I32& coordinate, const I32& dimension) {
  if (mode == TensorClamp::ToEdge) return clamp(coordinate, I32(0), dimension - 1);
  if (mode == TensorClamp::Repeat) return wrap(coordinate, dimension);
  const I32 period = 2 * dimension - 2;
  const I32 wrapped = wrap(coordinate, period);
  return select(wrapped >= dimension, period - wrapped, wrapped);
}

}  // namespace

TensorLayout::TensorLayout(const Type& type) : traits(type.tensor) {
  require(traits.dimensions != 0 && !traits.is_view, "a value is used as a tensor layout");
  block_size.fill(1);
  for (TensorExtents* extents : {&dimension, &stride, &offset, &span}) extents->fill(0);
}

TensorLayout::TensorLayout(Values& values, Id id) : TensorLayout(*values.get(id).type) {
  read_words(values, id, words_of(*this));
}

TensorView::TensorView(const Type& type) : traits(type.tensor) {
  require(traits.is_view, "a value is used as a tensor view");
  dimension.fill(0);
  stride.fill(0);
}

TensorView::TensorView(Values& values, Id id) : TensorView(*values.get(id).type) {
  read_words(values, id, words_of(*this));
}

TensorElement element_at_coordinates(const TensorLayout& layout, const TensorExtents& coordinates) {
  TensorElement element;
  for (uint32_t axis = 0; axis < layout.traits.dimensions; ++axis) {
    element.block[axis] = coordinates[axis] / layout.block_size[axis];
    element.in_block[axis] = coordinates[axis] % layout.block_size[axis];
    element.index += element.block[axis] * layout.stride[axis];
  }
  return element;
}

TensorElement locate_element(const TensorLayout& layout, const std::optional<TensorView>& view, const U32& index,
                             uint32_t columns, bool stores) {
  Bool is_clipped = false;
  Bool is_outside = false;
  U32 rest = view ? apply_view(layout, *view, index, columns, is_clipped) : index;
  const TensorClamp mode = layout.traits.clamp;
  TensorExtents coordinates;
  for (uint32_t axis = layout.traits.dimensions; axis-- > 0;) {
    U32& coordinate = coordinates[axis];
    coordinate = rest % layout.span[axis] + layout.offset[axis];
    rest = rest / layout.span[axis];
    if (mode == TensorClamp::Undefined) continue;
    if (mode == TensorClamp::Constant || stores) {
      is_outside |= (I32(coordinate) < 0) | (coordinate >= layout.dimension[axis]);
    } else {
      coordinate = U32(clamp_coordinate(mode, I32(coordinate), I32(layout.dimension[axis])));
    }
  }
  TensorElement element = element_at_coordinates(layout, coordinates);
  element.is_clipped = is_clipped;
  element.is_outside = is_outside;
  return element;
}

void translate_tensor_operation(Values& values, Instruction instruction) {
  switch (instruction.opcode()) {
    case kOpCreateTensorLayout: {
      TensorLayout layout(values.result_type(instruction));
      return define_words(values, instruction, words_of(layout));
    }
    case kOpCreateTensorView: {
      TensorView view(values.result_type(instruction));
      return define_words(values, instruction, words_of(view));
    }
    case kOpTensorViewSetDimension:
    case kOpTensorViewSetStride:
    case kOpTensorViewSetClip: return change_view(values, instruction);
    default: return change_layout(values, instruction);
  }
}

}  // namespace scoria::spirv
