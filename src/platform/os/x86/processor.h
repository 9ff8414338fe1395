// All that platform/os knows of x86-64. Every function is always inlined, so that code which is compiled for any
// x86-64 processor (icd/) never calls a copy that was compiled for AVX2.

#pragma once

#include <xmmintrin.h>

#include <cstdint>

namespace scoria::os {

// What the driver is compiled for, in words for the user.
inline constexpr char kRequiredProcessorFeatures[] = "AVX2 and FMA (x86-64-v3)";

[[gnu::always_inline]] inline bool processor_can_run_driver() {
  __builtin_cpu_init();
  return __builtin_cpu_supports("x86-64-v3") != 0;
}

// The subsets of AVX-512 that generated code uses.
[[gnu::always_inline]] inline bool processor_has_avx512() {
  __builtin_cpu_init();
  return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
         __builtin_cpu_supports("avx512cd") && __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
}

// Dot products of bytes, in the instructions of AVX-512 or else in those of AVX2.
[[gnu::always_inline]] inline bool processor_has_vnni(bool of_avx512) {
  __builtin_cpu_init();
  return (of_avx512 ? __builtin_cpu_supports("avx512vnni") : __builtin_cpu_supports("avxvnni")) != 0;
}

// Whether 512-bit shuffles have units that multiply-adds do not need. Intel's servers do both on one port.
[[gnu::always_inline]] inline bool processor_shuffles_beside_fma() {
  __builtin_cpu_init();
  return __builtin_cpu_is("amd") != 0;
}

// For each turn of a spin loop: saves power, and leaves the core to its other hardware thread.
[[gnu::always_inline]] inline void spin_pause() { _mm_pause(); }

// The thread's floating-point control and status register, MXCSR.
[[gnu::always_inline]] inline uint32_t read_float_control() { return _mm_getcsr(); }
[[gnu::always_inline]] inline void write_float_control(uint32_t bits) { _mm_setcsr(bits); }

// Rounds to nearest, keeps denormals and masks all exceptions.
inline constexpr uint32_t kDefaultFloatControl = _MM_MASK_MASK;
// The bits that only record which exceptions have happened.
inline constexpr uint32_t kFloatStatusBits = _MM_EXCEPT_MASK;

}  // namespace scoria::os
