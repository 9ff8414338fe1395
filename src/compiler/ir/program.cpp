#include "compiler/ir/program.h"

#include <algorithm>
#include <utility>

#include "base/settings.h"
#include "compiler/ir/passes/linkage.h"
#include "compiler/ir/passes/passes.h"
#include "compiler/ir/passes/state_layout.h"
#include "compiler/ir/printer.h"
#include "compiler/ir/verifier.h"

namespace scoria::ir {
namespace {

// Each round unrolls one more level of nested loops.
constexpr uint32_t kMaxRounds = 6;

Function optimize_function(Function scalar) {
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

// Whether other subgroups may run on the thread before one has ended.
bool can_be_left(const Function& routine) {
  const auto yields = [](const Function& function) { return function.contains(Op::Yield); };
  return routine.contains(Op::Suspend) || yields(routine) ||
         (routine.callees && std::ranges::any_of(*routine.callees, yields));
}

// `callees` has all that the function calls.
Program lower_function(const Function& optimized, const Signature& signature, const Linkage& linkage,
                       std::span<const Program> callees, bool interleaves, const Subgroups& subgroups = {}) {
  Program program;
  program.yields = std::ranges::any_of(optimized.code, [&](const Instruction& instruction) {
    return instruction.op == Op::Yield || (instruction.op == Op::Invoke && callees[instruction.imm].yields);
  });
  Function function = merge_accesses(vectorize(optimized, signature, linkage));
  program.runs_all_subgroups = loop_over_subgroups(function, subgroups);
  function = lower_counts(std::move(function), std::min(subgroups.counted_lanes, optimized.lanes));
  function = lower_logs(std::move(function), !interleaves);
  if (program.yields) function = cache_arguments(function);
  program.function = pipeline_loops(advance_addresses(hoist_invariants(remove_dead_code(function))));
  if (std::exchange(program.function.callees, nullptr)) program.function.scratch_bytes += linkage.size_bytes;
  verify_vectorized(program.function);
  program.state = lay_out_state(program.function);
  return program;
}

Hash128 hash_function(const Function& function, Hash128 hash) {
  static_assert(std::has_unique_object_representations_v<Instruction>);
  std::vector<uint64_t> rest = {function.lanes, function.scratch_bytes};
  for (const Variable& variable : function.variables) {
    rest.push_back(uint64_t{variable.length} << 32 | static_cast<uint32_t>(variable.type) << 2 |
                   (variable.varying ? 2U : 0U) | (variable.is_array ? 1U : 0U));
  }
  rest.insert(rest.end(), function.lane_constants.begin(), function.lane_constants.end());
  hash = hash128(function.code.data(), function.code.size() * sizeof(Instruction), hash);
  hash = hash128(function.operand_pool.data(), function.operand_pool.size() * sizeof(Id), hash);
  hash = hash128(function.data.data(), function.data.size(), hash);
  return hash128(rest.data(), rest.size() * sizeof(uint64_t), hash);
}

}  // namespace

uint64_t Program::instruction_count() const {
  uint64_t count = function.size();
  for (const Program& callee : callees) count += callee.function.size();
  return count;
}

Function optimize(Function scalar) {
  if (scalar.contains(Op::Define)) {
    // Matrices and other arrays that only constants index can then be passed as scalars.
    split_arrays(scalar);
    scalar = outline_functions(scalar);
  }
  if (scalar.callees) {
    std::vector<Function> callees;
    for (const Function& callee : *scalar.callees) callees.push_back(optimize_function(callee));
    scalar.callees = std::make_shared<const std::vector<Function>>(std::move(callees));
  }
  return optimize_function(std::move(scalar));
}

Program lower(const Function& optimized, const Subgroups& subgroups) {
  const Linkage linkage = find_linkage(optimized);
  const Function empty{.lanes = optimized.lanes};
  const bool interleaves = can_be_left(optimized);
  std::vector<Program> callees;
  for (const Signature& signature : linkage.callees) {
    // All its calls may have been folded away.
    const Function& callee = signature.is_called ? (*optimized.callees)[callees.size()] : empty;
    callees.push_back(lower_function(callee, signature, linkage, callees, interleaves));
  }
  Program program = lower_function(optimized, linkage.routine, linkage, callees, interleaves, subgroups);
  for (Program& callee : callees) append_frame(program.state, callee.state);
  program.callees = std::move(callees);
  if (!settings().dump_folder.empty()) program.scalar_text = print(optimized);
  return program;
}

Program prepare(Function scalar) { return lower(optimize(std::move(scalar))); }

Hash128 fingerprint(const Program& program) {
  Hash128 hash = hash_function(program.function, {});
  for (const Program& callee : program.callees) hash = hash_function(callee.function, hash);
  return hash;
}

}  // namespace scoria::ir
