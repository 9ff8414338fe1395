// The calling thread's rounding mode, treatment of denormals and exception flags.
//
//   FloatControl                   the register's contents
//   kDefaultFloatControl           round to nearest even, keep denormals, trap on nothing
//   read_float_control()
//   write_float_control(control)

#pragma once

#include "platform/simd/x86/float_control.h"
