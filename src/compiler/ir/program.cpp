#include "compiler/ir/program.h"

#include <algorithm>
#include <utility>

#include "base/settings.h"
#include "compiler/ir/passes/passes.h"
#include "compiler/ir/passes/state_layout.h"
#include "compiler/ir/printer.h"
#include "compiler/ir/verifier.h"

namespace scoria::ir {
namespace {

// Each round unrolls one more level of nested loops.
constexpr uint32_t kMaxRounds = 6;

}  // namespace

Function optimize(Function scalar) {
  Function function = close_scopes(std::exchange(scalar, {}));
  split_arrays(function);
  for (uint32_t round = 1;; ++round) {
    const Simplified simplified = simplify(function);
    function = remove_dead_code(simplified.function);
    if (round == kMaxRounds) return function;
    const bool has_split = split_arrays(function);
    if (!has_split && !simplified.worth_repeating) return function;
  }
}

Program lower(const Function& optimized) {
  Program program;
  program.function = hoist_invariants(remove_dead_code(cache_arguments(lower_counts(vectorize(optimized)))));
  verify_vectorized(program.function);
  program.state = lay_out_state(program.function);
  if (!settings().dump_folder.empty()) program.scalar_text = print(optimized);
  program.yields = std::ranges::count(program.function.code, Op::Yield, &Instruction::op) != 0;
  return program;
}

Program prepare(Function scalar) { return lower(optimize(std::move(scalar))); }

Hash128 fingerprint(const Program& program) {
  const Function& function = program.function;
  static_assert(std::has_unique_object_representations_v<Instruction>);
  std::vector<uint64_t> rest = {function.lanes, function.scratch_bytes};
  for (const Variable& variable : function.variables) {
    rest.push_back(uint64_t{variable.length} << 32 | static_cast<uint32_t>(variable.type) << 2 |
                   (variable.varying ? 2U : 0U) | (variable.is_array ? 1U : 0U));
  }
  rest.insert(rest.end(), function.lane_constants.begin(), function.lane_constants.end());
  Hash128 hash = hash128(function.code.data(), function.code.size() * sizeof(Instruction));
  hash = hash128(function.operand_pool.data(), function.operand_pool.size() * sizeof(Id), hash);
  hash = hash128(function.data.data(), function.data.size(), hash);
  return hash128(rest.data(), rest.size() * sizeof(uint64_t), hash);
}

}  // namespace scoria::ir
