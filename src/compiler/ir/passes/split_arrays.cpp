// An array that only constants index becomes one variable for each element used, which simplify.cpp can then remove.
//
//   Before                    After
//   set $0 %1, 0              set $1 %1
//   set $0 %2, 3              set $2 %2
//   %3 = get $0 3             %3 = get $2

#include <algorithm>
#include <unordered_map>

#include "compiler/ir/passes/passes.h"

namespace scoria::ir {
namespace {

// The index of an access to an array, or kNoId for any other instruction.
Id element_of(const Function& function, Id id) {
  const Instruction& instruction = function[id];
  if (instruction.op != Op::Get && instruction.op != Op::Set) return kNoId;
  return function.variables[instruction.imm].is_array ? function.operands(id).back() : kNoId;
}

}  // namespace

bool split_arrays(Function& function) {
  if (std::ranges::none_of(function.variables, &Variable::is_array)) return false;
  std::vector<bool> is_indexed_freely(function.variables.size());
  for (Id id = 0; id < function.size(); ++id) {
    const Id element = element_of(function, id);
    if (element != kNoId && function[element].op != Op::Const) is_indexed_freely[function[id].imm] = true;
  }

  std::unordered_map<uint64_t, uint32_t> variable_of_element;
  for (Id id = 0; id < function.size(); ++id) {
    const Id element = element_of(function, id);
    Instruction& access = function.code[id];
    if (element == kNoId || is_indexed_freely[access.imm]) continue;
    const Variable array = function.variables[access.imm];
    const uint64_t key = access.imm << 32 | std::min<uint64_t>(function[element].imm, array.length - 1);
    const auto [entry, is_new] = variable_of_element.try_emplace(key, function.variables.size());
    if (is_new) function.variables.push_back({.type = array.type});
    access.imm = entry->second;
    --access.operand_count;
  }
  return !variable_of_element.empty();
}

}  // namespace scoria::ir
