#pragma once

#include <array>
#include <cstdint>
#include <string>

#include "runtime/shader_info.h"

namespace scoria::observe {

// Tells the invocations of one stage apart, and sorts them. Coordinates are the bits of floats.
//
//   vertex                          view, draw, instance, vertex
//   tessellation control, geometry  view, 0, primitive, invocation
//   tessellation evaluation         view, primitive, v, u
//   fragment                        view, layer, y, x
//   compute                         the workgroup's z, y and x, and the local index
using Invocation = std::array<uint32_t, 4>;

// The shader must have probes.
std::string describe_invocation(const runtime::ShaderInfo& shader, const Invocation& invocation);

}  // namespace scoria::observe
