#pragma once

#include <string>

#include "compiler/ir/program.h"

namespace scoria::ir {

// One instruction a line, indented by nesting. Varying types are written in angle brackets.
std::string print(const Function& function);
std::string print(const Program& program);

}  // namespace scoria::ir
