#include "compiler/ir/evaluate.h"

#include "base/assert.h"
#include "compiler/ir/semantics.h"
#include "platform/simd/float_control.h"

namespace scoria::ir {
namespace {

template <typename T>
using BitsOf = std::conditional_t<sizeof(T) == 8, uint64_t, uint32_t>;

template <typename T>
T from_bits(uint64_t bits) {
  return std::bit_cast<T>(static_cast<BitsOf<T>>(bits));
}

template <typename Kernel>
struct OnBits {
  static uint64_t run(uint64_t a, uint64_t b, uint64_t c) {
    using Rest = typename Kernel::Rest;
    return std::bit_cast<BitsOf<typename Kernel::Out>>(
        Kernel::compute(from_bits<typename Kernel::First>(a), from_bits<Rest>(b), from_bits<Rest>(c)));
  }
  static constexpr auto value = &run;
};

// The atomic minimum or maximum of two floats.
uint64_t float_min_or_max(Type type, uint64_t old, uint64_t value, bool is_min) {
  const auto holds = [&](Op op, uint64_t a, uint64_t b) { return evaluate(op, Type::Bool, type, a, b) != 0; };
  if (holds(Op::FNe, value, value)) return old;
  if (holds(Op::FNe, old, old)) return value;
  // Equal numbers differ at most in the sign of zero.
  if (holds(Op::FEq, old, value)) return is_min ? old | value : old & value;
  return holds(Op::FLt, old, value) == is_min ? old : value;
}

}  // namespace

uint64_t evaluate(Op op, Type out, Type in, uint64_t a, uint64_t b, uint64_t c) {
  SCORIA_ASSERT(is_arithmetic(op));
  const auto run = semantics::find_kernel<OnBits>(op, out, in);
  if (!is_float(out) && !is_float(in)) return run(a, b, c);
  const simd::FloatControl callers_mode = simd::read_float_control();
  simd::write_float_control(simd::kDefaultFloatControl);
  const uint64_t result = run(a, b, c);
  simd::write_float_control(callers_mode);
  return result;
}

uint64_t evaluate_atomic(AtomicOp op, Type type, uint64_t old, uint64_t value, uint64_t comparand) {
  const auto combine = [&](Op arithmetic) { return evaluate(arithmetic, type, type, old, value); };
  switch (op) {
    case AtomicOp::Add: return (old + value) & all_bits(type);
    case AtomicOp::And: return old & value;
    case AtomicOp::Or: return old | value;
    case AtomicOp::Xor: return old ^ value;
    case AtomicOp::MinU: return combine(Op::MinU);
    case AtomicOp::MinS: return combine(Op::MinS);
    case AtomicOp::MaxU: return combine(Op::MaxU);
    case AtomicOp::MaxS: return combine(Op::MaxS);
    case AtomicOp::Exchange: return value;
    case AtomicOp::CompareExchange: return old == comparand ? value : old;
    case AtomicOp::FAdd: return combine(Op::FAdd);
    case AtomicOp::FMin: return float_min_or_max(type, old, value, true);
    case AtomicOp::FMax: return float_min_or_max(type, old, value, false);
  }
  return old;
}

}  // namespace scoria::ir
