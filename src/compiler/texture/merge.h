#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "base/function_ref.h"
#include "compiler/ir/builder.h"
#include "compiler/texture/texel.h"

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

// Holds a texel that is computed inside a condition or a loop. Each component's variable is made when it is first set.
class TexelVariable {
 public:
  explicit TexelVariable(ir::Builder& builder) : builder_(builder) {}

  void set(const Texel& texel) {
    for (size_t index = 0; index < texel.size(); ++index) {
      if (!texel[index].is_set()) continue;
      if (!variables_[index]) variables_[index] = builder_.add_variable(texel[index].type());
      builder_.set(*variables_[index], texel[index]);
    }
  }

  Texel get() const {
    Texel texel;
    for (size_t index = 0; index < texel.size(); ++index) {
      if (variables_[index]) texel[index] = builder_.get(*variables_[index]);
    }
    return texel;
  }

 private:
  ir::Builder& builder_;
  std::array<std::optional<uint32_t>, 4> variables_;
};

// The texel that one of two arms computes.
inline Texel choose_texel(ir::Builder& builder, const ir::Bool& condition, FunctionRef<Texel()> if_true,
                          FunctionRef<Texel()> if_false) {
  TexelVariable result(builder);
  builder.when(condition, [&] { result.set(if_true()); }, [&] { result.set(if_false()); });
  return result.get();
}

}  // namespace scoria::texture
