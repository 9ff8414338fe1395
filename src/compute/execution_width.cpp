#include "compute/execution_width.h"

#include <algorithm>

#include "compute/code_traits.h"

namespace scoria::compute {
namespace {

using ir::Op;

// Larger code has enough to do side by side already, and would take twice as long to compile.
constexpr int64_t kMaxVectorInstructions = 500;

bool can_tell_subgroups(const spirv::Reflection& shader) {
  return shader.uses_subgroup_operations || shader.reads_lane_built_ins ||
         shader.input_words(spirv::BuiltIn::SubgroupId) != 0 || shader.input_words(spirv::BuiltIn::NumSubgroups) != 0;
}

// Reports and waits go by subgroups, and what is done lane by lane gains nothing.
bool needs_narrow_code(const ir::Instruction& instruction) {
  const Op op = instruction.op;
  if (op == Op::Call || op == Op::Stop || op == Op::Yield || op == Op::Invoke) return true;
  return ir::is_access(op) && instruction.varying && instruction.access().run == 1;
}

}  // namespace

uint32_t choose_lanes(const spirv::Shader& shader, const ir::Program& program) {
  const uint32_t lanes = shader.subgroup_size();
  const std::array<uint32_t, 3>& size = shader.reflection().modes.workgroup_size;
  const std::vector<ir::Instruction>& code = program.function.code;
  const bool pairs = 2 * lanes == ir::kMaxLanes && size[0] * size[1] * size[2] % ir::kMaxLanes == 0 &&
                     !can_tell_subgroups(shader.reflection()) && CodeTraits(program).has_loops &&
                     std::ranges::none_of(code, needs_narrow_code) &&
                     std::ranges::count(code, true, &ir::Instruction::varying) <= kMaxVectorInstructions;
  return pairs ? ir::kMaxLanes : lanes;
}

}  // namespace scoria::compute
