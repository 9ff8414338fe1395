#pragma once

#include "compiler/ir/value.h"

// Elementary functions, written as IR so that every back end and host gives the same bits. Each is at least as precise
// as Vulkan asks of the GLSL.std.450 instruction of that name, and handles zeros, infinities and NaN as C does.
// A result overflows only where the exact one does, within that precision. As Vulkan allows without DenormPreserve,
// exp, exp2 and pow flush a denormal result to zero, and log, log2 and pow take a denormal argument as zero.
namespace scoria::ir {

F32 exp2(const F32& x);
F32 exp(const F32& x);
F32 log2(const F32& x);
F32 log(const F32& x);
// exp2(exponent * log2(base)), unless the exponent is a small constant that can be multiplied out.
F32 pow(const F32& base, const F32& exponent);

F32 sin(const F32& radians);
F32 cos(const F32& radians);
F32 tan(const F32& radians);
F32 asin(const F32& x);
F32 acos(const F32& x);
F32 atan(const F32& x);
F32 atan2(const F32& y, const F32& x);

F32 sinh(const F32& x);
F32 cosh(const F32& x);
F32 tanh(const F32& x);
F32 asinh(const F32& x);
F32 acosh(const F32& x);
F32 atanh(const F32& x);

}  // namespace scoria::ir
