// Per-element operations and reductions. Each inlines the shader's function into a loop, as few times as it can.

#include <bit>

#include "compiler/spirv/translate/ir_types.h"
#include "compiler/spirv/translate/matrix/operations.h"

namespace scoria::spirv {
namespace {

using ir::U32;
using ir::Value;

class Reduction {
 public:
  Reduction(Translator& translator, Instruction instruction, const Matrix& result)
      : translator_(translator),
        matrices_(*translator.matrices()),
        function_(instruction[OpMatrixReduce::kFunction]),
        source_(matrices_.of(instruction[OpMatrixReduce::kMatrix])),
        result_(result) {
    require(&source_.component() == &result.component() &&
                source_.type->shape.spans_workgroup == result.type->shape.spans_workgroup,
            "a reduction changes the component type or the scope");
  }

  void reduce_squares() {
    require(source_.rows() == 2 * result_.rows() && source_.columns() == 2 * result_.columns(),
            "the result of a 2x2 reduction is not half the size");
    ir::Builder& builder = translator_.builder();
    matrices_.for_each_element(*result_.type, [&](const U32& index) {
      const U32 corner = index / result_.columns() * 2 * source_.columns() + index % result_.columns() * 2;
      const uint32_t total = builder.add_variable(ir_type(source_.component()));
      builder.set(total, matrices_.read(source_, corner));
      matrices_.repeat(1, 4, [&](const U32& step) {
        const Value next = matrices_.read(source_, corner + step / 2 * source_.columns() + step % 2);
        builder.set(total, combine(builder.get(total), next));
      });
      matrices_.write(result_, index, builder.get(total));
    });
  }

  // Lanes combine columns, so rows are made columns first. The whole matrix counts as one column.
  void reduce_lines(bool rows, bool columns) {
    require((columns || source_.rows() == result_.rows()) && (rows || source_.columns() == result_.columns()),
            "the result of a reduction has the wrong size");
    const Matrix totals = matrices_.temporary(*source_.type);
    if (columns) {
      matrices_.copy(totals, source_);
    } else {
      matrices_.transpose(totals, matrices_.in_memory(source_), source_.rows(), source_.columns());
    }
    const uint32_t width = !columns ? source_.rows() : !rows ? source_.columns() : 1;
    fold_rows(totals, source_.rows() * source_.columns() / width, width);
    matrices_.for_each_element(*result_.type, [&](const U32& index) {
      const U32 line = !rows ? index % result_.columns() : !columns ? index / result_.columns() : U32(0);
      matrices_.write(result_, index, matrices_.read(totals, line));
    });
  }

 private:
  Value combine(const Value& a, const Value& b) {
    const Type& component = source_.component();
    const Operand arguments[] = {translator_.operand_of(component, {&a, 1}),
                                 translator_.operand_of(component, {&b, 1})};
    return translator_.call_back(function_, arguments);
  }

  // Combines the lower half of the rows into the upper, until the first has each column's total. No step waits for the
  // one before, and the order does not depend on the subgroup's size.
  void fold_rows(const Matrix& matrix, uint32_t rows, uint32_t width) {
    ir::Builder& builder = translator_.builder();
    const uint32_t lanes = builder.lanes();
    const ir::Var<U32> left(builder, rows);
    matrices_.repeat(0, std::bit_width(rows - 1), [&](const U32& /*round*/) {
      const U32 folded = left.get() / 2 * width;
      left.set((left.get() + 1) / 2);
      const U32 distance = left.get() * width;
      matrices_.repeat(0, (folded + (lanes - 1)) / lanes, [&](const U32& turn) {
        const U32 index = turn * lanes + builder.lane_index();
        builder.when(width % lanes == 0 ? ir::Bool(true) : index < folded, [&] {
          const Value upper = matrices_.read(matrix, index);
          matrices_.write(matrix, index, combine(upper, matrices_.read(matrix, index + distance)));
        });
      });
    });
  }

  Translator& translator_;
  Matrices& matrices_;
  Id function_;
  Matrix source_;
  Matrix result_;
};

}  // namespace

void apply_to_elements(Translator& translator, Instruction instruction, const Matrix& result) {
  Matrices& matrices = *translator.matrices();
  matrices.for_each_element(*result.type, [&](const U32& index) {
    std::vector<Operand> arguments;
    const auto add_scalar = [&](const Type& type, const Value& value) {
      arguments.push_back(translator.operand_of(type, {&value, 1}));
    };
    const auto add_element = [&](Id id) {
      const Matrix matrix = matrices.of(id);
      require(matrix.type->shape == result.type->shape, "two cooperative matrices differ in size or scope");
      add_scalar(matrix.component(), matrices.read(matrix, index));
    };
    add_scalar(translator.shader().types.word(), index / result.columns());
    add_scalar(translator.shader().types.word(), index % result.columns());
    add_element(instruction[OpMatrixPerElement::kMatrix]);
    for (const Id id : instruction.from(OpMatrixPerElement::kOperands)) {
      const Operand operand = translator.get(id).without_product();
      operand.type->kind == TypeKind::CooperativeMatrix ? add_element(id) : arguments.push_back(operand);
    }
    matrices.write(result, index, translator.call_back(instruction[OpMatrixPerElement::kFunction], arguments));
  });
}

void reduce_matrix(Translator& translator, Instruction instruction, const Matrix& result) {
  const uint32_t mode = instruction[OpMatrixReduce::kMode];
  require(mode >= OpMatrixReduce::kRows && mode <= OpMatrixReduce::kSquares, "a reduction has an unknown mode");
  Reduction reduction(translator, instruction, result);
  translator.matrices()->as_whole(*result.type, [&] {
    if (mode == OpMatrixReduce::kSquares) return reduction.reduce_squares();
    reduction.reduce_lines((mode & OpMatrixReduce::kRows) != 0, (mode & OpMatrixReduce::kColumns) != 0);
  });
}

}  // namespace scoria::spirv
