#pragma once

#include <span>
#include <vector>

#include "base/function_ref.h"
#include "compiler/ir/builder.h"

namespace scoria::texture {

// Where the condition holds, `compute` runs on a copy of the values, and what it leaves replaces them. Values that are
// unset, or that it leaves alone, stay what they were.
inline void replace_when(ir::Builder& builder, const ir::Bool& condition, std::span<ir::Value> values,
                         FunctionRef<void(std::span<ir::Value>)> compute) {
  std::vector<uint32_t> variables(values.size());
  for (size_t i = 0; i < values.size(); ++i) {
    if (!values[i].is_set()) continue;
    variables[i] = builder.add_variable(values[i].type());
    builder.set(variables[i], values[i]);
  }
  std::vector<ir::Value> fresh(values.begin(), values.end());
  builder.when(condition, [&] {
    compute(fresh);
    for (size_t i = 0; i < values.size(); ++i) {
      if (!fresh[i].same_as(values[i])) builder.set(variables[i], fresh[i]);
    }
  });
  for (size_t i = 0; i < values.size(); ++i) {
    if (!fresh[i].same_as(values[i])) values[i] = builder.get(variables[i]);
  }
}

}  // namespace scoria::texture
