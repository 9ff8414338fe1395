#pragma once

#include <string>
#include <string_view>

namespace scoria::jit {

// Turns an ELF object with one function into code that runs at any multiple of 64: the function, then its constants.
// Throws if the object needs anything from outside.
std::string link_object(std::string_view object);

}  // namespace scoria::jit
