// The elementary functions against long double, within the table "Precision of GLSL.std.450 Instructions" of the Vulkan
// specification. Where that says "inherited from" a formula, the bound here is the formula's error to first order.

#include <cmath>
#include <numbers>
#include <random>

#include "api/harness.h"
#include "api/shaders/expressions.h"

namespace scoria::test {
namespace {

using Real = long double;
constexpr Real kPi = std::numbers::pi_v<Real>;

// Arguments from the ranges that the functions need, and the error bounds at one width.
struct Operands {
  Real ulp(Real value) const { return format->ulp(value); }
  Real epsilon() const { return ulp(1); }
  bool is_half() const { return format->bits == 16; }

  // Nothing is promised for a denormal result, nor for one within the error of overflowing.
  Expected within(Real value, Real error) const {
    if (!std::isfinite(error) || std::abs(value) < std::ldexp(1.0L, 1 - format->max_exponent) * 1.1L) return {};
    if (std::isfinite(format->round(std::abs(value) + error))) return {value, error};
    return std::isinf(format->round(std::abs(value) - error)) ? format->round(value) : Expected();
  }
  Expected within_ulps(Real value, Real ulps) const { return within(value, ulps * ulp(value)); }

  Real exp_ulps(Real x) const { return (is_half() ? 1 : 3) + 2 * std::abs(x); }
  Real sine_error() const { return is_half() ? 0x1p-7L : 0x1p-11L; }
  Real atan_ulps() const { return is_half() ? 5 : 4096; }
  Real log_error(Real x, Real result) const {
    return x >= 0.5L && x <= 2 ? (is_half() ? 0x1p-7L : 0x1p-21L) : 3 * ulp(result);
  }

  Expected tan() const {
    const Real cosine = std::abs(std::cos(angle));
    if (cosine < 8 * sine_error()) return {};
    const Real value = std::tan(angle);
    return {value, sine_error() * (1 + std::abs(value)) / cosine + 2.5L * ulp(value)};
  }

  Expected pow(Real base, Real power) const {
    const Real log = std::log2(base);
    const Real exponent_error = std::abs(power) * log_error(base, log) + ulp(power * log);
    const Real value = std::pow(base, power);
    return within(value, value * (std::exp2(exponent_error) - 1) + exp_ulps(power * log) * ulp(value));
  }

  // Half the errors of exp(x) and exp(-x), and the rounding of their sum.
  Real hyperbolic_error(Real x) const { return (exp_ulps(x) + 1) * epsilon() * std::cosh(x); }
  // A logarithm whose argument has gone through a few roundings.
  Expected log_of_formula(Real value) const {
    return {value, 4 * epsilon() + log_error(std::exp(std::abs(value)), value)};
  }

  const FloatFormat* format;
  Real angle;     // -pi to pi
  Real unit;      // -1 to 1, often tiny
  Real exponent;  // as far as sinh is finite, and a little further
  Real positive;  // any normal number, often near 1
};

}  // namespace

TEST_CASE("the elementary functions are as accurate as Vulkan requires") {
  const FloatFormat format(GENERATE(16, 32));
  CAPTURE(format.bits);
  std::mt19937 random(1);
  const auto between = [&](double low, double high) { return std::uniform_real_distribution(low, high)(random); };
  const double max_exponent = format.max_exponent;
  const double overflow = (max_exponent + 2) * std::numbers::ln2;
  std::vector<Operands> operands;
  std::vector<Row> rows;
  for (int index = 0; index < 2048; ++index) {
    const bool is_odd = index % 2 != 0;
    const double scale = is_odd ? 1 : std::exp2(between(-12, 0));
    const double near_overflow = std::copysign(between(overflow - 1, overflow + 0.1), between(-1, 1));
    const Operands& x = operands.emplace_back(
        Operands{&format, format.round(between(-3.14, 3.14)), format.round(between(-0.999, 0.999) * scale),
                 format.round(index % 8 == 0 ? near_overflow : between(-overflow, overflow) * scale),
                 format.round(std::exp2(is_odd ? between(1 - max_exponent, max_exponent + 0.99) : between(-2, 2)))});
    rows.push_back(row_of_doubles(x.angle, x.unit, x.exponent, x.positive));
  }
  const ShaderSetup setup{"#define F " + format.glsl,
                          "dvec4 doubles = uint64BitsToDouble(row); F angle = F(doubles.x), unit = F(doubles.y), "
                          "exponent = F(doubles.z), positive = F(doubles.w);"};
  Gpu gpu;
  check_cases<Operands>(
      gpu, setup, rows, operands,
      {
          EXPRESSION("sin(angle)", {std::sin(x.angle), x.sine_error()}),
          EXPRESSION("cos(angle)", {std::cos(x.angle), x.sine_error()}),
          EXPRESSION("tan(angle)", x.tan()),
          EXPRESSION("asin(unit)", x.within_ulps(std::asin(x.unit), x.atan_ulps())),
          EXPRESSION("acos(unit)", x.within_ulps(std::acos(x.unit), x.atan_ulps())),
          EXPRESSION("atan(exponent)", x.within_ulps(std::atan(x.exponent), x.atan_ulps())),
          EXPRESSION("atan(positive)", x.within_ulps(std::atan(x.positive), x.atan_ulps())),
          EXPRESSION("atan(angle, unit)", x.within_ulps(std::atan2(x.angle, x.unit), x.atan_ulps())),
          EXPRESSION("atan(exponent, angle)", x.within_ulps(std::atan2(x.exponent, x.angle), x.atan_ulps())),
          EXPRESSION("exp(exponent)", x.within_ulps(std::exp(x.exponent), x.exp_ulps(x.exponent))),
          EXPRESSION("exp2(exponent)", x.within_ulps(std::exp2(x.exponent), x.exp_ulps(x.exponent))),
          EXPRESSION("exp2(exponent * F(2))", x.within_ulps(std::exp2(2 * x.exponent), x.exp_ulps(2 * x.exponent))),
          EXPRESSION("log(positive)", {std::log(x.positive), x.log_error(x.positive, std::log(x.positive))}),
          EXPRESSION("log2(positive)", {std::log2(x.positive), x.log_error(x.positive, std::log2(x.positive))}),
          EXPRESSION("pow(positive, angle)", x.pow(x.positive, x.angle)),
          EXPRESSION("pow(positive, F(5))", x.pow(x.positive, 5)),
          EXPRESSION("pow(positive, F(0.5))", x.pow(x.positive, 0.5L)),
          EXPRESSION("inversesqrt(positive)", x.within_ulps(1 / std::sqrt(x.positive), 2)),
          EXPRESSION("radians(exponent)", x.within_ulps(x.exponent * x.format->round(kPi / 180), 0.5L)),
          EXPRESSION("degrees(angle)", x.within_ulps(x.angle * x.format->round(180 / kPi), 0.5L)),
          // These two are finite as far as their exact results are, although their formulas would overflow earlier.
          EXPRESSION("sinh(exponent)", x.within(std::sinh(x.exponent), x.hyperbolic_error(x.exponent))),
          EXPRESSION("cosh(exponent)", x.within(std::cosh(x.exponent), x.hyperbolic_error(x.exponent))),
          EXPRESSION("tanh(exponent)", {std::tanh(x.exponent), 8 * x.epsilon()}),
          EXPRESSION("asinh(exponent)", x.log_of_formula(std::asinh(x.exponent))),
          EXPRESSION("asinh(positive)", x.log_of_formula(std::asinh(x.positive))),
          EXPRESSION("acosh(positive)", x.positive >= 1 ? x.log_of_formula(std::acosh(x.positive)) : Expected()),
          EXPRESSION("atanh(unit)", x.log_of_formula(std::atanh(x.unit))),
      });
}

TEST_CASE("the elementary functions are finite up to the ends of their ranges, and take zeros and infinities") {
  const auto close_to = [](Real value) { return Expected(value, std::abs(value) * 3e-5L); };
  const std::vector<std::pair<std::string, Expected>> cases{
      {"sinh(89 * one)", close_to(2.2448064e38L)},
      {"sinh(-89 * one)", close_to(-2.2448064e38L)},
      {"cosh(-89.415 * one)", close_to(std::cosh(Real{89.415F}))},
      {"sinh(89.417 * one)", HUGE_VAL},
      {"cosh(infinity)", HUGE_VAL},
      {"cosh(zero)", 1.0},
      {"tanh(-infinity)", -1.0},
      {"exp(88.7228 * one)", close_to(std::exp(Real{88.7228F}))},
      {"exp(-87.336 * one)", close_to(std::exp(Real{-87.336F}))},
      {"exp2(127.99999 * one)", close_to(std::exp2(Real{127.99999F}))},
      {"exp2(-126 * one)", 0x1p-126},
      {"exp2(128 * one)", HUGE_VAL},
      {"exp(-infinity)", 0.0},
      {"log2(3.4e38 * one)", close_to(std::log2(Real{3.4e38F}))},
      {"log(one)", 0.0},
      {"log(zero)", -HUGE_VAL},
      {"log(infinity)", HUGE_VAL},
      {"pow(10 * one, 38 * one)", close_to(1e38L)},
      {"pow(zero, 2 * one)", 0.0},
      {"asinh(-3.4e38 * one)", close_to(std::asinh(Real{-3.4e38F}))},
      {"acosh(3.4e38 * one)", close_to(std::acosh(Real{3.4e38F}))},
      {"atan(3e38 * one, -3e38 * one)", close_to(0.75L * kPi)},
      {"atan(-infinity)", close_to(-kPi / 2)},
      {"asin(one)", close_to(kPi / 2)},
      {"acos(-one)", close_to(kPi)},
      {"cos(zero)", 1.0},
      {"sin(1.57079637 * one)", 1.0},
      {"sin(1e-20 * one)", close_to(1e-20L)},
      {"sin(30000 * one)", {std::sin(30000.0L), 3e-7L}},
      {"cos(30000 * one)", {std::cos(30000.0L), 3e-7L}},
      {"sin(1e30 * one)", {0, 1}},
      {"cos(1e30 * one)", {0, 1}},
      {"cos(-3e8 * one)", {0, 1}},
      {"tan(1.5707 * one)", close_to(std::tan(Real{1.5707F}))},
      {"mod(-9.25 * one, 4.0)", 2.75},
      {"smoothstep(0.0, 41.0, 41 * one)", 1.0},
      {"smoothstep(0.5, 41.5, 0.5 * one)", 0.0},
      {"smoothstep(1.0, 13.0, 4 * one)", close_to(0.15625L)},
      {"sinh(float16_t(11.75 * one))", {std::sinh(11.75L), 32}},
      {"length(f16vec2(30000, 40000) * float16_t(one))", {50000, 32}},
  };
  std::vector<std::string> expressions;
  expressions.reserve(cases.size());
  for (const auto& each : cases) expressions.push_back(each.first);
  Gpu gpu;
  check_expressions(
      gpu,
      {"", "vec3 floats = vec3(uint64BitsToDouble(row)); float zero = floats.x, one = floats.y, infinity = floats.z;"},
      {row_of_doubles(0, 1, HUGE_VAL)}, expressions,
      [&](size_t expression, size_t) { return cases[expression].second; });
}

}  // namespace scoria::test
