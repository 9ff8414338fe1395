// Per-element operations and reductions. Each inlines the shader's function into a loop, as few times as it can.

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
    matrices_.for_each_element(*result_.type, [&](const U32& index) {
      const U32 corner = index / result_.columns() * 2 * source_.columns() + index % result_.columns() * 2;
      const Value total =
          combine(4, [&](const U32& step) { return corner + step / 2 * source_.columns() + step % 2; }, source_);
      matrices_.write(result_, index, total);
    });
  }

  // Lanes combine columns, so rows are made columns first.
  void reduce_lines(bool rows, bool columns) {
    require((columns || source_.rows() == result_.rows()) && (rows || source_.columns() == result_.columns()),
            "the result of a reduction has the wrong size");
    const Matrix totals = matrices_.temporary(*source_.type);
    if (columns) {
      combine_columns(totals, source_, source_.rows(), source_.columns());
      if (rows) combine_columns(totals, totals, source_.columns(), 1);
    } else {
      matrices_.transpose(totals, matrices_.in_memory(source_), source_.rows(), source_.columns());
      combine_columns(totals, totals, source_.columns(), source_.rows());
    }
    matrices_.for_each_element(*result_.type, [&](const U32& index) {
      const U32 line = !rows ? index % result_.columns() : !columns ? index / result_.columns() : U32(0);
      matrices_.write(result_, index, matrices_.read(totals, line));
    });
  }

 private:
  // From the first element to the last, so that the order does not depend on the subgroup's size.
  Value combine(uint32_t count, FunctionRef<U32(const U32& step)> index_at, const Matrix& from) {
    ir::Builder& builder = translator_.builder();
    const Type& component = from.component();
    const uint32_t total = builder.add_variable(ir_type(component));
    builder.set(total, matrices_.read(from, index_at(0)));
    matrices_.repeat(1, count, [&](const U32& step) {
      const Value pair[] = {builder.get(total), matrices_.read(from, index_at(step))};
      const Operand arguments[] = {translator_.operand_of(component, {&pair[0], 1}),
                                   translator_.operand_of(component, {&pair[1], 1})};
      builder.set(total, translator_.call_back(function_, arguments));
    });
    return builder.get(total);
  }

  // Leaves each column's total in the first row of `to`.
  void combine_columns(const Matrix& to, const Matrix& from, uint32_t rows, uint32_t columns) {
    ir::Builder& builder = translator_.builder();
    const uint32_t lanes = builder.lanes();
    matrices_.repeat(0, (columns + lanes - 1) / lanes, [&](const U32& turn) {
      const U32 column = turn * lanes + builder.lane_index();
      builder.when(columns % lanes == 0 ? ir::Bool(true) : column < columns, [&] {
        matrices_.write(to, column, combine(rows, [&](const U32& row) { return row * columns + column; }, from));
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
