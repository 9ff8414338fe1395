// Loads and stores with tensor addressing. Most take a plain tile of a 2D tensor, which a kernel can move, or a loop
// can decode line by line. The rest go element by element. Which one applies mostly follows from constants, so only its
// code remains.

#include <bit>

#include "base/bits.h"
#include "base/error.h"
#include "compiler/spirv/translate/matrix/matrix_memory.h"
#include "compiler/spirv/translate/matrix/operations.h"
#include "compiler/spirv/translate/matrix/tensors.h"
#include "compiler/spirv/translate/memory/pointers.h"

namespace scoria::spirv {
namespace {

using ir::Bool;
using ir::I64;
using ir::U32;
using ir::Value;

class TensorAccess {
 public:
  // `pointer` is the first of the operands that loads and stores share.
  TensorAccess(Translator& translator, Instruction instruction, Word pointer, const Matrix& matrix, bool stores)
      : translator_(translator),
        builder_(translator.builder()),
        matrices_(*translator.matrices()),
        matrix_(matrix),
        object_(matrices_.lifetimes().can_clip() ? matrices_.of(instruction[pointer + 1])
                                                 : matrices_.from_scalar(*matrix.type, ir::U64(0))),
        memory_(translator, instruction[pointer], *matrix.type, stores),
        layout_(translator, instruction[pointer + 2]) {
    require(object_.type->shape == matrix.type->shape, "two cooperative matrices differ in size or scope");
    read_optional_operands(instruction, pointer + 3);
    is_transposed_ = view_ && view_->traits.permutation[0] == 1;
    lines_ = is_transposed_ ? matrix.columns() : matrix.rows();
    length_ = is_transposed_ ? matrix.rows() : matrix.columns();
  }

  void emit() {
    if (memory_.is_by_element()) return move_elements();
    matrices_.as_whole(*matrix_.type, [&] {
      builder_.when(is_plain_tile(), [&] { decoder_ != 0 ? decode_tile() : move_tile(); }, [&] { move_elements(); });
    });
  }

 private:
  void read_optional_operands(Instruction instruction, Word memory_operands) {
    constexpr uint32_t kHaveOperands = uint32_t{spv::MemoryAccessAlignedMask} |
                                       spv::MemoryAccessMakePointerAvailableMask |
                                       spv::MemoryAccessMakePointerVisibleMask;
    Word word = memory_operands + 1 + std::popcount(instruction[memory_operands] & kHaveOperands);
    const uint32_t mask = instruction[word];
    if ((mask & ~(OpMatrixLoadTensor::kView | OpMatrixLoadTensor::kDecodeFunction)) != 0) {
      fail_unsupported("these tensor addressing operands");
    }
    if ((mask & OpMatrixLoadTensor::kView) != 0) view_.emplace(translator_, instruction[word = word + 1]);
    if ((mask & OpMatrixLoadTensor::kDecodeFunction) == 0) return;
    decoder_ = instruction[word + 1];
    require(!memory_.stores() && memory_.pointer().is_device_memory(), "only a load from a buffer can decode");
  }

  bool has_window() const { return layout_.traits.clamp != TensorClamp::Undefined; }

  Bool is_plain_tile() const {
    if (layout_.traits.dimensions != 2 || (layout_.traits.clamp > TensorClamp::Constant && !memory_.stores())) {
      return false;
    }
    Bool is_plain = (layout_.span[0] == lines_) & (layout_.span[1] == length_);
    if (decoder_ == 0) {
      is_plain &= (layout_.block_size[0] == 1) & (layout_.block_size[1] == 1) & (layout_.stride[1] == 1);
    }
    if (!view_) return is_plain;
    if (view_->traits.dimensions != 2) return false;
    if (view_->traits.has_dimensions) {
      is_plain &= (view_->dimension[0] == lines_) & (view_->dimension[1] == length_) & (view_->stride[0] == length_) &
                  (view_->stride[1] == 1);
    }
    return is_plain & (view_->clip_row_offset == 0) & (view_->clip_row_span >= matrix_.rows()) &
           (view_->clip_column_offset == 0) & (view_->clip_column_span >= matrix_.columns());
  }

  // The operands are uniform, which the compiler cannot always see.
  U32 uniform(const U32& value) const { return U32(builder_.read_first_lane(value)); }

  Window window() const {
    if (!has_window()) return {0, lines_, 0, length_, 0};
    const auto bounds = [&](uint32_t axis, uint32_t size) {
      const I64 offset = ir::I32(uniform(layout_.offset[axis])).to<I64>();
      const I64 first = clamp(-offset, I64(0), I64(size));
      const I64 end = clamp(uniform(layout_.dimension[axis]).to<I64>() - offset, first, I64(size));
      return std::pair(first.to<U32>(), end.to<U32>());
    };
    const auto [first_line, end_line] = bounds(0, lines_);
    const auto [first_element, end_element] = bounds(1, length_);
    return {first_line, end_line, first_element, end_element, layout_.clamp_value};
  }

  Value clamp_value() const {
    const Type& component = matrix_.component();
    return from_bits(component, Integers(component.bits).truncate(layout_.clamp_value));
  }

  void move_tile() {
    const Window inside = window();
    const U32 first =
        (layout_.offset[0] + inside.first_line) * layout_.stride[0] + layout_.offset[1] + inside.first_element;
    memory_.move_lines(matrix_, is_transposed_, first * memory_.element_bytes(),
                       layout_.stride[0] * memory_.element_bytes(), has_window() ? &inside : nullptr);
  }

  // The lanes take adjacent elements of a line, from a multiple of their number on. The compiler then knows that they
  // share their block, so what the function reads from its header is read once.
  void decode_tile() {
    const uint32_t lanes = builder_.lanes();
    const Matrix tile = is_transposed_ ? matrices_.temporary(*matrix_.type) : matrix_;
    const Window inside = window();
    const U32 count = inside.end_element - inside.first_element;
    builder_.when((inside.end_line - inside.first_line) * count != lines_ * length_,
                  [&] { matrices_.copy(tile, {tile.type, {}, clamp_value()}); });

    const U32 top = uniform(layout_.offset[0]);
    const U32 left = uniform(layout_.offset[1]);
    const U32 begin = left + inside.first_element;
    const U32 turns = (begin % lanes + count + (lanes - 1)) / lanes;
    matrices_.repeat(inside.first_line, inside.end_line, [&](const U32& line) {
      matrices_.repeat(0, turns, [&](const U32& turn) {
        const U32 coordinate = (begin / lanes + turn) * lanes + builder_.lane_index();
        builder_.when(coordinate - begin < count, [&] {
          const Value value = decode(element_at_coordinates(layout_, {top + line, coordinate}));
          matrices_.write_checked(tile, line * length_ - left + coordinate, value);
        });
      });
    });
    if (is_transposed_) matrices_.transpose(matrix_, tile, lines_, length_);
  }

  Value decode(const TensorElement& element) {
    const std::vector<const Type*> types = translator_.parameter_types(decoder_);
    const uint32_t dimensions = layout_.traits.dimensions;
    require(types.size() == 3 && types[0]->is_physical_pointer() && types[0]->element != nullptr,
            "a decode function does not take a pointer and two arrays");
    // The function's pointer stays one into the buffer, so its accesses are checked against that.
    Pointer block = memory_.pointer();
    block.type = types[0]->element;
    block.row_major = false;
    block.offset +=
        element.index * align_up(explicit_extent_bytes(*block.type, 0, false), block.type->packed_alignment);
    const auto array_of = [&](const Type& type, const TensorExtents& coordinates) {
      const std::vector<Value> scalars(coordinates.begin(), coordinates.begin() + dimensions);
      return translator_.operand_of(type, scalars);
    };
    const Operand arguments[] = {pointer_operand(translator_, *types[0], block), array_of(*types[1], element.block),
                                 array_of(*types[2], element.in_block)};
    return translator_.call_back(decoder_, arguments);
  }

  void move_elements() {
    matrices_.for_each_element(*matrix_.type, [&](const U32& index) {
      const TensorElement element = locate_element(layout_, view_, index, matrix_.columns(), memory_.stores());
      const U32 offset = element.index * memory_.element_bytes();
      const Bool is_skipped = element.is_clipped | element.is_outside;
      if (memory_.stores()) {
        return builder_.when(!is_skipped, [&] { memory_.store_element(offset, matrices_.read(matrix_, index)); });
      }
      builder_.when(
          is_skipped,
          [&] {
            matrices_.write(matrix_, index, choose(element.is_clipped, matrices_.read(object_, index), clamp_value()));
          },
          [&] { matrices_.write(matrix_, index, decoder_ != 0 ? decode(element) : memory_.load_element(offset)); });
    });
  }

  Translator& translator_;
  ir::Builder& builder_;
  Matrices& matrices_;
  Matrix matrix_;
  Matrix object_;  // gives a load the elements that are clipped
  MatrixMemory memory_;
  TensorLayout layout_;
  std::optional<TensorView> view_;
  Id decoder_ = 0;
  // Of a plain tile.
  bool is_transposed_ = false;
  uint32_t lines_ = 0;
  uint32_t length_ = 0;
};

}  // namespace

void load_tensor(Translator& translator, Instruction instruction, const Matrix& result) {
  TensorAccess(translator, instruction, OpMatrixLoadTensor::kPointer, result, false).emit();
}

void store_tensor(Translator& translator, Instruction instruction) {
  const Matrix matrix = translator.matrices()->of(instruction[OpMatrixStoreTensor::kObject]);
  TensorAccess(translator, instruction, OpMatrixStoreTensor::kPointer, matrix, true).emit();
}

}  // namespace scoria::spirv
