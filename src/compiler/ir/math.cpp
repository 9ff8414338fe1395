#include "compiler/ir/math.h"

#include <bit>
#include <cmath>
#include <initializer_list>
#include <limits>
#include <numbers>

// The polynomials are minimax fits over the range that each comment gives.
namespace scoria::ir {
namespace {

constexpr float kInfinity = std::numeric_limits<float>::infinity();
constexpr float kNan = std::numeric_limits<float>::quiet_NaN();
constexpr float kPi = std::numbers::pi_v<float>;
constexpr float kLn2 = std::numbers::ln2_v<float>;
constexpr float kLog2E = std::numbers::log2e_v<float>;
constexpr uint32_t kSignBit = 0x80000000;
constexpr int kFractionBits = 23;
// Floats of this size are whole numbers. Adding it to a small float rounds that to an integer, which can then be read
// from the low bits of the sum.
constexpr float kRounder = 0x1.8p23F;

// By Horner's rule. The constant term comes first.
F32 polynomial(const F32& x, std::initializer_list<float> coefficients) {
  const float* coefficient = coefficients.end() - 1;
  F32 sum = *coefficient;
  while (coefficient != coefficients.begin()) sum = fma(sum, x, *--coefficient);
  return sum;
}

// As two polynomials in x^2, which the processor works on at the same time: one more operation, and half the wait.
F32 split_polynomial(const F32& x, std::initializer_list<float> even, std::initializer_list<float> odd) {
  const F32 square = x * x;
  return fma(polynomial(square, odd), x, polynomial(square, even));
}

// x + c0 x^3 + c1 x^5 + ...
F32 odd_series(const F32& x, std::initializer_list<float> coefficients) {
  const F32 square = x * x;
  return fma(square * x, polynomial(square, coefficients), x);
}

// Clamps, but keeps NaN.
F32 limit(const F32& x, float low, float high) { return min(F32(high), max(F32(low), x)); }

F32 flip_sign(const F32& x, const U32& sign_bit) { return bitcast<F32>(bitcast<U32>(x) ^ sign_bit); }

// The magnitude of the first with the sign of the second.
F32 copy_sign(const F32& magnitude, const F32& sign) {
  return flip_sign(abs(magnitude), bitcast<U32>(sign) & kSignBit);
}

// An angle, less a number of half turns that brings it between -pi/2 and pi/2. Each of them flips the sign.
struct ReducedAngle {
  F32 rest;
  U32 sign_bit;
};

// Pi is subtracted in two parts, its nearest float and the remainder, to keep the difference accurate.
F32 subtract_half_turns(const F32& radians, const F32& half_turns) {
  constexpr auto kPiRemainder = static_cast<float>(std::numbers::pi - kPi);
  return fma(half_turns, -kPiRemainder, fma(half_turns, -kPi, radians));
}

// The sine and cosine of one angle share this.
ReducedAngle reduce(const F32& radians) {
  const F32 rounded = fma(radians, 1 / kPi, kRounder);
  return {subtract_half_turns(radians, rounded - kRounder), bitcast<U32>(rounded) << 31};
}

F32 reduced_sine(const ReducedAngle& angle) {
  const F32 square = angle.rest * angle.rest;
  const F32 x = flip_sign(angle.rest, angle.sign_bit);
  // In two halves, for a shorter wait. Both overflow upwards, so no finite angle gives NaN.
  const F32 series = fma(polynomial(square, {-0.000198066153F, 2.6012e-06F}), square * square,
                         polynomial(square, {-0.166666571F, 0.00833301729F}));
  // Fitted to reach 1 at pi/2. The clamp also keeps the result in range for angles too large to reduce accurately.
  return limit(fma(square * x, series, x), -1, 1);
}

// 2^(x + shift). Adding the shift to the exponent field, and not to x, loses no bits of x.
F32 scaled_exp2(const F32& x, float shift) {
  const float bias = 127 + shift;
  // At the two ends the exponent field is 0 and 255, which make the scale 0 and infinity.
  const F32 limited = limit(x, -bias, 255 - bias);
  const F32 whole = floor(limited);
  const F32 scale = bitcast<F32>(bitcast<U32>(whole + (kRounder + bias)) << kFractionBits);
  // 2^f for f from 0 to 1.
  return scale *
         polynomial(limited - whole, {1, 0.693151312F, 0.240164448F, 0.0557999187F, 0.00901702477F, 0.00186713201F});
}

// exp(x) / 2, which is finite up to x = 89.41, where exp(x) itself overflows at 88.72.
F32 half_exp(const F32& x) { return scaled_exp2(x * kLog2E, -1); }

// By repeated squaring.
F32 whole_power(F32 base, uint32_t exponent) {
  F32 result;
  for (; exponent != 0; exponent /= 2, base = base * base) {
    if (exponent % 2 != 0) result = result.is_set() ? result * base : base;
  }
  return result.is_set() ? result : F32(1);
}

// Above this, sqrt(x * x + 1) and sqrt(x * x - 1) round to x. Using x directly avoids the overflow of x * x.
constexpr float kLargeForSquaring = 0x1p30F;

// log(x + sqrt(x * x + addend)), which for a large x is log(x) + log(2).
F32 log_of_sum_with_root(const F32& x, float addend) {
  const Bool is_large = x > kLargeForSquaring;
  return log(select(is_large, x, x + sqrt(fma(x, x, addend)))) + select(is_large, F32(kLn2), F32(0));
}

// Below this, the formulas of the odd hyperbolic functions lose bits to cancellation, so their Taylor series are used.
constexpr float kSmallForSeries = 0.125F;

// An odd function, given its value at |x| and its series near zero.
F32 odd_function(const F32& x, const F32& of_magnitude, std::initializer_list<float> series) {
  return copy_sign(select(abs(x) < kSmallForSeries, odd_series(x, series), of_magnitude), x);
}

}  // namespace

F32 exp2(const F32& x) { return scaled_exp2(x, 0); }

F32 exp(const F32& x) { return exp2(x * kLog2E); }

// A positive normal number is split as 2^exponent * (1 + excess), with 1 + excess between sqrt(1/2) and sqrt(2). For
// any other the excess is still finite, so the result can take the place of the exponent.
F32 log2(const F32& x) {
  constexpr auto kRootHalf = std::bit_cast<int32_t>(std::numbers::sqrt2_v<float> / 2);
  const I32 bits = bitcast<I32>(x);
  const I32 exponent = (bits - kRootHalf) >> kFractionBits;
  const F32 excess = bitcast<F32>(bits - (exponent << kFractionBits)) - 1;
  // log2(1 + e) / e for e from sqrt(1/2) - 1 to sqrt(2) - 1.
  const F32 higher = split_polynomial(excess, {-0.721357151F, -0.360087126F, -0.250070543F, -0.14573581F},
                                      {0.480939424F, 0.286707976F, 0.236886971F});
  const F32 unless_small = select(x < kInfinity, exponent.to<F32>(), x);
  const F32 whole =
      select(x < std::numeric_limits<float>::min(), select(x < 0, F32(kNan), F32(-kInfinity)), unless_small);
  return fma(excess, fma(excess, higher, 1.44269477F), whole);
}

F32 log(const F32& x) { return log2(x) * kLn2; }

F32 pow(const F32& base, const F32& exponent) {
  constexpr float kMaxMultipliedOut = 128;
  if (const auto bits = exponent.constant_bits()) {
    const auto known = std::bit_cast<float>(static_cast<uint32_t>(*bits));
    if (known == 0.5F) return sqrt(base);
    if (known >= 0 && known <= kMaxMultipliedOut && known == std::trunc(known)) {
      return whole_power(base, static_cast<uint32_t>(known));
    }
  }
  return exp2(exponent * log2(base));
}

F32 sin(const F32& radians) { return reduced_sine(reduce(radians)); }

F32 cos(const F32& radians) {
  const ReducedAngle angle = reduce(radians);
  // For -pi/2 to pi/2. It is above -1 everywhere, so one bound is enough for angles too large to reduce accurately.
  const F32 series =
      polynomial(angle.rest * angle.rest, {1, -0.499999255F, 0.0416637883F, -0.00138542918F, 2.3155204e-05F});
  return flip_sign(min(F32(1), series), angle.sign_bit);
}

// Near its zeros cos() has only absolute accuracy, so the divisor is the sine a quarter turn further on.
F32 tan(const F32& radians) {
  const F32 rounded = fma(radians, 1 / kPi, 0.5F) + kRounder;
  const ReducedAngle shifted{subtract_half_turns(radians, rounded - kRounder - 0.5F), bitcast<U32>(rounded) << 31};
  return sin(radians) / reduced_sine(shifted);
}

F32 atan2(const F32& y, const F32& x) {
  const Bool is_steep = abs(y) > abs(x);
  const F32 less = select(is_steep, abs(x), abs(y));
  const F32 greater = select(is_steep, abs(y), abs(x));
  // 0 / 0 and infinity / infinity would be NaN.
  const F32 ratio = select(less == greater, select(less == 0, F32(0), F32(1)), less / greater);
  // atan(r) for r from 0 to 1. The other seven octants follow by symmetry.
  F32 angle =
      odd_series(ratio, {-0.333284915F, 0.198978666F, -0.13544543F, 0.0848403423F, -0.0377960631F, 0.00810613924F});
  angle = select(is_steep, kPi / 2 - angle, angle);
  return copy_sign(select(bitcast<I32>(x) < 0, kPi - angle, angle), y);
}

F32 atan(const F32& x) { return atan2(x, 1); }
F32 asin(const F32& x) { return atan2(x, sqrt(fma(-x, x, 1))); }
F32 acos(const F32& x) { return atan2(sqrt(fma(-x, x, 1)), x); }

F32 sinh(const F32& x) {
  const F32 half = half_exp(abs(x));
  return odd_function(x, half - 0.25F / half, {1.0F / 6, 1.0F / 120});
}

F32 cosh(const F32& x) {
  const F32 half = half_exp(abs(x));
  return half + 0.25F / half;
}

F32 tanh(const F32& x) {
  return odd_function(x, 1 - 2 / (exp2(abs(x) * (2 * kLog2E)) + 1), {-1.0F / 3, 2.0F / 15, -17.0F / 315});
}

F32 asinh(const F32& x) {
  return odd_function(x, log_of_sum_with_root(abs(x), 1), {-1.0F / 6, 3.0F / 40, -15.0F / 336});
}

F32 acosh(const F32& x) { return select(x < 1, F32(kNan), log_of_sum_with_root(x, -1)); }

F32 atanh(const F32& x) {
  return odd_function(x, log2((1 + abs(x)) / (1 - abs(x))) * (kLn2 / 2), {1.0F / 3, 1.0F / 5, 1.0F / 7});
}

}  // namespace scoria::ir
