// sign_bits8(words): the top bits of eight 32-bit words in memory, the first word's in bit 0.

#pragma once

#include "platform/simd/x86/sign_bits.h"
