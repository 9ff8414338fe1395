#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "compiler/ir/builder.h"
#include "compiler/jit/compiler.h"
#include "compiler/jit/machine_code.h"
#include "compiler/jit/quick_code.h"
#include "platform/os/processor.h"
#include "unit/ir/run_program.h"

namespace scoria::jit::test {

// Every target that this host can run. AVX-512's form of code is always among them, compiled for AVX2.
inline std::vector<Target> runnable_targets() {
  std::vector<Target> targets = {{Isa::Avx2, false}, {Isa::Avx2, true}};
  if (host_target().isa == Isa::Avx512) targets.push_back(host_target());
  if (host_target().byte_dot_products && os::processor_has_vnni(false)) targets.push_back({Isa::Avx2, false, true});
  return targets;
}

// LLVM for a target, or with none, the quick code generator.
using BackEnd = std::optional<Target>;
inline constexpr BackEnd kQuick = std::nullopt;

inline std::vector<BackEnd> back_ends() {
  const std::vector<Target> targets = runnable_targets();
  std::vector<BackEnd> all(targets.begin(), targets.end());
  all.push_back(kQuick);
  return all;
}

inline const char* name(const BackEnd& back_end) {
  if (!back_end) return "quick";
  return back_end->isa == Isa::Avx512 ? "AVX-512" : back_end->mask_registers ? "AVX-512's form on AVX2" : "AVX2";
}

class Compiled {
 public:
  Compiled(ir::Program program, BackEnd back_end, Entries entries = Entries::Suspends) : program_(std::move(program)) {
    if (back_end) {
      const std::string code = compile({.program = &program_, .target = *back_end, .entries = entries});
      code_.emplace(std::as_bytes(std::span(code)));
    } else {
      quick_.emplace(program_, interpreter_.emplace(program_));
    }
  }
  Compiled(ir::Builder& builder, BackEnd back_end) : Compiled(ir::prepare(builder.finish()), back_end) {}

  const ir::Program& program() const { return program_; }

  // Only quick code heeds the fuel.
  ir::Status call(void* arguments, void* context, std::byte* state, int64_t fuel = INT64_MAX) const {
    return quick_ ? quick_->run(arguments, context, state, fuel) : code_->entry()(arguments, context, state);
  }

  // To its end, through any suspensions.
  ir::Status run(void* arguments) const {
    const ir::test::State state(program_);
    std::array<uint64_t, 8> context{};
    ir::Status status = ir::Status::Suspended;
    while (status == ir::Status::Suspended) status = call(arguments, context.data(), state.get());
    return status;
  }

 private:
  ir::Program program_;
  std::optional<MachineCode> code_;
  std::optional<interp::Interpreter> interpreter_;
  std::optional<QuickCode> quick_;
};

// Whether the lane's bit is set in a uniform word.
inline ir::Bool lane_is_in(ir::Builder& builder, const ir::U32& bits) {
  return ((bits >> builder.lane_index()) & 1) != 0;
}

}  // namespace scoria::jit::test
