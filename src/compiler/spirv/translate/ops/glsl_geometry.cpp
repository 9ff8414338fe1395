// The GLSL.std.450 instructions on whole vectors and matrices.

#include <spirv/unified1/GLSL.std.450.h>

#include <bit>

#include "base/bits.h"
#include "compiler/spirv/translate/ops/operations.h"

namespace scoria::spirv {
namespace {

using ir::Op;
using ir::Value;

class Geometry {
 public:
  Geometry(Values& values, Instruction instruction)
      : values_(values),
        instruction_(instruction),
        floats_(values.floats(instruction, values.result_type(instruction))),
        steps_(floats_.intermediate()),
        first_(values.get(instruction[GlslGeometry::kX])),
        x_(first_.scalars) {
    require(first_.type->bits != 0, "a geometric function needs numbers");
  }

  void length() {
    define([&](uint32_t) { return length_of(x_); });
  }

  void distance() {
    const Scalars y = operand(GlslGeometry::kY);
    const std::span<Value> difference = values_.allocate(x_.size());
    for (size_t index = 0; index < x_.size(); ++index) difference[index] = steps_.subtract(x_[index], y[index]);
    define([&](uint32_t) { return length_of(difference); });
  }

  void normalize() {
    const Value scale = steps_.divide(steps_.constant(1), ir::apply(Op::Sqrt, steps_.dot(x_, x_)));
    define_vector([&](uint32_t index) { return steps_.multiply(x_[index], scale); });
  }

  void cross() {
    require(x_.size() == 3, "a cross product needs three components");
    const Scalars y = operand(GlslGeometry::kY);
    define_vector([&](uint32_t index) {
      const uint32_t next = (index + 1) % 3;
      const uint32_t last = (index + 2) % 3;
      // Not fused, so that a vector crossed with itself is zero.
      return steps_.subtract(steps_.multiply(x_[next], y[last]), steps_.multiply(y[next], x_[last]));
    });
  }

  void face_forward() {
    const Value faces =
        ir::apply(Op::FLt, steps_.dot(operand(GlslFaceForward::kReferenceNormal), operand(GlslFaceForward::kIncident)),
                  steps_.constant(0));
    define_vector([&](uint32_t index) { return choose(faces, x_[index], negate(x_[index])); });
  }

  void reflect() {
    const Scalars normal = operand(GlslRefract::kNormal);
    const Value scale = steps_.multiply(steps_.dot(normal, x_), steps_.constant(-2));
    define_vector([&](uint32_t index) { return steps_.multiply_add(scale, normal[index], x_[index]); });
  }

  void refract() {
    const Scalars normal = operand(GlslRefract::kNormal);
    const Value eta = steps_.convert(values_.scalar(instruction_[GlslRefract::kEta]));
    const Value one = steps_.constant(1);
    const Value cosine = steps_.dot(normal, x_);
    const Value sine_squared = steps_.multiply_add(negate(cosine), cosine, one);
    const Value k = steps_.multiply_add(negate(steps_.multiply(eta, eta)), sine_squared, one);
    const Value scale = negate(steps_.multiply_add(eta, cosine, ir::apply(Op::Sqrt, k)));
    const Value is_reflected = ir::apply(Op::FLt, k, steps_.constant(0));
    define_vector([&](uint32_t index) {
      const Value refracted = steps_.multiply_add(scale, normal[index], steps_.multiply(eta, x_[index]));
      return choose(is_reflected, steps_.constant(0), refracted);
    });
  }

  void determinant() {
    define([&](uint32_t) { return minor_of(all_indices(), all_indices()); });
  }

  void inverse() {
    const uint32_t all = all_indices();
    const uint32_t size = first_.type->length;
    const Value scale = steps_.divide(steps_.constant(1), minor_of(all, all));
    define_vector([&](uint32_t index) {
      const uint32_t column = index / size;
      const uint32_t row = index % size;
      const Value cofactor = minor_of(all ^ 1U << row, all ^ 1U << column);
      return steps_.multiply(cofactor, (column + row) % 2 == 0 ? scale : negate(scale));
    });
  }

 private:
  Scalars operand(Word word) { return values_.scalars(instruction_[word], x_.size()); }

  void define(FunctionRef<Value(uint32_t)> component) {
    values_.define_each(instruction_, [&](uint32_t index) { return floats_.round(component(index)); });
  }

  void define_vector(FunctionRef<Value(uint32_t)> component) {
    require(values_.result_type(instruction_).scalar_count == x_.size(), "a result differs in size from its operand");
    define(component);
  }

  Value length_of(Scalars vector) const {
    return vector.size() == 1 ? ir::apply(Op::FAbs, vector[0]) : ir::apply(Op::Sqrt, steps_.dot(vector, vector));
  }

  uint32_t all_indices() const {
    const Type& type = *first_.type;
    require(type.kind == TypeKind::Matrix && type.element->length == type.length, "a matrix is not square");
    return (1U << type.length) - 1;
  }

  // The determinant of the columns and rows in these masks, expanded along the first column.
  Value minor_of(uint32_t columns, uint32_t rows) const {
    const Scalars column = x_.subspan(std::countr_zero(columns) * first_.type->length);
    const uint32_t rest = columns & (columns - 1);
    if (rest == 0) return column[std::countr_zero(rows)];
    Value total;
    bool subtracts = false;
    for_each_bit(rows, [&](uint32_t row) {
      const Value term = steps_.multiply(column[row], minor_of(rest, rows ^ 1U << row));
      total = !total.is_set() ? term : subtracts ? steps_.subtract(total, term) : steps_.add(total, term);
      subtracts = !subtracts;
    });
    return total;
  }

  Values& values_;
  Instruction instruction_;
  Floats floats_;
  Floats steps_;
  Operand first_;
  Scalars x_;  // the first operand
};

}  // namespace

bool translate_glsl_geometry(Values& values, Instruction instruction) {
  switch (instruction[OpExtInst::kInstruction]) {
    case GLSLstd450Length: Geometry(values, instruction).length(); break;
    case GLSLstd450Distance: Geometry(values, instruction).distance(); break;
    case GLSLstd450Normalize: Geometry(values, instruction).normalize(); break;
    case GLSLstd450Cross: Geometry(values, instruction).cross(); break;
    case GLSLstd450FaceForward: Geometry(values, instruction).face_forward(); break;
    case GLSLstd450Reflect: Geometry(values, instruction).reflect(); break;
    case GLSLstd450Refract: Geometry(values, instruction).refract(); break;
    case GLSLstd450Determinant: Geometry(values, instruction).determinant(); break;
    case GLSLstd450MatrixInverse: Geometry(values, instruction).inverse(); break;
    default: return false;
  }
  return true;
}

}  // namespace scoria::spirv
