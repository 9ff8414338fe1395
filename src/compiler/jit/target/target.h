#pragma once

#include <cstdint>

namespace scoria::jit {

enum class Isa : uint8_t { Avx2, Avx512 };

struct Target {
  Isa isa = Isa::Avx2;
  // The form of LLVM IR that suits AVX-512: 16-lane vectors, one-bit masks, masked accesses and gathers. It is right
  // for AVX2 too, only slow, which is how a host without AVX-512 tests it.
  bool mask_registers = false;
  bool byte_dot_products = false;  // VNNI
};

}  // namespace scoria::jit
