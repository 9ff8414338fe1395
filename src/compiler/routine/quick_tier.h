#pragma once

#include <atomic>
#include <mutex>
#include <optional>
#include <string>

#include "compiler/jit/quick_code.h"

namespace scoria::routine {

// The quick code of a routine, made by the first thread that asks for it. Thread-safe.
class QuickTier {
 public:
  // The program and the interpreter must outlive it.
  QuickTier(const ir::Program& program, const interp::Interpreter& interpreter, std::string name);

  // Null if there can be none.
  const jit::QuickCode* code() noexcept;

 private:
  void make();

  const ir::Program& program_;
  const interp::Interpreter& interpreter_;
  std::string name_;
  std::mutex mutex_;
  std::atomic<bool> was_tried_ = false;
  std::optional<jit::QuickCode> code_;
};

}  // namespace scoria::routine
