#include <bit>
#include <cmath>
#include <cstring>
#include <limits>

#include "catch.h"
#include "compiler/ir/typing.h"
#include "unit/jit/compiled.h"

namespace scoria::jit::test {
namespace {

using ir::Op;
using ir::Type;

constexpr uint32_t kLanes = 16;
constexpr Type kTypes[] = {Type::Bool, Type::I32, Type::I64, Type::F32, Type::F64};

std::vector<uint64_t> edge_cases(Type type) {
  if (type == Type::Bool) return {0, UINT32_MAX};
  if (ir::is_integer(type)) {
    std::vector<uint64_t> all = {0,          1,          3,          31,         33,
                                 64,         0x7FFF8000, 0x80008000, 0x7FFFFFFF, 0x80000000,
                                 0x01000001, 0xFFFFFF7F, 0xFFFFFFFF, 0x12347C01, 0xFFFFFFFB};
    if (type == Type::I64) all.insert(all.end(), {UINT64_MAX, 1ULL << 63, (1ULL << 63) + (1ULL << 39) + 1, INT64_MAX});
    return all;
  }
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  std::vector<uint64_t> all;
  for (const double number : {0.0, -0.0, 0.5, -1.5, 2.5, 1e-40, 65520.0, 2049.0, 6e-8, 0x1p31, -0x1p31, 3e9, 0x1p32,
                              0x1p63, -1e19, 0x1p64, kInfinity, -kInfinity, std::nan("")}) {
    all.push_back(type == Type::F64 ? std::bit_cast<uint64_t>(number)
                                    : std::bit_cast<uint32_t>(static_cast<float>(number)));
  }
  return all;
}

bool is_nan(Op op, Type type, uint64_t bits) {
  if (op == Op::PackHalf) return (bits & 0x7FFF) > 0x7C00;
  if (type == Type::F32) return std::isnan(std::bit_cast<float>(static_cast<uint32_t>(bits)));
  return type == Type::F64 && std::isnan(std::bit_cast<double>(bits));
}

struct Operation {
  Op op;
  Type result;
  std::array<Type, 3> operands;

  ir::Value emit(FunctionRef<ir::Value(uint32_t)> operand) const {
    if (ir::is_conversion(op)) return ir::convert(op, result, operand(0));
    return ir::apply(op, operand(0), ir::arity(op) > 1 ? operand(1) : ir::Value(),
                     ir::arity(op) > 2 ? operand(2) : ir::Value());
  }
};

std::vector<Operation> operations_on(Type in) {
  std::vector<Operation> all;
  for (uint32_t row = 0; row < ir::kOpCount; ++row) {
    const auto op = static_cast<Op>(row);
    if (!ir::is_arithmetic(op)) continue;
    for (const Type result : kTypes) {
      const Operation operation{op, result, {op == Op::Select ? Type::Bool : in, in, in}};
      if (ir::is_well_typed(op, result, {operation.operands.data(), ir::arity(op)})) all.push_back(operation);
    }
  }
  return all;
}

// Rows of one 64-bit number a lane: three of operands, then one of results for each operation.
using Row = std::array<uint64_t, kLanes>;

void emit_all(ir::Builder& builder, const std::vector<Operation>& operations, bool varying) {
  const ir::Memory rows{builder.arguments()};
  const ir::U32 column = varying ? builder.lane_index() * 8 : ir::U32(0);
  for (size_t i = 0; i < operations.size(); ++i) {
    ir::Value result = operations[i].emit([&](uint32_t index) -> ir::Value {
      const Type type = operations[i].operands[index];
      const ir::Memory operands = ir::Memory::constant(builder.arguments());
      const ir::Value loaded =
          builder.load(operands, column + index * sizeof(Row), type == Type::Bool ? Type::I32 : type, 1)[0];
      return type == Type::Bool ? ir::Value(ir::U32(loaded) != 0) : loaded;
    });
    if (result.type() == Type::Bool) result = select(ir::Bool(result), ir::U32(UINT32_MAX), ir::U32(0));
    builder.store(rows, column + (3 + i) * sizeof(Row), result);
  }
}

void check_lane(const std::vector<Operation>& operations, const std::vector<Row>& rows, uint32_t lane) {
  for (size_t i = 0; i < operations.size(); ++i) {
    const Operation& operation = operations[i];
    const uint64_t expected = *operation
                                   .emit([&](uint32_t index) {
                                     const Type type = operation.operands[index];
                                     const uint64_t bits = rows[index][lane];
                                     return type == Type::Bool ? ir::Value(ir::Bool(static_cast<uint32_t>(bits) != 0))
                                                               : ir::Value::constant(type, bits);
                                   })
                                   .constant_bits();
    const uint64_t got = rows[3 + i][lane];
    if (got == expected ||
        (is_nan(operation.op, operation.result, got) && is_nan(operation.op, operation.result, expected)))
      continue;
    FAIL(ir::name(operation.op) << " to " << ir::name(operation.result) << std::hex << " of " << rows[0][lane] << ", "
                                << rows[1][lane] << " gives " << got << ", not " << expected);
  }
}

TEST_CASE("each operation gives its defined result on every pair of edge cases") {
  const BackEnd back_end = GENERATE(from_range(back_ends()));
  const Type in = GENERATE(from_range(std::begin(kTypes), std::end(kTypes)));
  const bool varying = GENERATE(true, false);
  CAPTURE(name(back_end), ir::name(in), varying);
  const std::vector<Operation> operations = operations_on(in);
  ir::Builder builder(kLanes);
  emit_all(builder, operations, varying);
  const Compiled compiled(builder, back_end);

  const std::vector<uint64_t> cases = edge_cases(in);
  const uint32_t lanes = varying ? kLanes : 1;
  for (size_t first = 0; first < cases.size() * cases.size(); first += lanes) {
    std::vector<Row> rows(3 + operations.size());
    for (uint32_t lane = 0; lane < lanes; ++lane) {
      const size_t pair = first + lane;
      rows[0][lane] = cases[pair % cases.size()];
      rows[1][lane] = cases[pair / cases.size() % cases.size()];
      rows[2][lane] = cases[pair * 7 / 3 % cases.size()];
    }
    REQUIRE(compiled.run(rows.data()) == ir::Status::Done);
    for (uint32_t lane = 0; lane < lanes; ++lane) check_lane(operations, rows, lane);
  }
}

}  // namespace
}  // namespace scoria::jit::test
