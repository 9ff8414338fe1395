#include "compiler/texture/srgb.h"

#include <array>
#include <cmath>
#include <cstddef>

namespace scoria::texture {
namespace {

using ir::F32;

constexpr float kLinearSlope = 12.92F;
constexpr float kEncodedKnee = 0.04045F;
constexpr float kLinearKnee = 0.0031308F;

// Minimax fits to the curved part, lowest power first. The one for encoding takes the square root of its argument.
constexpr std::array kDecode = {0.000876582355, 0.0343425096, 0.499800012,  0.76422154,
                                -0.524510609,   0.306584552,  -0.0813145861};
constexpr std::array kQuickDecode = {0.00107882837, 0.0276304081, 0.565360879, 0.51582158, -0.109891695};
constexpr std::array kEncode = {-0.0421548884, 1.57304712, -1.87853338, 3.81253878,
                                -4.83382378,   3.26108934, -0.892163181};

// The polynomial of x / full_scale. Its constant term takes up the rounding errors, so that full scale gives 1.
template <size_t kCount>
F32 evaluate(const std::array<double, kCount>& coefficients, const F32& x, float full_scale = 1) {
  const auto scaled = [&](size_t power) {
    double coefficient = coefficients[power];
    for (size_t i = 0; i < power; ++i) coefficient /= full_scale;
    return static_cast<float>(coefficient);
  };
  float at_full_scale = scaled(kCount - 1);
  F32 sum = at_full_scale;
  for (size_t power = kCount - 2; power > 0; --power) {
    sum = fma(sum, x, F32(scaled(power)));
    at_full_scale = std::fma(at_full_scale, full_scale, scaled(power));
  }
  return fma(sum, x, F32(std::fma(-at_full_scale, full_scale, 1.0F)));
}

}  // namespace

F32 srgb_to_linear(const F32& encoded) {
  return select(encoded <= kEncodedKnee, encoded * (1 / kLinearSlope), evaluate(kDecode, encoded));
}

F32 srgb_byte_to_linear(const F32& byte) {
  constexpr float kFullScale = 255;
  return select(byte <= kEncodedKnee * kFullScale, byte * (1 / (kLinearSlope * kFullScale)),
                evaluate(kQuickDecode, byte, kFullScale));
}

// The straight part all the way, plus a quartic in the distance past the knee. The fit allows for each truncation.
ir::U32 srgb_pair_to_linear(const ir::U32& bytes) {
  using ir::Op;
  const auto both = [](uint32_t half) { return ir::U32(half * 0x10001); };
  const auto times = [](const ir::Value& a, const ir::Value& b) { return ir::apply(Op::MulHiU16x2, a, b); };
  const ir::Value past_knee = ir::apply(Op::SubSatU16x2, bytes, both(2762));
  const ir::Value inner = ir::apply(Op::Sub16x2, both(15910), times(past_knee, both(3472)));
  const ir::Value factor = ir::apply(Op::Add16x2, both(20168), times(past_knee, inner));
  return ir::U32(ir::apply(Op::Add16x2, times(bytes, both(2503)), times(times(past_knee, past_knee), factor)));
}

F32 linear_to_srgb(const F32& linear) {
  return select(linear <= kLinearKnee, linear * kLinearSlope, evaluate(kEncode, sqrt(linear)));
}

}  // namespace scoria::texture
