#include "interp/step.h"
#include "ir/semantics.h"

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
