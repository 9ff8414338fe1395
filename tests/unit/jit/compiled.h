#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "compiler/ir/builder.h"
#include "compiler/jit/compiler.h"
#include "compiler/jit/machine_code.h"
#include "unit/ir/run_program.h"

namespace scoria::jit::test {

// Every target that this host can run. AVX-512's form of code is always among them, compiled for AVX2.
inline std::vector<Target> runnable_targets() {
  std::vector<Target> targets = {{Isa::Avx2, false}, {Isa::Avx2, true}};
  if (host_target().isa == Isa::Avx512) targets.push_back(host_target());
  return targets;
}

class Compiled {
 public:
  Compiled(ir::Program program, Target target, Entries entries = Entries::Suspends)
      : program_(std::move(program)),
        code_(std::as_bytes(
            std::span<const char>(compile({.program = &program_, .target = target, .entries = entries})))) {}
  Compiled(ir::Builder& builder, Target target) : Compiled(ir::prepare(builder.finish()), target) {}

  const ir::Program& program() const { return program_; }
  ir::EntryPoint entry() const { return code_.entry(); }

  // To its end, through any suspensions.
  ir::Status run(void* arguments) const {
    const ir::test::State state(program_);
    std::array<uint64_t, 8> context{};
    ir::Status status = ir::Status::Suspended;
    while (status == ir::Status::Suspended) status = entry()(arguments, context.data(), state.get());
    return status;
  }

 private:
  ir::Program program_;
  MachineCode code_;
};

// Whether the lane's bit is set in a uniform word.
inline ir::Bool lane_is_in(ir::Builder& builder, const ir::U32& bits) {
  return ((bits >> builder.lane_index()) & 1) != 0;
}

}  // namespace scoria::jit::test
