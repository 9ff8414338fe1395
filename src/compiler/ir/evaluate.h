#pragma once

#include <cstdint>

#include "compiler/ir/op.h"

namespace scoria::ir {

inline constexpr uint64_t kTrue = 0xFFFFFFFF;

// All bits of a constant of that type.
constexpr uint64_t all_bits(Type type) { return size_bytes(type) == 8 ? ~uint64_t{0} : 0xFFFFFFFF; }

constexpr int64_t sign_extend(Type type, uint64_t bits) {
  return size_bytes(type) == 8 ? static_cast<int64_t>(bits) : static_cast<int32_t>(bits);
}

// The bits of an arithmetic operation's result, whatever the calling thread's floating-point mode is. `in` is the type
// of the first operand.
uint64_t evaluate(Op op, Type out, Type in, uint64_t a, uint64_t b = 0, uint64_t c = 0);

// What an atomic operation leaves in memory that held `old`.
uint64_t evaluate_atomic(AtomicOp op, Type type, uint64_t old, uint64_t value, uint64_t comparand);

}  // namespace scoria::ir
