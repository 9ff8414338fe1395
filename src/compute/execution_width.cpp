#include "compute/execution_width.h"

#include <algorithm>

#include "compute/code_traits.h"

namespace scoria::compute {
namespace {

using ir::Op;

// Larger code has enough to do side by side already, and would take twice as long to compile.
constexpr int64_t kMaxVectorInstructions = 500;

// Reports and waits go by subgroups, and what is done lane by lane gains nothing.
bool needs_narrow_code(const ir::Instruction& instruction) {
  const Op op = instruction.op;
  if (op == Op::Call || op == Op::Stop || op == Op::Yield || op == Op::Invoke) return true;
  return ir::is_access(op) && instruction.varying && instruction.access().run == 1;
}

}  // namespace

uint32_t choose_lanes(const spirv::Shader& shader, const ir::Program& program) {
  const uint32_t lanes = shader.lanes();
  const std::array<uint32_t, 3>& size = shader.reflection().modes.workgroup_size;
  const std::vector<ir::Instruction>& code = program.function.code;
  const bool pairs = 2 * lanes == ir::kMaxLanes && size[0] * size[1] * size[2] % ir::kMaxLanes == 0 &&
                     !shader.reflection().can_tell_subgroups() && CodeTraits(program).has_loops &&
                     std::ranges::none_of(code, needs_narrow_code) &&
                     std::ranges::count(code, true, &ir::Instruction::varying) <= kMaxVectorInstructions;
  return pairs ? ir::kMaxLanes : lanes;
}

}  // namespace scoria::compute
