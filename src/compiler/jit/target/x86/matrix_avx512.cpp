// The only code of the driver itself that needs AVX-512. Whatever other files include too must come before the pragma.

#include <bit>
#include <type_traits>
#include <utility>

#include "compiler/jit/target/x86/matrix_kernels.h"
#include "platform/simd/x86/register256.h"

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx512f,avx512bw,avx512dq,avx512vl"))), apply_to = function)
#else
#pragma GCC target("avx512f,avx512bw,avx512dq,avx512vl")
#endif

#include "compiler/jit/matrix/inner_loops.h"
#include "platform/simd/x86/register512.h"

namespace scoria::jit::target {

constinit const RegisterKernels kAvx512MatrixKernels = kRegisterKernels<simd::Register512>;
constinit const RegisterKernels kAvx512MatrixKernelsWithShuffles = kRegisterKernels<simd::Register512, 4>;

}  // namespace scoria::jit::target

#ifdef __clang__
#pragma clang attribute pop
#endif
