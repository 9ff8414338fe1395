#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <string>
#include <type_traits>
#include <vector>

#include "api/harness/gpu.h"

// Checks a table of GLSL expressions against the same calculations on the host, with one shader for the whole table.
namespace scoria::test {

// What one invocation starts from. The shader sees it as `u64vec4 row`.
using Row = std::array<uint64_t, 4>;

// The right value of an expression. Integers and Booleans are compared as 64 bits, extended as their type says.
struct Expected {
  enum class Kind : uint8_t { Undefined, Integer, Real };

  // Where the specification leaves the result undefined.
  Expected() = default;
  template <typename Integer>
    requires std::is_integral_v<Integer>
  Expected(Integer number) : kind(Kind::Integer), bits(static_cast<uint64_t>(number)) {}
  // For a float of any width. NaN matches any NaN, and zero matches either zero.
  Expected(long double number, long double max_error = 0) : kind(Kind::Real), real(number), tolerance(max_error) {}

  Kind kind = Kind::Undefined;
  uint64_t bits = 0;
  long double real = 0;
  long double tolerance = 0;
};

struct ShaderSetup {
  std::string declarations;        // before main
  std::string operands;            // statements that make the expressions' operands from `row`
  std::string condition = "true";  // the expressions run only where it holds
  uint32_t subgroup_size = 0;      // if not 0, that many consecutive rows are one subgroup
  std::vector<uint32_t> constants;
};

// A declaration that gives a SPIR-V instruction which GLSL lacks a GLSL signature. `attributes` are further arguments
// of GL_EXT_spirv_intrinsics, each followed by a comma.
std::string spirv_function(uint32_t opcode, const std::string& signature, const std::string& attributes = "");

// Fails the test for each expression that is wrong in any row, or that has no defined value in any.
void check_expressions(Gpu& gpu, const ShaderSetup& setup, const std::vector<Row>& rows,
                       const std::vector<std::string>& expressions,
                       const std::function<Expected(size_t expression, size_t row)>& expected);

template <typename Operands>
struct Case {
  const char* glsl;
  Expected (*expected)(const Operands&);
};

// A Case. The host's side sees the operands as `x`.
#define EXPRESSION(glsl, ...) {glsl, [](const Operands& x) -> Expected { return __VA_ARGS__; }}

// `operands` has an entry for each row.
template <typename Operands>
void check_cases(Gpu& gpu, const ShaderSetup& setup, const std::vector<Row>& rows,
                 const std::vector<Operands>& operands, const std::vector<Case<Operands>>& cases) {
  std::vector<std::string> expressions;
  expressions.reserve(cases.size());
  for (const Case<Operands>& each : cases) expressions.emplace_back(each.glsl);
  check_expressions(gpu, setup, rows, expressions,
                    [&](size_t expression, size_t row) { return cases[expression].expected(operands[row]); });
}

// Floats of 16, 32 or 64 bits, held in a long double.
struct FloatFormat {
  explicit FloatFormat(uint32_t width);

  // The distance between the floats around the value.
  long double ulp(long double value) const;
  // To nearest even.
  long double round(long double value) const;

  uint32_t bits;
  int precision;
  int max_exponent;
  std::string glsl;  // "float16_t" and so on
};

// Rows whose words are doubles, for `uint64BitsToDouble(row)`.
Row row_of_doubles(double a, double b = 0, double c = 0, double d = 0);

}  // namespace scoria::test
