#include "compiler/interp/step.h"
#include "compiler/ir/semantics.h"
#include "platform/simd/half_float.h"

namespace scoria::interp {
namespace {

template <typename Kernel, uint32_t kCount>
void compute_lanes(typename Kernel::Out* __restrict out, const typename Kernel::First* __restrict a,
                   const typename Kernel::Rest* __restrict b, const typename Kernel::Rest* __restrict c) {
  for (uint32_t lane = 0; lane < kCount; ++lane) {
    out[lane] =
        Kernel::compute(a[lane], Kernel::kOperandCount > 1 ? b[lane] : 0, Kernel::kOperandCount > 2 ? c[lane] : 0);
  }
}

// Compilers do not vectorise the conversions of 16-bit floats.
static_assert(kChunkLanes == 8);

template <>
void compute_lanes<ir::semantics::Kernel<ir::Op::PackHalf, uint32_t, float>, kChunkLanes>(uint32_t* out, const float* a,
                                                                                          const float*, const float*) {
  simd::floats_to_halves8(out, a);
}

template <>
void compute_lanes<ir::semantics::Kernel<ir::Op::UnpackHalf, float, uint32_t>, kChunkLanes>(float* out,
                                                                                            const uint32_t* a,
                                                                                            const uint32_t*,
                                                                                            const uint32_t*) {
  simd::halves_to_floats8(out, a);
}

template <>
void compute_lanes<ir::semantics::Kernel<ir::Op::UnpackHighHalf, float, uint32_t>, kChunkLanes>(float* out,
                                                                                                const uint32_t* a,
                                                                                                const uint32_t*,
                                                                                                const uint32_t*) {
  uint32_t halves[kChunkLanes];
  for (uint32_t lane = 0; lane < kChunkLanes; ++lane) halves[lane] = a[lane] >> 16;
  simd::halves_to_floats8(out, halves);
}

template <typename Kernel, bool kVarying>
const Step* compute(const Step* step, Machine& machine) {
  using Rest = typename Kernel::Rest;
  auto* out = machine.out<typename Kernel::Out>(step->result);
  const auto* a = machine.in<typename Kernel::First>(step->operands[0]);
  const auto* b = machine.in<Rest>(step->operands[Kernel::kOperandCount > 1 ? 1 : 0]);
  const auto* c = machine.in<Rest>(step->operands[Kernel::kOperandCount > 2 ? 2 : 0]);
  if constexpr (kVarying) {
    const size_t lanes = machine.lanes;
#pragma GCC unroll 1
    for (size_t lane = 0; lane != lanes; lane += kChunkLanes) {
      compute_lanes<Kernel, kChunkLanes>(out + lane, a + lane, b + lane, c + lane);
    }
  } else {
    compute_lanes<Kernel, 1>(out, a, b, c);
  }
  return step + 1;
}

template <typename Kernel>
struct Uniform {
  static constexpr Handler value = &compute<Kernel, false>;
};

template <typename Kernel>
struct Varying {
  static constexpr Handler value = &compute<Kernel, true>;
};

}  // namespace

Handler arithmetic_handler(const ir::Function& function, ir::Id id) {
  const ir::Instruction& instruction = function[id];
  const ir::Type in = function[function.operand(id, 0)].type;
  return instruction.varying ? ir::semantics::find_kernel<Varying>(instruction.op, instruction.type, in)
                             : ir::semantics::find_kernel<Uniform>(instruction.op, instruction.type, in);
}

}  // namespace scoria::interp
