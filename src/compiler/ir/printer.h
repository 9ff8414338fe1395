#pragma once

#include <string>

#include "compiler/ir/function.h"

namespace scoria::ir {

// One instruction a line, indented by nesting. Varying types are written in angle brackets.
std::string print(const Function& function);

}  // namespace scoria::ir
