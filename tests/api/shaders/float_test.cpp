// Float instructions whose results are exact or correctly rounded, at each width, against long double on the host.

#include <spirv/unified1/GLSL.std.450.h>
#include <spirv/unified1/spirv.hpp>

#include <algorithm>
#include <bit>
#include <cmath>
#include <random>

#include "api/harness.h"
#include "api/shaders/expressions.h"

namespace scoria::test {
namespace {

struct Operands {
  // The result of one operation, rounded once. Rounding through a long double would not do for doubles.
  Expected rounded(long double precise, double as_double) const {
    return format->bits == 64 ? as_double : format->round(precise);
  }
  bool all_finite() const { return std::isfinite(a) && std::isfinite(b) && std::isfinite(c); }
  Expected if_finite(const Expected& value) const { return all_finite() ? value : Expected(); }

  const FloatFormat* format;
  double a, b, c;
  int exponent;
};

std::vector<Operands> float_operands(const FloatFormat& format) {
  const auto greatest = static_cast<double>(std::ldexp(2.0L, format.max_exponent) - format.ulp(HUGE_VALL));
  const double least_normal = std::ldexp(1.0, 1 - format.max_exponent);
  const double edges[] = {0, -0.0, 1, -1.5, 2.5, greatest, least_normal, -least_normal / 8, HUGE_VAL, -HUGE_VAL, NAN};
  std::mt19937 random(format.bits);
  const auto any = [&] {
    const double fraction = std::uniform_real_distribution(-1.0, 1.0)(random);
    return static_cast<double>(format.round(std::ldexp(fraction, static_cast<int>(random() % 19) - 6)));
  };
  std::vector<Operands> operands;
  const auto add = [&](double a, double b) {
    operands.push_back({&format, a, b, any(), static_cast<int>(random() % 25) - 12});
  };
  for (const double a : edges) {
    for (const double b : edges) add(a, b);
  }
  while (operands.size() < 384) {
    const double a = any();
    add(a, any());
  }
  return operands;
}

std::string execution_mode(spv::ExecutionMode mode, spv::Capability capability, uint32_t bits) {
  return "spirv_execution_mode(capabilities = [" + std::to_string(capability) + "], " + std::to_string(mode) + ", " +
         std::to_string(bits) + ");\n";
}

void check_floats(uint32_t bits, const std::string& declarations, const std::vector<Case<Operands>>& cases) {
  const FloatFormat format(bits);
  const ShaderSetup setup{
      "#define F " + format.glsl + "\n" + declarations +
          execution_mode(spv::ExecutionModeSignedZeroInfNanPreserve, spv::CapabilitySignedZeroInfNanPreserve, bits),
      "dvec4 doubles = uint64BitsToDouble(row); F a = F(doubles.x), b = F(doubles.y), c = F(doubles.z), whole; int "
      "exponent = int(doubles.w), power;"};
  const std::vector<Operands> operands = float_operands(format);
  std::vector<Row> rows;
  rows.reserve(operands.size());
  for (const Operands& x : operands) rows.push_back(row_of_doubles(x.a, x.b, x.c, x.exponent));
  Gpu gpu;
  check_cases(gpu, setup, rows, operands, cases);
}

template <typename Integer>
Expected truncated(double value) {
  const long double whole = std::trunc(value);
  const bool fits = whole >= std::numeric_limits<Integer>::min() && whole <= std::numeric_limits<Integer>::max();
  return fits && (value >= 0 || std::is_signed_v<Integer>) ? static_cast<Integer>(whole) : Expected();
}

std::pair<double, int> fraction_and_exponent(double value) {
  int exponent = 0;
  const double fraction = std::frexp(value, &exponent);
  return {fraction, exponent};
}

// Expressions with no operands but `one`, which the compiler cannot know, and their values.
void check_values(const std::string& declarations, const std::vector<std::pair<std::string, Expected>>& cases) {
  std::vector<std::string> expressions;
  expressions.reserve(cases.size());
  for (const auto& each : cases) expressions.push_back(each.first);
  Gpu gpu;
  check_expressions(gpu, {declarations, "uint one = uint(row.x); float unit = float(one);"}, {Row{1}}, expressions,
                    [&](size_t expression, size_t) { return cases[expression].second; });
}

// Numbers of each width from their bits, and back.
constexpr const char* kBitMacros = R"(
  #define H(bits) uint16BitsToFloat16(uint16_t(bits * one))
  #define F(bits) uintBitsToFloat(bits * one)
  #define D(bits) uint64BitsToDouble(bits * uint64_t(one))
  #define H_BITS float16BitsToUint16
  #define F_BITS floatBitsToUint
  #define D_BITS doubleBitsToUint64
)";

}  // namespace

TEST_CASE("float arithmetic, rounding, comparison and conversion are exact at each width") {
  const uint32_t bits = GENERATE(16, 32, 64);
  CAPTURE(bits);
  const std::string glsl_set = R"(set = "GLSL.std.450", )";
  std::string declarations = spirv_function(GLSLstd450NMin, "F nmin(F a, F b)", glsl_set) +
                             spirv_function(GLSLstd450NMax, "F nmax(F a, F b)", glsl_set) +
                             spirv_function(GLSLstd450NClamp, "F nclamp(F a, F b, F c)", glsl_set) +
                             spirv_function(spv::OpFRem, "F remainder(F a, F b)");
  for (const auto& [opcode, name] : {std::pair(spv::OpFOrdNotEqual, "ordered_ne"),
                                     {spv::OpFUnordEqual, "unordered_eq"},
                                     {spv::OpFUnordLessThan, "unordered_lt"},
                                     {spv::OpFUnordLessThanEqual, "unordered_le"},
                                     {spv::OpFUnordGreaterThan, "unordered_gt"},
                                     {spv::OpFUnordGreaterThanEqual, "unordered_ge"}}) {
    declarations += spirv_function(opcode, std::string("bool ") + name + "(F a, F b)");
  }
  check_floats(bits, declarations,
               {
                   EXPRESSION("a + b", x.rounded(x.a + 1.0L * x.b, x.a + x.b)),
                   EXPRESSION("a - b", x.rounded(x.a - 1.0L * x.b, x.a - x.b)),
                   EXPRESSION("a * b", x.rounded(x.a * 1.0L * x.b, x.a * x.b)),
                   EXPRESSION("a / b", x.rounded(x.a * 1.0L / x.b, x.a / x.b)),
                   EXPRESSION("a / F(8)", x.rounded(x.a / 8.0L, x.a / 8)),
                   EXPRESSION("sqrt(abs(a))", x.rounded(sqrtl(std::abs(x.a)), std::sqrt(std::abs(x.a)))),
                   EXPRESSION("-a", -x.a),
                   EXPRESSION("floor(a)", std::floor(x.a)),
                   EXPRESSION("ceil(a)", std::ceil(x.a)),
                   EXPRESSION("trunc(a)", std::trunc(x.a)),
                   EXPRESSION("roundEven(a)", std::nearbyint(x.a)),
                   EXPRESSION("round(a)", std::abs(x.a - std::trunc(x.a)) == 0.5 ? Expected() : std::round(x.a)),
                   EXPRESSION("fract(a)", x.if_finite(x.rounded(x.a - floorl(x.a), x.a - std::floor(x.a)))),
                   EXPRESSION("sign(a)", x.if_finite(x.a > 0   ? 1.0
                                                     : x.a < 0 ? -1.0
                                                               : 0.0)),
                   EXPRESSION("step(a, b)", x.if_finite(x.b < x.a ? 0.0 : 1.0)),
                   EXPRESSION("min(a, b)", x.if_finite(std::min(x.a, x.b))),
                   EXPRESSION("max(a, b)", x.if_finite(std::max(x.a, x.b))),
                   EXPRESSION("clamp(a, -abs(c), abs(c))", x.if_finite(std::clamp(x.a, -std::abs(x.c), std::abs(x.c)))),
                   EXPRESSION("nmin(a, b)", std::fmin(x.a, x.b)),
                   EXPRESSION("nmax(a, b)", std::fmax(x.a, x.b)),
                   EXPRESSION("nclamp(a, -abs(c), abs(c))", std::fmin(std::fmax(x.a, -std::abs(x.c)), std::abs(x.c))),
                   // Small whole numbers keep the steps of these exact.
                   EXPRESSION("mod(F(exponent), F(-5))", std::fmod(x.exponent - 100.0, 5)),
                   EXPRESSION("remainder(F(exponent), F(5))", std::fmod(x.exponent, 5)),
                   EXPRESSION("fma(F(exponent), F(3), F(0.5))", x.exponent * 3 + 0.5),
                   EXPRESSION("F(exponent) * F(3) - F(exponent + 1) * F(2)", x.exponent - 2.0),
                   EXPRESSION("mix(F(exponent), F(20), F(0.25))", x.exponent * 0.75 + 5),
                   EXPRESSION("smoothstep(F(0), F(2), F(exponent))", x.exponent <= 0   ? 0
                                                                     : x.exponent == 1 ? 0.5
                                                                                       : 1),
                   EXPRESSION("modf(a, whole)", std::isinf(x.a) ? 0 : x.a - std::trunc(x.a)),
                   EXPRESSION("whole", std::trunc(x.a)),
                   EXPRESSION("frexp(a, power)", x.if_finite(fraction_and_exponent(x.a).first)),
                   EXPRESSION("power", x.if_finite(fraction_and_exponent(x.a).second)),
                   EXPRESSION("ldexp(a, exponent)", x.format->round(ldexpl(x.a, x.exponent))),
                   EXPRESSION("int(a < b) + 2 * int(a <= b) + 4 * int(a > b) + 8 * int(a >= b)", x.a < x.b    ? 3
                                                                                                 : x.a > x.b  ? 12
                                                                                                 : x.a == x.b ? 10
                                                                                                              : 0),
                   EXPRESSION("int(unordered_lt(a, b)) + 2 * int(unordered_le(a, b)) + 4 * int(unordered_gt(a, b)) + "
                              "8 * int(unordered_ge(a, b))",
                              x.a < x.b    ? 3
                              : x.a > x.b  ? 12
                              : x.a == x.b ? 10
                                           : 15),
                   EXPRESSION("int(a == b) + 2 * int(unordered_eq(a, b)) + 4 * int(a != b) + 8 * int(ordered_ne(a, b))",
                              std::isunordered(x.a, x.b) ? 6
                              : x.a == x.b               ? 3
                                                         : 12),
                   EXPRESSION("isnan(a)", std::isnan(x.a)),
                   EXPRESSION("isinf(a)", std::isinf(x.a)),
                   EXPRESSION("float16_t(a)", FloatFormat(16).round(x.a)),
                   EXPRESSION("float(a)", FloatFormat(32).round(x.a)),
                   EXPRESSION("int8_t(a)", truncated<int8_t>(x.a)),
                   EXPRESSION("uint16_t(a)", truncated<uint16_t>(x.a)),
                   EXPRESSION("int(a)", truncated<int32_t>(x.a)),
                   EXPRESSION("uint(float(a) * 1048576)", truncated<uint32_t>(static_cast<float>(x.a) * 1048576.0)),
                   EXPRESSION("int64_t(a)", truncated<int64_t>(x.a)),
                   EXPRESSION("uint64_t(double(a) * 4503599627370496.0lf)", truncated<uint64_t>(x.a * 0x1p52)),
               });
}

TEST_CASE("floats are packed into words and unpacked") {
  check_values(kBitMacros + spirv_function(spv::OpQuantizeToF16, "float quantize(float x)"),
               {
                   // 0.25 * 255 is 63.75, 0.25 * 127 is 31.75, and so on: all round up.
                   {"packUnorm4x8(vec4(-1, 0.25, 1, 7) * unit)", 0xFFFF4000U},
                   {"packSnorm4x8(vec4(-2, -0.25, 0.25, 1) * unit)", 0x7F20E081U},
                   {"packUnorm2x16(vec2(0.25, 2) * unit)", 0xFFFF4000U},
                   {"packSnorm2x16(vec2(-0.25, -3) * unit)", 0x8001E000U},
                   {"packHalf2x16(vec2(-2, 65504) * unit)", 0x7BFFC000U},
                   {"unpackUnorm4x8(0x00330000u * one).z", {0.2L, 1e-7L}},
                   {"unpackSnorm4x8(0x0000C080u * one).x", -1.0},
                   {"unpackSnorm4x8(0x0000C080u * one).y", {-64 / 127.0L, 1e-7L}},
                   {"unpackUnorm2x16(0xFFFF0000u * one).y", 1.0},
                   {"unpackSnorm2x16(0x40008000u * one).x", -1.0},
                   {"unpackSnorm2x16(0x40008000u * one).y", {16384 / 32767.0L, 1e-7L}},
                   {"unpackHalf2x16(0x3555C000u * one).y", 1365 / 4096.0},
                   {"packDouble2x32(uvec2(1, 0x40000000) * one)", 2 + 0x1p-51},
                   {"unpackDouble2x32(D(0xC008000000000005ul)).x", 5},
                   {"unpackDouble2x32(D(0xC008000000000005ul)).y", 0xC0080000U},
                   {"packFloat2x16(f16vec2(1, -2) * float16_t(unit))", 0xC0003C00U},
                   {"quantize(F(0x3F802001u))", 1 + 0x1p-10},
                   {"quantize(unit * 70000)", HUGE_VAL},
                   {"quantize(unit * 1e-6)", 0.0},
                   // Just above halfway between two halves, by less than a float can show: two roundings would give 1.
                   {"float16_t(D(0x3FF0020000000001ul))", 1 + 0x1p-10},
               });
}

// Half the least normal number, and the difference of two neighbours there. glslang keeps one width for each mode.
TEST_CASE("the float controls flush or preserve denormals") {
  const auto flush = [](uint32_t bits) {
    return kBitMacros + execution_mode(spv::ExecutionModeDenormFlushToZero, spv::CapabilityDenormFlushToZero, bits);
  };
  const auto preserve = [](uint32_t bits) {
    return kBitMacros + execution_mode(spv::ExecutionModeDenormPreserve, spv::CapabilityDenormPreserve, bits);
  };
  const std::string half_product = "H_BITS(H(0x0400u) * H(0x3800u))";
  const std::string double_difference = "D_BITS(D(0x0010000000000003ul) - D(0x0010000000000001ul))";
  check_values(flush(16),
               {{half_product, 0}, {"H_BITS(float16_t(unit * 1e-6))", 0}, {"H_BITS(H(0x0800u) * H(0x3800u))", 0x0400}});
  check_values(
      flush(32) + preserve(16),
      {{"F_BITS(F(0x00800000u) * 0.5)", 0}, {"F_BITS(F(0x00800003u) - F(0x00800001u))", 0}, {half_product, 0x0200}});
  check_values(flush(64), {{double_difference, 0}});
  check_values(preserve(64), {{double_difference, 2}});
}

TEST_CASE("halves round towards zero on request") {
  // 1 + 0.75 ULP; 1 - 2^-24; 1.5 * (1 + 1 ULP), which is halfway; an overflow; and 2051, halfway between 2050 and 2052.
  check_values(kBitMacros + execution_mode(spv::ExecutionModeRoundingModeRTZ, spv::CapabilityRoundingModeRTZ, 16),
               {
                   {"H_BITS(H(0x3C00u) + H(0x1200u))", 0x3C00},
                   {"H_BITS(H(0x3C00u) - H(0x0001u))", 0x3BFF},
                   {"H_BITS(H(0xBE00u) * H(0x3C01u))", 0xBE01},
                   {"H_BITS(H(0x7BFFu) * H(0x4000u))", 0x7BFF},
                   {"float16_t(2051 * one)", 2050.0},
                   {"float16_t(2051 * unit)", 2050.0},
               });
}

TEST_CASE("a precise product is rounded before it is added") {
  // (1 + 2^-12)^2 is 1 + 2^-11 + 2^-24, which rounds to 1 + 2^-11.
  check_values(std::string(kBitMacros) + "float unfused(float x) { precise float y = x * x - 1; return y; }",
               {{"unfused(F(0x3F800800u))", 0x1p-11}});
}

TEST_CASE("vectors and matrices are multiplied, measured and inverted at each width") {
  const uint32_t bits = GENERATE(16, 32, 64);
  CAPTURE(bits);
  const long double close = 4 * FloatFormat(bits).ulp(1);
  std::string declarations =
      "#define S(x) (" + FloatFormat(bits).glsl + "(x) * " + FloatFormat(bits).glsl + "(unit))\n";
  for (const char* type : {"vec2", "vec3", "mat2", "mat3", "mat4", "mat2x3", "mat3x2"}) {
    declarations += std::string("#define ") + type + "_ f" + std::to_string(bits) + type + "\n";
  }
  // A has the rows (1 4), (2 5), (3 6), and B the rows (1 0 2), (-1 3 1).
  declarations += R"(
    #define A (mat2x3_(1, 2, 3, 4, 5, 6) * S(1))
    #define B (mat3x2_(1, -1, 0, 3, 2, 1) * S(1))
    #define M3 (mat3_(1, 0, 5, 2, 1, 6, 3, 4, 0) * S(1))
    #define M4 (mat4_(2, 0, 0, 1, 0, 1, 3, 0, 0, 0, 2, 0, 4, 0, 0, 4) * S(1))
    #define V2(x, y) (vec2_(x, y) * S(1))
    #define V3(x, y, z) (vec3_(x, y, z) * S(1))
  )";
  check_values(declarations, {
                                 {"(A * V2(2, -1)).z", 0.0},
                                 {"(A * V2(2, -1)).x", -2.0},
                                 {"(V3(1, 2, 3) * A).y", 32.0},
                                 {"(A * B)[1][2]", 18.0},
                                 {"(A * B)[2][0]", 6.0},
                                 {"(B * A)[1][0]", 16.0},
                                 {"transpose(A)[2][0]", 3.0},
                                 {"transpose(A)[0][1]", 4.0},
                                 {"outerProduct(V3(1, 2, 3), V2(5, 7))[1][2]", 21.0},
                                 {"outerProduct(V3(1, 2, 3), V2(5, 7))[0][1]", 10.0},
                                 {"determinant(B * A)", 7.0 * 17 - 16 * 8},
                                 {"determinant(M3)", 1.0},
                                 {"determinant(M4)", 8.0},
                                 {"inverse(mat2_(4, 2, 7, 4) * S(1))[1][0]", -3.5},
                                 // The inverse of M3 has the rows (-24 18 5), (20 -15 -4), (-5 4 1).
                                 {"inverse(M3)[1][0]", 18.0},
                                 {"inverse(M3)[0][2]", -5.0},
                                 {"inverse(M4)[1][2]", -1.5},
                                 {"inverse(M4)[0][3]", -0.25},
                                 {"dot(V3(1, 2, 3), V3(4, -5, 6))", 12.0},
                                 {"cross(V3(1, 2, 3), V3(4, 5, 7)).x", -1.0},
                                 {"cross(V3(1, 2, 3), V3(4, 5, 7)).y", 5.0},
                                 {"length(V3(2, 3, 6))", 7.0},
                                 {"length(S(-3))", 3.0},
                                 {"distance(V2(1, 1), V2(4, 5))", 5.0},
                                 {"normalize(V2(3, 4)).y", {0.8L, close}},
                                 {"faceforward(V2(1, 2), V2(1, 0), V2(1, 5)).y", -2.0},
                                 {"faceforward(V2(1, 2), V2(-1, 0), V2(1, 5)).y", 2.0},
                                 {"reflect(V2(3, -4), V2(0, 1)).y", 4.0},
                                 // Snell's law takes a sine of 0.8 to 0.6, and then to 1.2, which is total reflection.
                                 {"refract(V2(4, -3) / S(5), V2(0, 1), S(0.75)).y", {-0.8L, close}},
                                 {"refract(V2(4, -3) / S(5), V2(0, 1), S(1.5)).x", 0.0},
                             });
}

}  // namespace scoria::test
