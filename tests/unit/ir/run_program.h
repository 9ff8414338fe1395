#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <memory>

#include "compiler/interp/interpreter.h"
#include "compiler/ir/program.h"

namespace scoria::ir::test {

// A fresh state for the program, full of bytes that it must not rely on.
class State {
 public:
  explicit State(const Program& program)
      : bytes_(static_cast<std::byte*>(std::aligned_alloc(kStateAlignment, program.state.size_bytes)), std::free) {
    std::memset(bytes_.get(), 0xA5, program.state.size_bytes);
    std::memset(bytes_.get(), 0, sizeof(uint32_t));
  }
  std::byte* get() const { return bytes_.get(); }

 private:
  std::unique_ptr<std::byte, void (*)(void*)> bytes_;
};

// Interprets the program to its end, going on after each suspension with `fuel` for the next stretch.
inline Status interpret(const Program& program, void* arguments, int64_t fuel = INT64_MAX) {
  const interp::Interpreter interpreter(program);
  const State state(program);
  uint64_t context[8] = {};
  for (;;) {
    int64_t left = fuel;
    const Status status = interpreter.run(arguments, context, state.get(), left);
    if (status != Status::Suspended) return status;
  }
}

}  // namespace scoria::ir::test
