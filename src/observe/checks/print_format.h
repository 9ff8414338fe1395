#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "runtime/probe.h"

namespace scoria::observe {

// The text of one execution of a Print, without a line break at its end. `values` has the bits of each scalar of its
// arguments. What is no known conversion, or has no argument, stays as it is written.
std::string format_print(const runtime::Probe& print, std::span<const uint64_t> values);

}  // namespace scoria::observe
