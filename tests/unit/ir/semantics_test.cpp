#include <limits>

#include "catch.h"
#include "compiler/ir/value.h"
#include "platform/simd/float_control.h"

namespace scoria::ir {
namespace {

uint64_t bits(const Value& value) { return value.constant_bits().value(); }

TEST_CASE("what C++ leaves undefined has one result") {
  CHECK(bits(U32(7) / U32(0)) == 7);
  CHECK(bits(U32(7) % U32(0)) == 0);
  CHECK(bits(I32(INT32_MIN) / I32(-1)) == 0x80000000);
  CHECK(bits(I64(INT64_MIN) % I64(-1)) == 0);
  CHECK(bits(U32(1) << U32(33)) == 2);
  CHECK(bits(I32(-8) >> I32(34)) == 0xFFFFFFFE);
  CHECK(bits(leading_zeros(U64(0))) == 64);
}

TEST_CASE("floats saturate into integers") {
  const F32 nan = std::numeric_limits<float>::quiet_NaN();
  CHECK(bits(F32(3e9).to<I32>()) == 0x7FFFFFFF);
  CHECK(bits(F32(3e9).to<U32>()) == 3000000000);
  CHECK(bits(F32(-1.5).to<U32>()) == 0);
  CHECK(bits(F64(1e30).to<U64>()) == UINT64_MAX);
  CHECK(bits(nan.to<I32>()) == 0);
  CHECK(bits(trunc_to_int(nan)) == 0x80000000);
  CHECK(bits(round_to_int(2.5F)) == 2);
  CHECK(bits(clamp(nan, 0.0F, 1.0F)) == 0);
}

TEST_CASE("halves round to nearest even") {
  CHECK(bits(pack_half(2049.0F)) == 0x6800);
  CHECK(bits(pack_half(2051.0F)) == 0x6802);
  CHECK(bits(pack_half(65520.0F)) == 0x7C00);
  CHECK(bits(unpack_half(0xFFFF0001)) == 0x33800000);
}

TEST_CASE("packed operations keep the halves apart") {
  CHECK(bits(apply(Op::Add16x2, U32(0x0001FFFF), U32(0x00010001))) == 0x00020000);
  CHECK(bits(apply(Op::AddSatU16x2, U32(0x7FFFFFF0), U32(0x00010020))) == 0x8000FFFF);
  CHECK(bits(apply(Op::MulRound16x2, U32(0x4000FFFD), U32(0x00034000))) == 0x0002FFFF);
  CHECK(bits(apply(Op::Dot16x2, U32(0xFFFF0002), U32(0x00050003))) == 1);
}

TEST_CASE("folding ignores the caller's floating-point mode, and leaves it") {
  const F32 tiny = bitcast<F32>(U32(2));
  const F32 half = 0.5F;
  const uint32_t usual = simd::read_float_control();
  const uint32_t flushing = usual | 0x8040;
  simd::write_float_control(flushing);
  const F32 product = tiny * half;
  const uint32_t after = simd::read_float_control();
  simd::write_float_control(usual);
  CHECK(bits(product) == 1);
  CHECK(after == flushing);
}

}  // namespace
}  // namespace scoria::ir
